# GMP and MPFR are built from source, which needs m4. The tests of `sweep` run GNU parallel.
.PHONY: demo test test-rendering test-install plot

demo:
	@.ci/need m4
	cargo run --locked --release -- certify models/geometric.toml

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

# The README's plot. Each picture on a page is one line.
plot:
	@.ci/need m4
	cargo run --locked -- certify models/geometric.toml --html target/plot.html
	grep '^<svg.*Contours of F' target/plot.html >docs/contours.svg
