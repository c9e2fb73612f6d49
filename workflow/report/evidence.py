"""Everything that the summaries of one run record."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from workflow.pipeline.keys import flatten
from workflow.pipeline.storage import read_metadata
from workflow.sections.measurements import Measurement


@dataclass
class Evidence:
    measurements: dict[str, Measurement] = field(default_factory=dict)
    settings_behind: dict[str, dict[str, Any]] = field(default_factory=dict)  # by measurement
    settings: dict[str, Any] = field(default_factory=dict)  # all with dotted keys
    experiments: dict[str, dict[str, Any]] = field(default_factory=dict)
    versions: set[str] = field(default_factory=set)
    scales: dict[str, None] = field(default_factory=dict)  # several, in a snapshot refreshed in part
    doubts: dict[str, str] = field(default_factory=dict)  # "outdated" or "unverified", by snapshot figure
    may_be_partial: bool = False  # a snapshot lacks what was added after it was made

    def __getitem__(self, name: str) -> Measurement:
        """NaN for one that other settings, or an older release, did not make."""
        return self.measurements.get(name, Measurement(math.nan, math.nan))

    @classmethod
    def gather(cls, summaries: Iterable[Path]) -> "Evidence":
        self = cls()
        for metadata in map(read_metadata, summaries):
            settings = dict(flatten(metadata["settings"]))
            for name, fields in metadata["measurements"].items():
                self.measurements[name], self.settings_behind[name] = Measurement(**fields), settings
            self.settings |= settings
            self.experiments |= metadata["experiments"]
            self.versions.add(metadata["library_version"])
            self.scales[metadata["scale"]] = None
        return self
