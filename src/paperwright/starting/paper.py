"""Make the folder of a new paper."""

import shutil
import subprocess
from pathlib import Path
from string import Template

import yaml

from paperwright.paths import TEMPLATE
from paperwright.pipeline.files import UserError
from paperwright.report.citation import cited_author
from paperwright.report.escaping import to_latex
from paperwright.starting.environment import start_environment
from paperwright.starting.section import add_section, files_in


def _quoted(text: str) -> str:
    """For YAML, in the quotes within which a backslash is itself."""
    return "'{}'".format(text.replace("'", "''"))


def start_paper(folder: Path, title: str, authors: list[str], with_sampler: bool = False) -> None:
    if folder.exists() and not (folder.is_dir() and {each.name for each in folder.iterdir()} <= {".git"}):
        raise UserError(f"{folder} exists, and is not an empty folder")
    to_latex(" ".join([title, *authors]))  # which refuses what the PDF could not show
    for name, source in files_in(TEMPLATE / "paper").items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, folder / name)
    for name in "run", ".ci/run":
        (folder / name).chmod(0o755)
    cited = yaml.safe_dump([*map(cited_author, authors)], allow_unicode=True, sort_keys=False).strip()
    quoted = {"title": _quoted(title), "authors": f"[{', '.join(map(_quoted, authors))}]", "cited": cited}
    for path in (folder / name for name in ("README.md", "CITATION.cff", "config/config.yaml")):
        template = Template(path.read_text(encoding="utf-8"))
        path.write_text(template.substitute(quoted, heading=title), encoding="utf-8")
    start_environment(folder, with_sampler)
    add_section(folder, "example")
    if shutil.which("git") and not (folder / ".git").exists():
        subprocess.run(["git", "init", "--quiet"], cwd=folder, check=True)
