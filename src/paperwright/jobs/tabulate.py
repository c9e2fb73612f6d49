"""Judge the claims, and write those of the run's tables and the paper's definitions that are asked for."""

import json
import tempfile
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from paperwright.jobs.job import as_marked, load_function, marked_parser, run
from paperwright.pipeline.confinement import confined
from paperwright.pipeline.files import read_json, write_text
from paperwright.pipeline.keys import source_of
from paperwright.pipeline.settings import merge
from paperwright.pipeline.sources import Sources
from paperwright.regression.revision import Revision
from paperwright.regression.runs import check_out
from paperwright.report import agreement, latex, tables
from paperwright.report.claims import judge
from paperwright.report.escaping import escape, to_latex
from paperwright.report.ledger import read_ledger
from paperwright.report.missing import refuse_unknown
from paperwright.report.tabular import as_table, tabular
from paperwright.report.verdicts import HYPOTHESIS
from paperwright.study.evidence import Evidence


def documents(given: Namespace, sources: Sources, scratch: Path) -> dict[str, str | pd.DataFrame]:
    """By their path within the run's folder."""

    def called(function: str) -> Any:
        with confined(sources, source_of(function)):
            return load_function(function)(evidence)

    evidence, ledger = Evidence.gather(given.summaries), read_ledger(given.sections)
    evidence.is_draft, evidence.doubts = given.draft is not None, given.draft or {}
    evidence.may_be_partial = bool(given.audits) or evidence.is_draft
    evidence.numbers, *evidence.formats = given.formats
    revision = Revision(check_out(given.against, scratch), evidence) if given.against else None
    for audit in given.audits:
        evidence.doubts |= read_json(audit)
    if given.judge == "all":
        ledger["published_settings"] = {}
    judgements = []
    for row in judge(ledger, evidence):
        refuse_unknown(evidence, f"config/claims/{row.owner}.yaml: the claim {row.id}")
        judgements.append(revision.judgement(row) if revision else row)
    evidence.published = {each.id: each.published for each in judgements}

    full = Evidence.gather(given.full_run)
    compared = agreement.compare_with_full_run(evidence, full, given.timed, ledger["not_compared"])
    claims, conclusion = tables.claims_frame(judgements), ""
    if given.full_run:
        claims["full_run_verdict"] = verdicts = [each.verdict for each in judge(ledger, full)]
        both = zip(judgements, verdicts, strict=True)
        judgements = [replace(each, full_run_verdict=other) for each, other in both]
        conclusion = agreement.conclusion(compared, evidence, full)

    results = {}
    for section in given.sections.values():
        has_results = not evidence.is_draft or evidence.summaries.keys() >= {*section["figures"]}
        for name, function in section["tables"].items() if has_results else ():
            results[name] = as_table(name, called(function), lacks_measurements=bool(evidence.lacked))
            refuse_unknown(evidence, f"the table {function}")
    titles = {name: section["title"] for name, section in given.sections.items()}
    results["computation"] = tables.computation(evidence, titles)

    definitions = latex.definitions(ledger, evidence, judgements)
    for name, table in results.items():
        remarks = revision.cells(name, table) if revision else {}
        definitions["table"][name] = tabular(table, evidence.numbers, remarks)
        if table.notes:
            notes = [table.notes] if isinstance(table.notes, str) else table.notes
            definitions.setdefault("notes", {})[name] = r"\newline ".join(map(to_latex, notes))
    owners = dict.fromkeys(each.owner for each in judgements if each.evidence == HYPOTHESIS)
    definitions["title"] = {name: to_latex(titles.get(name, "The paper")) for name in owners}
    if conclusion:
        definitions["text"]["agreement"] = escape(conclusion)
    for section in given.sections.values():
        if section["definitions"] and not evidence.summaries.keys().isdisjoint(section["figures"]):
            definitions = merge(definitions, called(section["definitions"]))
    if revision:
        definitions = revision.definitions(definitions, judgements)
    return {
        "failures.csv": tables.failures(evidence),
        "claims.csv": claims,
        "agreement.csv": compared,
        "agreement.txt": conclusion,
        "generated.tex": latex.render(given.sections, definitions),
        "tables/claims.csv": tables.claim_details(judgements),
        **{f"tables/{name}.csv": tables.plain_frame(rows) for name, rows in results.items()},
    }


def main() -> None:
    parser = marked_parser(__doc__)
    parser.add_argument("--sections", type=json.loads, required=True, help="as the rule files declare them")
    parser.add_argument("--summaries", type=Path, nargs="*", default=[])
    parser.add_argument("--audits", type=Path, nargs="*", default=[], help="of figures from the snapshot")
    parser.add_argument("--full-run", type=Path, nargs="*", default=[], help="summaries to compare with")
    parser.add_argument("--draft", type=json.loads, help="for a draft: the warning of each doubtful figure")
    parser.add_argument("--timed", nargs="*", default=[], help="experiments that measure the machine")
    parser.add_argument(
        "--judge", choices=["published", "all"], default="published", help="all: even with changed settings"
    )
    parser.add_argument("--formats", type=json.loads, required=True, help="the paper's, and then the text's")
    parser.add_argument("--against", help="a commit; what has moved since its snapshot is marked")
    given = parser.parse_args()

    with as_marked(given) as sources, tempfile.TemporaryDirectory() as scratch:
        made = documents(given, sources, Path(scratch))
        for output in given.output:
            content = made["/".join(output.parts[2:]).removeprefix("draft/").removeprefix("diff/")]
            if isinstance(content, pd.DataFrame):
                content = content.to_csv(index=False, float_format="%.8g", lineterminator="\n")
            write_text(output, content)


if __name__ == "__main__":
    run(main)
