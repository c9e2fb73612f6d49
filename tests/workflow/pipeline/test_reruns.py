"""Exactly the work that a change calls for runs again."""

import shutil

from checkout import summary_path

from workflow.report.tex import tex_engine

PAPER = {"typeset": 1} if tex_engine() else {}


def test_nothing_runs_if_nothing_changed_or_files_were_only_touched(finished):
    assert "Nothing to be done" in finished.snakemake()
    for pattern in "results/shards/**/*", "results/smoke/summaries/*", "[cpsw]*/**/*", "Snakefile":
        for path in finished.path.glob(pattern):
            path.touch()
    assert finished.planned() == {}


def test_editing_a_figure_redraws_it_and_the_paper(finished):
    finished.edit("workflow/notebooks/svm_threshold.py", '"Meeting time"', '"Iterations to meet"')
    assert finished.planned() == {"draw": 1, **PAPER}
    picture = finished.path / "figures/smoke/svm_threshold.png"
    before = picture.read_bytes()
    finished.snakemake("svm_threshold")
    assert picture.read_bytes() != before
    assert finished.planned() == PAPER


def test_editing_a_summary_reruns_it_alone(finished):
    finished.edit("workflow/sections/svm/summarise.py", "1e-5, 1e-4", "1e-6, 1e-5, 1e-4")
    assert finished.planned() == {"summarise_svm_threshold": 1, "draw": 1, "tabulate": 1, **PAPER}


def test_edits_that_reach_no_result_rerun_nothing(finished):
    library = "src/coupled_mcmc"
    finished.edit(f"{library}/checks.py", "\ndef ", "\n# A comment.\ndef ")
    finished.edit(f"{library}/kernels/rwm.py", "Random walk Metropolis", "The random walk")
    finished.edit(f"{library}/kernels/early_rejection.py", "> step_size * slope", "> (step_size*slope)")
    finished.edit(f"{library}/kernels/rwm.py", "\n@inline", "\ndef unused():\n    return 1\n\n\n@inline")
    finished.edit(f"{library}/kernels/base.py", "{value:.4g}", "{value:.5g}")
    finished.edit(f"{library}/plots/chains.py", '"Iteration"', '"Step"')
    finished.edit(f"{library}/__init__.py", '__version__ = "', '__version__ = "1')
    finished.edit("workflow/sections/svm/simulate.py", "# serves both", "")
    finished.edit("workflow/notebooks/svm_threshold.py", "Figure 10", "The tenth figure")
    finished.edit("config/config.yaml", "# ---- Spherical", "# Spherical")
    assert set(finished.planned()) <= {"tabulate", *PAPER}  # the paper names the version


def test_editing_one_experiment_leaves_its_neighbours_alone(finished):
    finished.edit("workflow/sections/binreg/simulate.py", "draws[:length]", "draws[-length:]")
    assert finished.simulations() == {"binreg_batch_means"}


def test_a_run_says_what_it_will_redo_and_why(finished):
    finished.edit("src/coupled_mcmc/kernels/early_rejection.py", "> step_size * slope", "> slope * step_size")
    forecast = finished.snakemake("svm_convergence", "--dry-run")
    assert "svm_convergence, svm_baselines: early_rejection.slope_rejects changed" in forecast
    assert "To do: 2 shards, 1 summary, 1 figure. That takes about" in forecast


def test_a_setting_reruns_only_what_uses_it_even_if_two_values_swap(finished):
    finished.edit(
        "config/config.yaml", "max_iterations: 2e6, threshold: 1}", "max_iterations: 2e6, threshold: 2}"
    )
    assert finished.simulations() == {"binreg_full"}
    finished.edit("config/config.yaml", "threshold: 2}", "threshold: 1.0}")
    finished.edit("config/config.yaml", "{gcrn: 0.1, gcrefl: 0.001}", "{gcrn: 0.001, gcrefl: 0.1}")
    svm = {"svm_convergence", "svm_baselines", "svm_threshold"}
    assert finished.simulations() == svm | {"laplace_bias", "laplace_focus", "hug_hop_convergence"}


def test_editing_hug_leaves_sonar_alone(finished):
    finished.edit("src/coupled_mcmc/kernels/hug.py", "0.5 * step_size", "step_size / 2")
    assert {name.split("_")[0] for name in finished.simulations()} == {"hug", "hop", "laplace"}


def test_raising_replicates_adds_only_the_new_ones_and_results_ignore_cores_and_shards(finished):
    target, before = summary_path("hop_threshold"), finished.summary("hop_threshold")
    finished.snakemake(target, hop_threshold="{replicates: 11, shard_size: 3}")
    assert [path.stem for path in finished.shards("hop_threshold")] == ["0-6", "6-9", "9-11"]
    raised = finished.summary("hop_threshold")
    assert raised[: len(before)].equals(before)

    finished.snakemake(target, hop_threshold="{replicates: 7}")
    assert finished.summary("hop_threshold").equals(raised[raised["replicate"] < 7])
    shutil.rmtree(finished.path / "results/shards/hop_threshold")
    finished.snakemake(target, cores=1, hop_threshold="{replicates: 11}")
    assert [path.stem for path in finished.shards("hop_threshold")] == ["0-11"]
    assert finished.summary("hop_threshold").equals(raised)


def test_another_seed_gives_other_results_and_clean_removes_them(finished):
    before, shards = finished.summary("hop_threshold"), finished.shards()
    finished.snakemake(summary_path("hop_threshold"), seed=2)
    assert not finished.summary("hop_threshold").equals(before)
    assert finished.simulations() == set()  # going back costs no simulation
    assert "Removed 1 unused" in finished.snakemake("clean", scale="standard")
    assert finished.shards() == shards


def test_the_full_scale_plans_and_the_slurm_profile_loads(fresh):
    planned = fresh.planned("--profile", "profiles/slurm", cores=None, scale="full")
    assert planned["simulate_binreg_diagonal"] == 160
