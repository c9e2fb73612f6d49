"""The steps from summaries and figures to the tables and the paper."""

from collections.abc import Sequence

from workflow.paths import CHECK, FROM_SNAPSHOT, REFRESHED, ROOT
from workflow.pipeline.catalogue import exists_in
from workflow.pipeline.step import Step
from workflow.pipeline.steps import Steps, file_digests
from workflow.regression.steps import audit
from workflow.report.names import TABLE_FILES


def _sources(steps: Steps, run: str, refreshed: Sequence[str]) -> dict[str, str]:
    """The run that each figure comes from."""
    runs = dict.fromkeys(steps.catalogue.figures, run)
    if run == REFRESHED:
        runs = {name: steps.scale if name in refreshed else FROM_SNAPSHOT for name in runs}
    return {name: source for name, source in runs.items() if exists_in(source, name)}


def tables(steps: Steps, run: str, refreshed: Sequence[str] = ()) -> Step:
    runs = _sources(steps, run, refreshed)
    summaries = [steps.summary_file(source, name) for name, source in runs.items()]
    old = [name for name, source in runs.items() if source == FROM_SNAPSHOT]
    audits = list(audit(steps, run, old).outputs) if old else []
    # In the check, most claims would be not applicable, and so their rules would never run.
    arguments = {
        "folder": f"results/{run}",
        "summaries": summaries,
        "audits": audits,
        "as_published": run == CHECK,
    }
    outputs = [f"results/{run}/{file}" for file in TABLE_FILES]
    message, code = "Judging the claims and writing the tables", ["workflow.report.tabulate:tabulate"]
    data = file_digests(ROOT / "config/claims.yaml") | {"the list of figures": summaries}
    return steps.document(
        "tabulate", run, "tables", message, code, arguments, summaries + audits, outputs, data
    )


def paper(steps: Steps, run: str, file: str, refreshed: Sequence[str] = ()) -> Step:
    """`file` is paper.pdf or arxiv.tar.gz."""
    figures = [
        steps.drawing(source, name).outputs[0] for name, source in _sources(steps, run, refreshed).items()
    ]
    generated, output = tables(steps, run, refreshed).outputs[-1], f"results/{run}/{file}"
    rule, message = (
        ("typeset", "Typesetting the paper") if file == "paper.pdf" else ("archive", "Packing its source")
    )
    arguments = {"output": output, "generated": generated, "figures": figures}
    data = file_digests(*ROOT.glob("paper/*.tex"), *ROOT.glob("paper/*.bib"))
    code = ["workflow.report.typeset:typeset"]
    return steps.document(
        rule, run, "paper", message, code, arguments, [generated, *figures], [output], data, 6
    )
