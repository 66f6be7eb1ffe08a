"""A model."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from . import _native
from ._errors import about_arguments, reworded
from ._formulas import Formula, Reader
from ._symbols import LEVELS, contradictions, spread

_Symbols: TypeAlias = dict[str, set[Any]]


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
        start: Formula | None = None,
        discount_rate: Formula | None = None,
        disposal: Formula | None = None,
        ruin: Formula | None = None,
        salvage: Formula | None = None,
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
            "start": start,
            "discount_rate": discount_rate,
            "disposal": disposal,
            "ruin": ruin,
            "salvage": salvage,
        }
        values = {} if parameters is None else dict(parameters)
        reader = Reader(map(str, values))
        texts = {key: reader.text(value, key) for key, value in keys.items() if value is not None}
        texts["domain"] = reader.interval(domain, "domain")
        settings = reader.settings(values)
        # G may use the least cost, whose name is `Fstar` if a parameter is called `cost`.
        claimed = [
            (key, reader.text(value, f'claims["{key}"]', "cost", "Fstar"))
            for key, value in (claims or {}).items()
        ]
        with about_arguments():
            self._native = _native.Model.build(texts, settings, claimed)
        # Closed forms come back in the caller's own symbols.
        self._symbols = reader.symbols
        self._warned([*map(reworded, self._native.warnings()), *self._contradictions()])

    def _warned(self, notes: Iterable[str] | None = None) -> Model:
        for note in self._native.warnings() if notes is None else notes:
            warnings.warn(note, stacklevel=3)
        return self

    def _contradictions(self) -> list[str]:
        """What the caller's symbols assume, and the domain or a parameter's value denies."""
        if not self._symbols:
            return []
        (low_ends, lows), (high_ends, highs) = self._native.sample(0), self._native.sample(1)
        values = {
            name: [low, highs[name], *spread(*sorted([low, highs[name]]))]
            for name, low in lows.items()
        }
        levels = dict.fromkeys(LEVELS, spread(*low_ends) + spread(*high_ends))
        return list(contradictions(self._symbols, levels | values))

    @classmethod
    def _of(cls, native: _native.Model, symbols: _Symbols) -> Model:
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

    def replace(
        self,
        values: Mapping[Any, Formula | Sequence[Formula]] | None = None,
        /,
        **parameters: Formula | Sequence[Formula],
    ) -> Model:
        """This model with new values or ranges for some of its parameters, by name or symbol."""
        reader = Reader(self.parameters)
        reader.symbols = {name: set(symbols) for name, symbols in self._symbols.items()}
        settings = reader.settings(({} if values is None else dict(values)) | parameters)
        with about_arguments():
            model = self._of(self._native.replace(settings), reader.symbols)
        known = self._contradictions()
        return model._warned(note for note in model._contradictions() if note not in known)

    @property
    def name(self) -> str | None:
        return self._native.name()

    @property
    def parameters(self) -> list[str]:
        """The names of the parameters."""
        return self._native.parameter_names()

    def __repr__(self) -> str:
        return self._native.understood()

    def _repr_html_(self) -> str:
        return self._native.html()

    def __getstate__(self) -> tuple[str, list[tuple[str, str]], _Symbols]:
        source = self._native.text()
        if source is None:
            raise TypeError("a model from a certificate cannot be pickled; keep the certificate")
        return source, self._native.settings(), self._symbols

    def __setstate__(self, state: tuple[str, list[tuple[str, str]], _Symbols]) -> None:
        source, settings, self._symbols = state
        self._native = _native.Model.parse(source).replace(settings)


def native(model: Model) -> _native.Model:
    if not isinstance(model, Model):
        raise TypeError(f"expected a Model, such as Model.load(path), not {model!r:.60}")
    return model._native
