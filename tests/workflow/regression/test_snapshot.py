import json
import re
import shutil

import numpy as np
import pytest
from checkout import FIGURES, ROOT, summary_path
from monte_carlo import TOLERANCE

from workflow.regression.compare import csv_changes, image_changes
from workflow.regression.snapshot import DRAWN, accepted_since_drawn
from workflow.report.evidence import Evidence
from workflow.report.names import TABLE_FILES
from workflow.report.tex import tex_engine

TABLES = "results/from_snapshot/claims.csv"


def doubts(checkout, run="from_snapshot"):
    """The warnings that the paper's captions get."""
    text = (checkout.path / f"results/{run}/generated.tex").read_text()
    return dict(re.findall(r"\\define\{doubt\}\{(\w+)\}\{\\(\w+)\}", text))


def snapshot_files(checkout):
    return {path.name: path.read_bytes() for path in checkout.path.glob("results/snapshot/summaries/*")}


def test_the_snapshot_is_what_its_summaries_draw(fresh):
    """Except where it says that it is behind, which must not fail CI."""
    fresh.snakemake("results/from_snapshot/outdated.json")
    outdated = json.loads((fresh.path / "results/from_snapshot/outdated.json").read_text())
    behind = accepted_since_drawn(ROOT / DRAWN)
    current = [name for name in FIGURES if name not in outdated and f"figures/{name}.png" not in behind]
    pairs = [(f"figures/{{}}/{name}.png", image_changes) for name in current]
    if not (outdated or behind):
        pairs += [(f"results/{{}}/{file}", csv_changes) for file in TABLE_FILES if file.endswith(".csv")]
    if not pairs:
        pytest.skip("every figure of the snapshot awaits a refresh or a redraw")
    fresh.snakemake(*(file.format("from_snapshot") for file, _ in pairs))
    moved = {
        file: changes(ROOT / file.format("snapshot"), fresh.path / file.format("from_snapshot"))
        for file, changes in pairs
    }
    assert not any(moved.values()), f"if intended, run redraw_snapshot: {moved}"
    assert fresh.shards() == []


def test_a_change_of_behaviour_outdates_one_figure_until_it_is_refreshed(checked):
    checked.snakemake("snapshot")
    for name in "results/{}/claims.csv", "figures/{}/hop_threshold.png":
        assert (checked.path / name.format("snapshot")).read_bytes() == (
            checked.path / name.format("smoke")
        ).read_bytes()
    file, before = "workflow/sections/hug_hop/summarise.py", snapshot_files(checked)
    checked.edit(file, "half_gap = np.radians(28)", "half_gap = np.pi * 28 / 180")
    assert "outdated" not in checked.snakemake("check_figures")

    checked.edit(file, "np.pi * 28", "np.pi * 20")
    checked.snakemake("accept_figures")
    output = checked.snakemake("check_figures")
    assert re.findall(r"^outdated: (\w+)", output, re.M) == ["hug_geometry"]
    assert "run redraw_snapshot" in output
    checked.snakemake(TABLES)
    assert doubts(checked) == {"hug_geometry": "outdated"}

    shutil.rmtree(checked.path / "results/smoke")
    output = checked.snakemake("snapshot", refresh="hug_geometry")
    assert re.findall(r"(?:Simulating|Summarising) (\w+)", output) == ["hug_geometry"]
    after = snapshot_files(checked)
    assert [name for name in before if before[name] != after[name]] == ["hug_geometry.parquet"]
    assert after["hug_geometry.parquet"] == (checked.path / summary_path("hug_geometry")).read_bytes()
    assert doubts(checked, "refreshed") == {}
    assert "snapshot" not in checked.snakemake("check_figures")


def test_a_snapshot_without_records_still_redraws(fresh):
    shutil.rmtree(fresh.path / "results/snapshot/smoke")
    assert set(fresh.planned("from_snapshot")) == {"draw", "tabulate", *["typeset"] * bool(tex_engine())}
    fresh.snakemake(TABLES)
    assert doubts(fresh) == dict.fromkeys(FIGURES, "unverified")


def test_an_unknown_section_is_refused(fresh):
    assert "'smv' is neither a figure nor" in fresh.snakemake("snapshot", refresh="smv", succeed=False)


@pytest.mark.parametrize(
    ("coupling", "expected", "error"), [("gcrn", 519_000, 22_000), ("gcrefl", 281_000, 26_000)]
)
def test_the_snapshots_meeting_times_match_the_authors_package(coupling, expected, error):
    ours = Evidence.gather([ROOT / "results/snapshot/summaries/svm_convergence.parquet"]).measurements[
        f"svm.{coupling}.meeting_time"
    ]
    assert not ours.may_be_higher
    assert abs(ours.value - expected) < TOLERANCE * np.hypot(ours.standard_error, error)
