"""check_figures, and what it makes of slips from settings to pixels."""

import re
import shutil

import pytest
from checkout import ROOT

from workflow.paths import DIFFERENCES


def changes(checkout):
    output = checkout.snakemake("check_figures", succeed=False)
    return dict(re.findall(r"^changed: (\S+) - (.*)", output, re.M)), output


def test_every_figure_table_and_claim_matches_its_reference(smoke):
    if (smoke.path / DIFFERENCES).exists():  # where a user, and CI, will look for it
        shutil.copytree(smoke.path / DIFFERENCES, ROOT / DIFFERENCES, dirs_exist_ok=True)
        for paper in smoke.path.glob("results/smoke/paper.pdf"):
            shutil.copy(paper, ROOT / DIFFERENCES)
    report = [line for line in smoke.check_output.splitlines() if not line.startswith("[")]
    if "match their references" not in smoke.check_output:
        pytest.fail("\n".join(report), pytrace=False)


def test_a_changed_script_costs_one_drawing_and_can_be_accepted(checked):
    checked.edit("workflow/notebooks/hop_threshold.py", '"Meeting time"', '"Meeting time."')
    changed, output = changes(checked)
    assert list(changed) == ["hop_threshold"]
    assert "pixels differ" in changed["hop_threshold"]
    assert re.findall(r"^\[.*\] (\w+)", output, re.M) == ["Drawing", "Comparing"]
    page = (checked.path / DIFFERENCES / "index.html").read_text()
    assert re.findall(r'<img alt="(\w+)"', page) == ["Old", "New", "Difference"]
    assert "changed: hop_threshold" in (checked.path / DIFFERENCES / "summary.md").read_text()

    def references():
        return {path: path.read_bytes() for path in checked.path.glob("tests/reference/smoke/**/*.*")}

    before = references()
    assert "accepted: hop_threshold" in checked.snakemake("accept_figures")
    assert [path.name for path, now in references().items() if now != before[path]] == ["hop_threshold.png"]
    assert "changed:" not in checked.snakemake("check_figures")


SLIPS = {  # by the figure that each must flag
    "spherical_traces": (
        "workflow/sections/spherical/simulate.py",
        "pair.times / dimension",
        "pair.times / 100",
    ),
    "hop_coupling": ("workflow/sections/hug_hop/summarise.py", '["hop_coupling"]["thin"]', '["seed"]'),
    "binreg_wall_time": (
        "workflow/sections/binreg/summarise.py",
        '["seconds"].median()',
        '["seconds"].max()',
    ),
    "svm_convergence": ("config/config.yaml", "lag: 1.5e6", "lag: 1.5e5"),  # which smoke overrides
    "hug_geometry": ("workflow/sections/hug_hop/summarise.py", "radians(28)", "radians(28.001)"),
}


def test_slips_in_simulations_summaries_timings_and_settings_flag_just_their_figures(checked):
    for slip in SLIPS.values():
        checked.edit(*slip)
    changed, _ = changes(checked)
    assert {name for name in changed if "." not in name} == SLIPS.keys()
    assert changed["spherical_traces"].startswith("column time moved by up to 1 (10 -> 11)")
    assert changed["hop_coupling"].startswith("column thin moved by up to 3 (4 -> 1)")
    assert "svm_convergence.lag changed (1500000 -> 150000)" in changed["svm_convergence"]


def test_a_changed_rule_or_a_lost_reference_is_flagged(checked):
    checked.edit("config/claims.yaml", 'printed: "2.38"', 'printed: "2.83"')
    (checked.path / "tests/reference/smoke/figures/hug_geometry.png").unlink()
    (checked.path / "tests/reference/smoke/figures/hop_coupling.parquet").write_text("damaged")
    changed, _ = changes(checked)
    assert "verdict differs in 1 of" in (checked.path / DIFFERENCES / "index.html").read_text()
    assert "claims.csv" in changed
    assert "there is no reference" in changed["hug_geometry"]
    assert "cannot be read" in changed["hop_coupling"]
