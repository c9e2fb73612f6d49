"""The library's warnings."""

import inspect
import textwrap
import warnings
from collections.abc import Iterable


class NotCompiledWarning(UserWarning):
    """One of your functions runs in Python, because numba cannot compile it or changes its results."""


class NumericalWarning(UserWarning):
    """The log density or its gradient raised a numerical exception, so some proposals were rejected."""


class ReliabilityWarning(UserWarning):
    """A result may be further from the truth than it claims, or cannot be repeated from its seed."""


class UnmetPairsWarning(UserWarning):
    """In some pairs, the two chains did not meet, so estimates are NaN and bounds are infinite."""


def warn(message: str, category: type[Warning]) -> None:
    """Attribute the warning to the nearest caller outside the library."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def warn_of_ignored_generator(subject: str) -> None:
    warn(
        f"{subject} gave two results from one seed, so runs cannot be repeated. It must take all its "
        "randomness from the generator that it is given; scipy's `rvs` takes it as random_state.",
        ReliabilityWarning,
    )


def describe_cautions(cautions: Iterable[str]) -> list[str]:
    """Python shows a warning only once, so a result repeats its own."""
    wrapper = textwrap.TextWrapper(100, initial_indent="  CAUTION: ", subsequent_indent="    ")
    return list(map(wrapper.fill, cautions))
