"""The exceptions. A verdict that is refuted or undecided is a result, and raises none."""

import re
from collections.abc import Iterator
from contextlib import contextmanager


class Error(Exception):
    """The base of stockproof's exceptions."""


class InputError(Error, ValueError):
    """Bad input. The message names the cause, and underlines the place."""


class RejectedError(Error):
    """A certificate does not prove what its report says."""


class UnfinishedError(Error):
    """A check ran out of time, or a simulation gave no estimate. Nothing is known either way."""


# From the terms of a model file to those of `Model`'s arguments.
_WORDING = [
    (r"^(process|costs|harvest)\.", ""),
    (r"^(parameters|claims)\.(\w+)", r'\1["\2"]'),
    (r"under \[(parameters|claims)\]", r"in `\1`"),
    (r" (under|in) \[(process|costs|harvest)\]", ""),
    (r"^\[(process|costs|harvest)\]", "the model"),
    (r"\[harvest\]", "a harvest"),
    (r"\[(costs|parameters|claims)\]", r"\1"),
    (r"\bthe file\b", "the model"),
]


def reworded(message: str) -> str:
    for pattern, words in _WORDING:
        message = re.sub(pattern, words, message)
    return message


@contextmanager
def about_arguments() -> Iterator[None]:
    """Lets an InputError speak of the caller's arguments, and not of the file made from them."""
    try:
        yield
    except InputError as error:
        message, *rest = str(error).split("\n")
        lines = [reworded(message)]
        for line, below in zip(rest, [*rest[1:], ""], strict=False):
            if line.startswith("  help:"):
                lines.append(reworded(line))
            # Of the excerpt, only the underlined line stays, unless it is a section's heading.
            elif re.match(r" *: *\^", below) and not re.search(r"\| \[[a-z]+\] $", line):
                margin = line.index("|") + 1
                lines += ["   " + line[margin:].rstrip(), "   " + below[margin:]]
        raise InputError("\n".join(lines)) from None
