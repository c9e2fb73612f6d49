"""One job, as the rest of the pipeline sees it."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from workflow.pipeline.files import write_text
from workflow.pipeline.keys import Recipe
from workflow.pipeline.syntax import digest

DESCRIPTIONS = Path(".snakemake/jobs")


@dataclass(frozen=True, eq=False)
class Step:
    rule: str
    run: str
    subject: str  # the experiment, figure or document that it works on
    message: str
    code: Sequence[str]  # as "module:name": the function to call, then what that calls in its turn
    arguments: dict[str, Any]
    inputs: Sequence[str]
    outputs: Sequence[str] = ()
    recipe: Recipe = field(default_factory=dict)
    seconds: float = 2.0  # roughly, on one core

    @property
    def is_shard(self) -> bool:
        return self.rule.startswith("simulate_")

    @property
    def kind(self) -> str:
        """Which packages its process should have loaded."""
        return "simulate" if self.is_shard else "draw" if self.rule == "draw" else "summarise"

    def command(self) -> str:
        return f"{self.kind} {self._description()}"

    def _description(self) -> str:
        """Write what `job.py` needs, which is too long for a command line, and return the file's path."""
        text = json.dumps(
            {name: getattr(self, name) for name in ("code", "arguments", "inputs", "outputs", "recipe")}
        )
        path = DESCRIPTIONS / f"{digest(text.encode())}.json"
        if not path.exists():
            write_text(path, text)
        return str(path)
