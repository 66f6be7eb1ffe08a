"""The Python that the docs and the notebook show runs."""

import doctest
import re

import nbclient
import nbformat
import pytest
import stockproof


def test_the_docstring():
    assert doctest.testmod(stockproof) == (0, 4)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_a_page(root, page, tmp_path, monkeypatch):
    blocks = re.findall(r"```python\n(.*?)```", (root / page).read_text(), re.DOTALL)
    monkeypatch.chdir(tmp_path)
    scope = {}
    exec("\n".join(blocks), scope)  # noqa: S102
    assert scope["report"].status == "proved"


def test_the_notebook(root, tmp_path):
    notebook = nbformat.read(root / "examples/tour.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=tmp_path, timeout=900)
    shown = [out.get("data", {}) for cell in notebook.cells for out in cell.get("outputs", [])]
    assert any("<svg" in data.get("text/html", "") for data in shown)
    assert sum("image/png" in data for data in shown) == 2
    assert "proposition" in (tmp_path / "proposition.tex").read_text()
    assert stockproof.check(tmp_path / "proof.json").status == "proved"
