"""Exceptions and warnings. Each has the message that the command would print."""


class Error(Exception):
    """The base of graphsketch's exceptions. A file that cannot be opened raises `OSError`."""


class InputError(Error, ValueError):
    """The data is malformed, ambiguous, damaged or past a limit."""


class UsageError(Error, ValueError):
    """Options are out of range, or do not go together."""


class UndecidedError(Error):
    """A sketch could not be decoded. Another seed will most likely succeed."""


class MemoryBudgetError(Error, MemoryError):
    """The work does not fit in the option ``memory``."""


class InternalError(Error, RuntimeError):
    """A bug in graphsketch."""


class GraphWarning(UserWarning):
    """Something that may change how an answer should be taken."""
