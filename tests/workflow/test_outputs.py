"""What a whole run produces."""

import json
import shutil
import tarfile

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from checkout import FIGURES, ROOT
from matplotlib import image
from monte_carlo import TOLERANCE
from regression import compare_with_baseline

import coupled_mcmc as cm
from workflow.pipeline.storage import read_metadata, read_table
from workflow.report.claims import VERDICTS
from workflow.report.evidence import Evidence
from workflow.report.names import TABLES
from workflow.report.tex import tex_engine
from workflow.report.typeset import compile_paper

needs_tex = pytest.mark.skipif(not tex_engine(), reason="needs latexmk or tectonic")


def test_every_figure_is_drawn_without_type_3_fonts(smoke):
    assert len(FIGURES) == 22
    for name in FIGURES:
        assert image.imread(smoke.path / f"figures/smoke/{name}.png")[..., :3].std() > 0.02
        pdf = (smoke.path / f"figures/smoke/{name}.pdf").read_bytes()
        assert b"/Type3" not in pdf
        assert b"CreationDate" not in pdf


def test_claims_and_tables(smoke):
    claims = pd.read_csv(smoke.path / "results/smoke/claims.csv")
    assert list(claims) == ["id", "section", "claim", "published", "reproduced", "standard_error", "verdict"]
    assert claims["id"].is_unique
    assert claims["reproduced"].dtype == float
    assert set(claims["verdict"]) <= set(VERDICTS)
    verdicts = claims.set_index("id")["verdict"]
    assert verdicts["esjd_optimal_step"] == "reproduced"
    assert verdicts["eccentricity_alternating"] == "differs"
    assert verdicts["svm_tv_sharper"] == "not applicable"  # this scale shortens the lag
    assert f"{(verdicts == 'reproduced').sum()} reproduced" in smoke.output
    assert all(len(pd.read_csv(smoke.path / f"results/smoke/tables/{name}.csv")) > 1 for name in TABLES)


def test_numbers_agree_with_the_stored_baseline(smoke):
    assert (
        compare_with_baseline(Evidence.gather(smoke.path.glob("results/smoke/summaries/*")).measurements)
        == []
    )


def test_every_parquet_file_says_what_made_it(smoke):
    files = list(smoke.path.glob("results/s[hm]*/**/*.parquet"))
    assert len(files) > 2 * len(FIGURES)
    for path in files:
        metadata = read_metadata(path)
        assert (metadata["format_version"], metadata["seed"], metadata["library_version"]) == (
            2,
            1,
            cm.__version__,
        )
        assert metadata["settings"]["seed"] == 1


def test_files_of_another_format_or_damaged_are_refused(smoke, tmp_path):
    table = pq.read_table(smoke.shards()[0])
    pq.write_table(table.replace_schema_metadata({"format_version": "3"}), tmp_path / "later.parquet")
    (tmp_path / "cut.parquet").write_bytes(smoke.shards()[0].read_bytes()[:-50])
    for name, message in ("later", "format version 3"), ("cut", "damaged"):
        with pytest.raises(ValueError, match=message):
            read_table(tmp_path / f"{name}.parquet")


@needs_tex
def test_the_paper_is_built_and_nothing_overflows(smoke):
    assert (smoke.path / "results/smoke/paper.pdf").read_bytes().startswith(b"%PDF")
    assert "Paper: results/smoke/paper.pdf" in smoke.output
    assert "Overfull" not in (smoke.path / "logs/smoke/typeset.log").read_text()
    text = "".join(path.read_text() for path in ROOT.glob("paper/*.tex"))
    assert all(rf"\result{{{name}}}" in text for name in FIGURES)


@needs_tex
def test_the_archive_compiles_alone_and_undefined_names_stop_the_build(finished, tmp_path):
    finished.snakemake("arxiv")
    with tarfile.open(finished.path / "results/smoke/arxiv.tar.gz") as archive:
        archive.extractall(tmp_path / "source", filter="data")
    assert (tmp_path / "source/main.bbl").exists()
    compile_paper(tmp_path / "source")
    for index, mistake in enumerate([r"\val{nowhere}", r"\ref{nowhere}", r"\citep{nowhere}"]):
        folder = shutil.copytree(tmp_path / "source", tmp_path / str(index))
        (folder / "dimension.tex").write_text((folder / "dimension.tex").read_text() + mistake)
        with pytest.raises(SystemExit, match="nowhere"):
            compile_paper(folder)


def test_without_tex_everything_else_is_made_and_the_user_is_told(finished, tmp_path):
    (tmp_path / "bin").mkdir()
    for program in "bash", "which":
        (tmp_path / "bin" / program).symlink_to(shutil.which(program))
    (finished.path / "results/smoke/claims.csv").unlink()
    output = finished.run(finished.command(), PATH=str(tmp_path / "bin"))
    assert output.index("Install tectonic") < output.index("Judging the claims")
    assert (finished.path / "results/smoke/claims.csv").exists()


def test_html_report_and_executed_notebook(finished):
    finished.snakemake("--report", "report.html", cores=None)
    report = (finished.path / "report.html").read_text(encoding="utf-8")
    assert all(f"{name}.png" in report for name in FIGURES)
    assert "Figure 5 of the original" in report
    assert "bias_bounds.csv" in report
    finished.snakemake("results/smoke/notebooks/hug_geometry.ipynb")
    cells = json.loads((finished.path / "results/smoke/notebooks/hug_geometry.ipynb").read_text())["cells"]
    assert any("image/png" in output.get("data", {}) for output in cells[-1]["outputs"])
    assert (
        f"{len(FIGURES) - 1}"
        in finished.snakemake("notebooks", "--dry-run").split("execute_notebook")[1].split()[0]
    )


def test_the_snapshot_redraws_without_simulating_and_is_current(fresh):
    assert set(fresh.planned("from_snapshot")) <= {"draw", "tabulate", "typeset"}
    fresh.snakemake("results/from_snapshot/claims.csv")
    for name in "claims", *(f"tables/{table}" for table in TABLES):
        redone, committed = (
            fresh.path / f"results/from_snapshot/{name}.csv",
            ROOT / f"results/snapshot/{name}.csv",
        )
        pd.testing.assert_frame_equal(pd.read_csv(redone), pd.read_csv(committed))


def test_one_command_refreshes_the_snapshot(finished):
    finished.snakemake("snapshot")
    for name in (
        "results/{}/claims.csv",
        "results/{}/summaries/svm_threshold.parquet",
        "figures/{}/svm_threshold.png",
    ):
        assert (finished.path / name.format("snapshot")).read_bytes() == (
            finished.path / name.format("smoke")
        ).read_bytes()


@pytest.mark.parametrize(
    ("coupling", "expected", "error"), [("gcrn", 519_000, 22_000), ("gcrefl", 281_000, 26_000)]
)
def test_the_snapshots_meeting_times_match_the_authors_package(coupling, expected, error):
    ours = Evidence.gather([ROOT / "results/snapshot/summaries/svm_convergence.parquet"]).measurements[
        f"svm.{coupling}.meeting_time"
    ]
    assert not ours.may_be_higher
    assert abs(ours.value - expected) < TOLERANCE * np.hypot(ours.standard_error, error)
