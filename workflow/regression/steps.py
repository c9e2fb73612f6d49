"""The steps that compare a smoke run with the references and the snapshot, or update those."""

from collections.abc import Sequence
from typing import Any

from workflow.paths import CHECK, reference_path, smoke_record_path, summary_path
from workflow.pipeline.freshness import Freshness
from workflow.pipeline.step import Step
from workflow.pipeline.steps import Steps
from workflow.pipeline.syntax import digest
from workflow.regression.configured import configured


def _comparison(steps: Steps, names: Sequence[str]) -> dict[str, Any]:
    figures = {name: list(steps.plan(CHECK).blocks(steps.catalogue.figures[name])) for name in names}
    return {"figures": figures, "configured": configured()}


def compare(steps: Steps, rule: str, tables: Step) -> Step:
    """`rule` is check_figures or accept_figures."""
    names = list(steps.catalogue.figures)
    inputs = [*tables.inputs, *tables.outputs, *(steps.drawing(CHECK, name).outputs[1] for name in names)]
    message, code = {
        "check_figures": ("Comparing with the references", "workflow.regression.check:check"),
        "accept_figures": ("Updating the references", "workflow.regression.references:accept"),
    }[rule]
    return Step(rule, CHECK, "references", message, [code], _comparison(steps, names), inputs)


def audit(steps: Steps, run: str, names: Sequence[str]) -> Step:
    """It simulates nothing: where the last check is out of date, the references stand in for it."""
    output = f"results/{run}/outdated.json"
    if output in steps.producers:
        return steps.producers[output]
    freshness, smoke = Freshness(steps), {}
    for name in names:
        is_current = summary_path(CHECK, name).exists() and not freshness.reason(steps.summary(CHECK, name))
        smoke[name] = summary_path(CHECK, name) if is_current else reference_path(name)
    files = [*smoke.values(), *map(smoke_record_path, names)]
    arguments: dict[str, Any] = _comparison(steps, names) | {
        "output": output,
        "smoke": {name: str(smoke[name]) for name in names},
    }
    data = {
        "the smoke results": digest(b"".join(path.read_bytes() for path in files if path.exists())),
        "the settings": digest(repr([arguments["figures"], arguments["configured"]["scales"]]).encode()),
    }
    message, code = "Looking for outdated figures in the snapshot", ["workflow.regression.snapshot:audit"]
    return steps.document("audit_snapshot", run, "snapshot", message, code, arguments, [], [output], data)


def refresh(steps: Steps, rule: str, files: Sequence[str], figures: Sequence[str]) -> Step:
    """Copy `files` into the snapshot, and record the smoke results of `figures` with them."""
    settings = configured()["scales"][steps.scale]
    arguments = {"files": files, "figures": figures, "scale": steps.scale, "settings": settings}
    inputs = [*files, *(steps.summary_file(CHECK, name) for name in figures)]
    code = ["workflow.regression.snapshot:refresh"]
    return Step(rule, steps.scale, "snapshot", "Updating the snapshot", code, arguments, inputs)
