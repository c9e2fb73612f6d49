"""Print a number to the digits that its Monte Carlo error supports, or as an author asks."""

import math
import re
from dataclasses import dataclass, replace
from functools import cache

from paperwright.pipeline.files import UserError
from paperwright.report.escaping import escape
from paperwright.report.intervals import interval
from paperwright.study.measurements import Measurement

_OPTIONS = "decimals=N, percent, scientific, plusminus, brackets, interval, interval=LEVEL and noerror"


@dataclass(frozen=True)
class Format:
    """docs/writing.md describes the options that make one."""

    decimals: int | None = None
    percent: bool = False
    scientific: bool = False
    error: str = "plusminus"
    level: float = 0.95


@cache
def parse_format(options: str) -> Format:
    """Of two options that conflict, the later wins."""
    found = Format()
    for option in filter(None, re.sub(r"\s", "", options).split(",")):
        if option in ("percent", "scientific"):
            found = replace(found, percent=option == "percent", scientific=option == "scientific")
        elif option in ("plusminus", "brackets", "interval", "noerror"):
            found = replace(found, error=option)
        elif given := re.fullmatch(r"decimals=(\d\d?)", option):
            found = replace(found, decimals=int(given[1]))
        elif given := re.fullmatch(r"interval=([5-9]\d(\.\d+)?)", option):
            found = replace(found, error="interval", level=float(given[1]) / 100)
        else:
            raise UserError(f"{option!r} is no format for a number. The options are {_OPTIONS}, such as 99.")
    return found


def to_decimals(value: float, decimals: int) -> str:
    """Only from five digits are the thousands set apart, so that a year is left alone."""
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    value = round(float(value), decimals) + 0
    return f"{value:{',' * (abs(value) >= 10_000)}.{max(0, decimals)}f}"


def significant(value: float, digits: int = 4) -> str:
    if not math.isfinite(value):
        return "unknown"
    if value == int(value):
        return to_decimals(value, 0)
    if abs(value) < 1e-6:
        return f"{value:.1e}"
    text = to_decimals(value, digits - 1 - math.floor(math.log10(abs(value))))
    return text.rstrip("0").rstrip(".") if "." in text else text


def rounded(measurement: Measurement, with_error: bool = False, options: str = "") -> str:
    """By default the error keeps one digit, or two if it starts with 1 or 2. The value stops there too."""
    if not math.isfinite(measurement.value):
        return "unknown"
    form = parse_format(options)
    power = int(f"{measurement.value:.3e}".partition("e")[2]) if form.scientific else 0
    scale, unit = (100, "%") if form.percent else (10.0**-power, "")
    value, error, decimals = measurement.value * scale, measurement.standard_error * scale, form.decimals
    has_error = 0 < error < math.inf
    if has_error and decimals is None:
        decimals = -math.floor(math.log10(error / 3))
    if decimals is None and math.isnan(error):  # it is simulated, with an unknown error
        text = significant(float(f"{value:.3g}")) + unit
    elif decimals is None:  # it is exact, so it keeps its whole part, and is not made to look whole
        text = significant(value, max(4, len(f"{abs(value):.0f}")))
        looks_whole = abs(value) < 1000 and text.strip("-").isdigit() and round(value, 8) % 1
        text = (to_decimals(value, 3) if looks_whole else text) + unit
    elif value > 0 and not (has_error or round(value, decimals)):  # such as a small p-value
        text = f"<{10.0**-decimals:.{decimals}f}{unit}"
    else:
        text = to_decimals(value, decimals) + unit

    if with_error and has_error and decimals is not None and form.error != "noerror":
        shown = to_decimals(error, decimals) if round(error, decimals) else f"<{10.0**-decimals:.{decimals}f}"
        if form.error == "interval":
            ends = (to_decimals(end * scale, decimals) + unit for end in interval(measurement, form.level))
            text += f" ({', '.join(ends)})"
        elif form.error == "brackets":
            text += f" ({shown}{unit})"
        else:
            text = f"({text} ± {shown})" if power else f"{text} ± {shown}{unit}"
    side = ["", "≥ ", "≤ ", "≈ "][measurement.may_be_higher + 2 * measurement.may_be_lower]
    return side + text + f" × 10^{power}" * bool(power)  # noqa: RUF001


def number(measurement: Measurement, with_error: bool, paper: str = "", own: str = "") -> str:
    """As LaTeX, with the options of the `paper` and then its `own`. The paper's leave a count as it is."""
    if not measurement.standard_error > 0 and float(measurement.value).is_integer():
        paper = ""
    elif re.search("percent|scientific", own):  # the paper's decimals were meant for another scale
        paper = re.sub(r"decimals\s*=\s*\d+", "", paper)
    text = re.sub(r"e-0?(\d+)$", r" × 10^-\1", rounded(measurement, with_error, f"{paper},{own}"))  # noqa: RUF001
    text, _, power = text.partition("^")
    return escape(text).replace(" ", "~").replace("-", "$-$") + f"$^{{{power}}}$" * bool(power)
