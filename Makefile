# GMP and MPFR are built from source, which needs m4. The tests of `sweep` run GNU parallel.
.PHONY: demo test

demo:
	@.ci/need m4
	cargo run --locked --release -- certify models/geometric.toml

test:
	@.ci/need m4 parallel
	cargo test --locked
