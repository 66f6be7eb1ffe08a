"""A model."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

from . import _native
from ._formulas import Formula, interval, symbols, text


class Model:
    """A diffusion, with its costs or with the rewards of harvesting it.

    The arguments are the keys of a model file. Formulas are in the level x, and those of an order
    or a harvest in y and z. A parameter that is a pair is a range: every verdict then speaks of
    all values in it.
    """

    def __init__(
        self,
        *,
        drift: Formula,
        domain: Sequence[Formula] | Formula,
        diffusion: Formula | None = None,
        variance: Formula | None = None,
        left: str | None = None,
        holding: Formula | None = None,
        ordering: Formula | None = None,
        reflection: Formula | None = None,
        reward: Formula | None = None,
        running: Formula | None = None,
        restart: Formula | None = None,
        parameters: Mapping[Any, Formula | Sequence[Formula]] | None = None,
        claims: Mapping[str, Formula] | None = None,
        name: str | None = None,
    ) -> None:
        keys = {
            "name": name,
            "drift": drift,
            "diffusion": diffusion,
            "variance": variance,
            "left": left,
            "holding": holding,
            "ordering": ordering,
            "reflection": reflection,
            "reward": reward,
            "running": running,
            "restart": restart,
        }
        values = {} if parameters is None else dict(parameters)
        names = [str(key) for key in values]
        texts = {key: text(value, names) for key, value in keys.items() if value is not None}
        self._native = _native.Model.build(
            texts | {"domain": interval(domain, names)},
            [(str(key), interval(value, names)) for key, value in values.items()],
            [(key, text(value, names)) for key, value in (claims or {}).items()],
        )
        # Closed forms come back in the caller's own symbols.
        self._symbols = symbols([*keys.values(), *values])
        self._warned()

    def _warned(self) -> Model:
        for warning in self._native.warnings():
            warnings.warn(warning, stacklevel=3)
        return self

    @classmethod
    def _of(cls, native: _native.Model, symbols: dict[str, Any]) -> Model:
        model = cls.__new__(cls)
        model._native, model._symbols = native, symbols
        return model

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Model:
        """Reads a model file."""
        return cls._of(_native.Model.load(path), {})._warned()

    @classmethod
    def parse(cls, text: str) -> Model:
        """Reads the text of a model file."""
        return cls._of(_native.Model.parse(text), {})._warned()

    def replace(self, /, **parameters: Formula | Sequence[Formula]) -> Model:
        """This model with new values or ranges for some of its parameters."""
        settings = [(key, interval(value, self.parameters)) for key, value in parameters.items()]
        return self._of(self._native.replace(settings), self._symbols)

    @property
    def name(self) -> str | None:
        return self._native.name()

    @property
    def parameters(self) -> list[str]:
        """The names of the parameters."""
        return self._native.parameter_names()

    def __repr__(self) -> str:
        return self._native.understood()

    def __getstate__(self) -> tuple[str, list[tuple[str, str]], dict[str, Any]]:
        source = self._native.text()
        if source is None:
            raise TypeError("a model from a certificate cannot be pickled; keep the certificate")
        return source, self._native.settings(), self._symbols

    def __setstate__(self, state: tuple[str, list[tuple[str, str]], dict[str, Any]]) -> None:
        source, settings, self._symbols = state
        self._native = _native.Model.parse(source).replace(settings)


def native(model: Model) -> _native.Model:
    if not isinstance(model, Model):
        raise TypeError(f"expected a Model, such as Model.load(path), not {model!r:.60}")
    return model._native
