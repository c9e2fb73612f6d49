"""The library's warnings."""

import inspect
import warnings


class NotCompiledWarning(UserWarning):
    """A function runs in the interpreter, because numba cannot compile it faithfully."""


class NumericalWarning(UserWarning):
    """A target raised numerical exceptions at proposals, which were rejected."""


class ReliabilityWarning(UserWarning):
    """A result may be further from the truth than it claims, or cannot be repeated from its seed."""


class UnmetPairsWarning(UserWarning):
    """Some pairs did not meet."""


def warn(message: str, category: type[Warning]) -> None:
    """Attribute the warning to the nearest caller outside the library."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
