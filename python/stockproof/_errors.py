"""The exceptions. A verdict that is refuted or undecided is a result, and raises none."""


class Error(Exception):
    """The base of stockproof's exceptions."""


class InputError(Error, ValueError):
    """Bad input. The message names the cause, and underlines the place."""


class RejectedError(Error):
    """A certificate does not prove what its report says."""


class UnfinishedError(Error):
    """A check ran out of time, or a simulation gave no estimate. Nothing is known either way."""
