"""Turn shards into the table behind a figure, and its named measurements."""

import json
from pathlib import Path
from typing import Any

from paperwright.jobs.job import as_marked, load_function, marked_parser, run
from paperwright.pipeline.confinement import confined
from paperwright.pipeline.files import UserError
from paperwright.pipeline.inputs import Inputs
from paperwright.pipeline.keys import source_of
from paperwright.pipeline.provenance import provenance
from paperwright.pipeline.storage import ATTRS, write_table
from paperwright.study.columns import described
from paperwright.study.failures import failure_counts, replay_hint
from paperwright.study.measurements import Measurement


def _stored(name: str, measurement: Any) -> dict[str, Any]:
    if not isinstance(measurement, Measurement):
        raise UserError(f"The measurement {name} has no standard error. If it needs none, write exact(...).")
    return {
        field: value for field, value in vars(measurement).items() if field not in ("influence", "labels")
    }


def main() -> None:
    parser = marked_parser(__doc__)
    parser.add_argument("function", help="path/to/module.py:name")
    parser.add_argument("--settings", type=json.loads, required=True)
    parser.add_argument("--shards", type=Path, nargs="*", default=[])
    parser.add_argument("--scale", required=True)
    parser.add_argument("--clock", choices=["real", "fixed"], default="real")
    given = parser.parse_args()

    with as_marked(given) as sources:
        inputs = Inputs(given.shards, given.settings)
        with confined(sources, source_of(given.function), given.shards):
            function = load_function(given.function)
            table, measurements = function(given.settings, inputs)
        experiments = inputs.experiments()
        for name, each in experiments.items() if given.clock == "real" else ():
            for line in [*failure_counts(name, each), *replay_hint(name, each)]:
                print(f"Note: {line}")
        if given.clock == "fixed":
            for each in experiments.values():
                each |= {"core_seconds": 60.0 * each["replicates"], "machines": ["any machine"]}
        write_table(
            given.output[0],
            table,
            **provenance(given.settings),
            **{ATTRS: {"columns": described(function, list(table))}},
            record={"key": given.mark.name, "data": sources.data, "packages": sources.packages},
            measurements={name: _stored(name, each) for name, each in measurements.items()},
            experiments=experiments,
            scale=given.scale,
        )


if __name__ == "__main__":
    run(main)
