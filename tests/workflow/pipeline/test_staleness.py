"""No result is stale in silence, whatever became of timestamps and of Snakemake's own records."""

import json
import os
import shutil

import pyarrow.parquet as pq
import pytest
from checkout import summary_path


def test_a_library_function_called_through_the_package_is_followed(finished):
    finished.edit("src/coupled_mcmc/theory/acceptance.py", "def esjd(", "def esjd(_, ")
    planned = finished.planned()
    assert "summarise_elliptical_asymptotes" in planned
    assert not any(rule.startswith("simulate_") for rule in planned)


@pytest.mark.parametrize("options", [[], ["--rerun-triggers", "mtime"]])
def test_a_changed_setting_is_seen_without_snakemakes_records(finished, options):
    shutil.rmtree(finished.path / ".snakemake")
    assert finished.planned("all", *options) == {}
    finished.snakemake("spherical_scaling", *options, spherical_scaling="{max_step_size: 2}")
    assert finished.summary("spherical_scaling").query("panel == 'efficiency'")["vertical"].max() == 2


def test_results_copied_from_elsewhere_are_judged_by_their_content(smoke, finished):
    finished.snakemake("hop_threshold", seed=2)
    # The summary of the other seed's figure is replaced, and looks older than that figure.
    summary = shutil.copy(
        smoke.path / summary_path("hop_threshold"), finished.path / "results/smoke/summaries"
    )
    os.utime(summary, (0, 0))
    assert finished.planned("hop_threshold") == {"draw": 1}
    shutil.copy(
        smoke.path / "figures/smoke/svm_threshold.png", finished.path / "figures/smoke/hug_geometry.png"
    )
    assert finished.planned("hug_geometry") == {"draw": 1}


def test_summaries_need_no_shards(finished):
    shutil.rmtree(finished.path / "results/shards")
    assert finished.planned() == {}


def test_a_remade_shard_reaches_every_figure_that_shares_it(finished):
    shutil.rmtree(finished.path / "results/shards/binreg_full")
    (finished.path / summary_path("binreg_wall_time")).unlink()
    planned = finished.planned("binreg_wall_time", "binreg_iterations")
    assert (planned["summarise_binreg_iterations"], planned["draw"]) == (1, 2)


def test_forcing_a_simulation_reaches_its_summaries(finished):
    planned = finished.planned("svm", "--forcerun", "simulate_svm_baselines")
    assert planned == {"simulate_svm_baselines": 1, "summarise_svm_convergence": 1, "draw": 1}


def test_results_from_other_versions_are_kept_with_a_note(finished):
    (shard,) = finished.shards("hop_threshold")
    table = pq.read_table(shard)
    machine = json.dumps("a CPU; Python 3.11.0, numba 0.1.0").encode()
    pq.write_table(table.replace_schema_metadata(table.schema.metadata | {b"machine": machine}), shard)
    output = finished.snakemake("hop_threshold")
    assert "Keeping results made under numba 0.1.0 (now " in output
    assert "Simulating" not in output


def test_a_job_refuses_code_that_changed_after_the_run_began(fresh):
    summaries = "workflow/sections/hug_hop/summarise.py"
    editing = f"Path({summaries!r}).write_text(Path({summaries!r}).read_text().replace('28', '9'))"
    fresh.edit("workflow/rules/common.smk", "onstart:\n", f"onstart:\n    {editing}\n")
    assert "changed after this run began" in fresh.snakemake("hug_geometry", succeed=False)
    assert not (fresh.path / summary_path("hug_geometry")).exists()
