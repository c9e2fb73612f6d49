"""Everything that the summaries of one run record. Tables and claims are made from it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from paperwright.pipeline.files import UserError
from paperwright.pipeline.settings import flatten
from paperwright.pipeline.storage import read_metadata
from paperwright.study.measurements import Measurement

Title = str | tuple[str, str]  # of a column; or its group's, and then its own
Definitions = dict[str, dict[str, str]]  # LaTeX for \generated{kind}{name}, by kind and name


@dataclass(frozen=True)
class Table:
    """A table with formats or notes. One that needs neither can be just its rows.

    `rows` is a DataFrame, or a list of dicts from each column's title to a text, a number or a `Measurement`.
    A title such as `("Coverage", "Wald")` puts its column under a grouped header. `formats` gives the options
    for the numbers of a column or a group, as in `{"Coverage": "percent, decimals=1"}`. `notes` stand below.
    """

    rows: Any
    formats: Mapping[Title, str] = field(default_factory=dict)
    notes: str | Sequence[str] = ()


@dataclass
class Evidence:
    """All that a run has measured, which a table's function gets.

    `evidence[name]` is a `Measurement`, and `evidence.settings` has each setting by its dotted name.
    If a snapshot that was refreshed in part holds several values of a setting, the first counts.
    """

    measurements: dict[str, Measurement] = field(default_factory=dict)
    settings_behind: dict[str, dict[str, Any]] = field(default_factory=dict)  # by measurement
    settings: dict[str, Any] = field(default_factory=dict)  # all with dotted keys
    experiments: dict[str, dict[str, Any]] = field(default_factory=dict)
    summaries: dict[str, dict[str, Any]] = field(default_factory=dict)  # each one's metadata
    published: dict[str, str] = field(default_factory=dict)  # what the original prints, by claim
    doubts: dict[str, str] = field(default_factory=dict)  # "outdated" or "unverified", by snapshot figure
    may_be_partial: bool = False  # a snapshot lacks what was added after it was made
    is_draft: bool = False
    numbers: str = ""  # the paper's options for printing them
    formats: Sequence[str] = ()  # further options that its text asks for
    lacked: set[str] = field(default_factory=set)  # names that were asked for in vain

    def __getitem__(self, name: str) -> Measurement:
        """NaN for one that other settings, or an older release, did not make."""
        if name not in self.measurements:
            self.lacked.add(name)
        return self.measurements.get(name, Measurement(math.nan, math.nan))

    @classmethod
    def gather(cls, summaries: Iterable[Path]) -> "Evidence":
        self = cls(summaries={path.stem: read_metadata(path) for path in summaries})
        makers: dict[str, str] = {}
        for figure, metadata in self.summaries.items():
            settings = dict(flatten(metadata["settings"]))
            for name, fields in metadata["measurements"].items():
                measured = Measurement(**fields)
                if makers.setdefault(name, figure) != figure and repr(self[name]) != repr(measured):
                    raise UserError(
                        f"The summaries {makers[name]} and {figure} give different values to the measurement "
                        f"{name}. Rename one."
                    )
                self.measurements[name], self.settings_behind[name] = Measurement(**fields), settings
            self.settings |= settings | self.settings
            self.experiments |= metadata["experiments"] | self.experiments
        return self
