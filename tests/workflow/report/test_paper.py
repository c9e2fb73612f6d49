import shutil
import tarfile

import pytest
from checkout import FIGURES, ROOT

from workflow.report.tex import tex_engine
from workflow.report.typeset import compile_paper

pytestmark = pytest.mark.skipif(not tex_engine(), reason="needs latexmk or tectonic")


def test_the_paper_is_built_and_nothing_overflows(smoke):
    assert (smoke.path / "results/smoke/paper.pdf").read_bytes().startswith(b"%PDF")
    assert "Paper: results/smoke/paper.pdf" in smoke.output
    assert "Overfull" not in (smoke.path / "logs/smoke/typeset.log").read_text()
    text = "".join(path.read_text() for path in ROOT.glob("paper/*.tex"))
    assert all(rf"\result{{{name}}}" in text for name in FIGURES)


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


def test_a_users_latexmkrc_changes_nothing(finished, tmp_path):
    (tmp_path / ".latexmkrc").write_text("$out_dir = 'build'; $pdflatex = 'false';")
    paper = finished.path / "results/smoke/paper.pdf"
    before = paper.read_bytes()
    paper.unlink()
    finished.run(finished.command(), HOME=str(tmp_path))
    assert paper.read_bytes() == before
