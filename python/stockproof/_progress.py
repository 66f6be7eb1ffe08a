"""How hard a call works, and how it shows that it is working."""

import sys
import time
from collections.abc import Callable
from typing import TypeAlias, final

Progress: TypeAlias = bool | Callable[[float | None], object] | None
"""Whether to show a line on standard error; by default, in a terminal or a notebook. A function
hears instead of the share done, or of None where that is unknown."""


@final
class Effort:
    """The options of one call. The native half calls `pulse` while it waits."""

    def __init__(
        self,
        task: str,
        progress: Progress,
        timeout: float | None,
        threads: int | None = None,
        digits: int = 9,
    ) -> None:
        self.digits, self.timeout, self.threads = digits, timeout, threads
        self._task, self._progress = task, progress
        self._start, self._shown = time.monotonic(), ""

    def pulse(self, share: float | None) -> None:
        if callable(self._progress):
            self._progress(share)
            return
        seconds = int(time.monotonic() - self._start)
        line = f"{self._task}: {seconds} s" + ("" if share is None else f", {share:.0%}")
        if seconds > 0 and line != self._shown and self._is_watched():
            self._shown = line
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    def _is_watched(self) -> bool:
        if self._progress is None:
            in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
            return in_notebook or sys.stderr is not None and sys.stderr.isatty()
        return bool(self._progress)

    def __enter__(self) -> "Effort":
        return self

    def __exit__(self, *_: object) -> None:
        if self._shown:
            print("\r" + " " * len(self._shown), end="\r", file=sys.stderr, flush=True)
