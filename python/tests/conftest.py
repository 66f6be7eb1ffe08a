from pathlib import Path

import pytest
import stockproof


@pytest.fixture
def root():
    return Path(__file__).parents[2]


@pytest.fixture
def load(root):
    return lambda name: stockproof.Model.load(root / "models" / f"{name}.toml")


@pytest.fixture
def brownian(load):
    return load("brownian")
