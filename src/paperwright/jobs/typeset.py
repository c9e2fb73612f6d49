"""Build the PDFs, or the source archive, from a copy of paper/. Several runs can then do so at once."""

import json
import shutil
import tempfile
from argparse import Namespace
from pathlib import Path

from paperwright.jobs.job import as_marked, marked_parser, run
from paperwright.pipeline.files import atomic, log_read
from paperwright.report.about import About
from paperwright.report.generated import generated_files, write_files
from paperwright.report.tex import is_private
from paperwright.report.typeset import compile_paper, copy_sources, pack, sources_read


def typeset(given: Namespace, folder: Path, scratch: Path) -> None:
    about, first = About(**given.about), given.output[0]
    sources = [each for each in [*given.roots.files, *given.roots.made] if each.startswith("paper/")]
    public = [name for name in about.documents if not is_private(name)]
    if first.suffix == ".gz":
        private = [*filter(is_private, about.documents)]
        left_out = f" It leaves out {', '.join(private)}, by name." * bool(private)
        print(f"Note: The arXiv archive holds the documents {', '.join(public)}.{left_out}")
        about = about._replace(documents=public)
        sources = [
            each for each in sources if each.removeprefix("paper/").removesuffix(".tex") not in private
        ]
    copy_sources(folder, sources)
    generated = generated_files(given.generated, given.figures, about)
    if given.against:  # these load pandas, which the other kinds do without
        from paperwright.regression.revised_text import earlier_figures, mark_prose
        from paperwright.regression.runs import check_out

        mark_prose(folder, check_out(given.against, scratch, "paper"), about.documents)
        generated |= earlier_figures(scratch, given.figures)
    write_files(folder, generated)
    files = [each for each in folder.rglob("*") if each.is_file()]

    # With the last draft's labels and bibliography, one pass of TeX is usually enough.
    suffixes = ("aux", "bbl", "out") if first.stem == "draft" else ()
    kept = [given.generated.with_name(f"main.{each}") for each in suffixes]
    for path in filter(Path.exists, kept):
        shutil.move(path, folder)  # and so a failure leaves none behind
    compile_paper(folder, about.documents, is_draft=first.stem in ("draft", "diff"))
    for path in (each for each in kept if (folder / each.name).exists()):
        shutil.copy(folder / path.name, path)
    for output, document in zip(given.output, about.documents, strict=False):
        with atomic(output) as partial:
            if output.suffix == ".gz":
                pack(folder, files, about, partial)
            else:
                shutil.copyfile(folder / f"{document}.pdf", partial)
    log_read(sources_read(folder, public, sources))


def main() -> None:
    parser = marked_parser(__doc__)
    parser.add_argument("--generated", type=Path, required=True)
    parser.add_argument("--figures", type=Path, nargs="*", default=[])
    parser.add_argument("--about", type=json.loads, required=True, help="the title, authors and commit")
    parser.add_argument("--against", help="a commit; what has changed since then is marked")
    given = parser.parse_args()

    with as_marked(given), tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as scratch:
        typeset(given, Path(folder).resolve(), Path(scratch))


if __name__ == "__main__":
    run(main)
