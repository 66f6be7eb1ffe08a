# GMP and MPFR are built from source, which needs m4. The tests of `sweep` run GNU parallel.
.PHONY: demo test test-long test-coq test-rendering test-install test-python test-gmp test-symbolica \
	test-mutants package-symbolica wheel bench plot

PROFILE ?= release
SEED ?= 4
SIZE ?= 100
WHEELS ?= target/wheels
PYTHON_TOOLS = PATH="$(CURDIR)/target/python/bin:$$PATH"
QEMU = $(if $(filter Linux_x86_64,$(shell uname -s)_$(shell uname -m)),qemu-x86_64:qemu-user)

# An optimised build would take far longer than the proof that it speeds up.
demo:
	@.ci/need m4
	cargo run --locked -- certify models/geometric.toml

test:
	@.ci/need m4 parallel
	cargo test --locked

# More of the same kinds: each test that takes over a second or so.
test-long:
	@.ci/need m4
	cargo test --locked --lib --test forged --test reference --test command -- --ignored \
		--skip bias_is_well_under --skip every_reference_at_the_default
	MODELS=60 cargo test --locked --test generated

test-coq:
	@.ci/need m4 coqc:coq
	@test -d "$$(coqc -where)/user-contrib/Interval" || .ci/need libcoq-interval
	cargo test --locked --test coq

test-rendering:
	@.ci/need m4 $(if $(CHROMIUM),,chromium) pdflatex:texlive-latex-base pdftotext:poppler-utils
	cargo test --locked --test rendering

test-install:
	@.ci/need m4 git python3 $(QEMU)
	scripts/test-install git
	scripts/test-install package
	scripts/test-processors target/portable/debug/stockproof
	scripts/test-pip checkout
	scripts/test-pip git
	scripts/test-pip wheel

test-python:
	@.ci/need m4 python3
	@scripts/python-tools
	$(PYTHON_TOOLS) MATURIN_PEP517_ARGS='--profile dev' pip install --quiet --no-build-isolation \
		--disable-pip-version-check .
	$(PYTHON_TOOLS) pytest --quiet

# Empty flags override .cargo/config.toml, so that the wheel runs on any processor of its kind.
wheel:
	@.ci/need m4 python3
	@scripts/python-tools
	$(PYTHON_TOOLS) RUSTFLAGS= maturin build --profile $(PROFILE) --target-dir target/portable \
		--out $(WHEELS)

test-gmp:
	@.ci/need m4
	scripts/test-gmp

# Not a part of CI: it takes about half an hour. docs/testing.md says what it measures.
test-mutants:
	@.ci/need m4 git python3
	@cargo mutants --version >/dev/null 2>&1 || cargo install --locked cargo-mutants
	scripts/mutants.py --seed $(SEED) --size $(SIZE)

# Symbolica has its own licence, which allows one instance at a time without a key.
test-symbolica:
	@.ci/need m4
	cargo test --locked --features symbolica --lib derive::symbolica
	cargo test --locked --features symbolica --test symbolica -- --test-threads 1

package-symbolica:
	@.ci/need m4
	cargo build --locked --release --features symbolica
	scripts/package-symbolica target/release/stockproof target/stockproof-symbolica

bench:
	@.ci/need m4 python3 /usr/bin/time:time
	@scripts/python-tools
	cargo build --locked --release
	$(PYTHON_TOOLS) pip install --quiet --no-build-isolation --disable-pip-version-check . scipy
	mkdir -p target/generated
	KEEP=target/generated FIRST=2000000 MODELS=3000 \
		cargo test --locked --profile quick --test generated composed
	$(PYTHON_TOOLS) python3 benches/run.py target/release/stockproof --generated target/generated

# The docs' pictures. Each picture on a page is one line.
plot:
	@.ci/need m4
	cargo run --locked -- certify models/geometric.toml --html target/plot.html
	grep '^<svg.*Contours of F' target/plot.html >docs/contours.svg
	scripts/primer.py >docs/primer.svg
