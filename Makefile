# GMP and MPFR are built from source, which needs m4. The tests of `sweep` run GNU parallel.
.PHONY: demo test test-rendering test-install test-gmp test-symbolica package-symbolica bench plot

# An optimised build would take far longer than the proof that it speeds up.
demo:
	@.ci/need m4
	cargo run --locked -- certify models/geometric.toml

test:
	@.ci/need m4 parallel
	cargo test --locked

test-rendering:
	@.ci/need m4 $(if $(CHROMIUM),,chromium) pdflatex:texlive-latex-base pdftotext:poppler-utils
	cargo test --locked --test rendering

test-install:
	@.ci/need m4 git
	scripts/test-install git
	scripts/test-install package

test-gmp:
	@.ci/need m4
	scripts/test-gmp

# Symbolica has its own licence, which allows one instance at a time without a key.
test-symbolica:
	@.ci/need m4
	cargo test --locked --features symbolica --lib derive::symbolica
	cargo test --locked --features symbolica --test symbolica -- --test-threads 1

package-symbolica:
	@.ci/need m4
	cargo build --locked --release --features symbolica
	scripts/package-symbolica target/release/stockproof target/stockproof-symbolica

# PEERS names a script that times the unverified methods: see docs/benchmarks.md.
bench:
	@.ci/need m4 python3 /usr/bin/time:time
	cargo build --locked --release
	python3 benches/run.py target/release/stockproof $(if $(PEERS),--peers $(PEERS))

# The README's plot. Each picture on a page is one line.
plot:
	@.ci/need m4
	cargo run --locked -- certify models/geometric.toml --html target/plot.html
	grep '^<svg.*Contours of F' target/plot.html >docs/contours.svg
