"""The `coupled-mcmc` command."""

import os
import shlex
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from paperwright import __version__
from paperwright.paths import DIFFERENCES, MACHINERY, PACKAGES, ROOT, SAMPLER
from paperwright.pipeline.files import UserError, without_traceback

# The paper that this release reproduces: the checkout if this is one, and otherwise the wheel's copy.
REPRODUCTION = PACKAGES.parent if PACKAGES.name == "src" else SAMPLER / "_project"
_FURTHER = "Further options and targets go to Snakemake."


def _located(profile: str) -> str:
    """A profile that is not found from here may be one of the project's, as `slurm` or `profiles/slurm`."""
    ours = REPRODUCTION / "profiles" / profile.removeprefix("profiles/")
    return str(ours) if profile and ours.is_dir() and not Path(profile).exists() else profile


def _parser() -> ArgumentParser:
    parser = ArgumentParser(prog="coupled-mcmc")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, purpose: str, epilog: str | None = None) -> ArgumentParser:
        return commands.add_parser(name, help=purpose, description=purpose, epilog=epilog, allow_abbrev=False)

    new = command("new", "Start a paper in a new folder, with one example section")
    new.add_argument("folder", type=Path, help="a new one, or an empty one")
    new.add_argument("--title", help="by default, the folder's name")
    new.add_argument("--author", action="append", help="give it once for each")
    new.add_argument("--sampler", action="store_true", help="pin numba too, which `coupled_mcmc` needs")

    command("manual", "Say where this release's manual for authors is")

    section = command("section", "Add a working section to the paper in this folder")
    section.add_argument("name", help="such as step_sizes")

    add = command("add", "Pin and install a package for the paper in this folder")
    add.add_argument("packages", nargs="+", metavar="PACKAGE", help="such as statsmodels, or 'pandas<3'")

    command("upgrade", "Give the paper in this folder this release's machinery, and keep its own packages")

    compare = command("compare", "Compare two runs, or what is committed at two git refs")
    compare.add_argument("old", help="a run, such as snapshot, standard or a name of yours; or a git ref")
    compare.add_argument("new", nargs="?", help="the same; after a git ref, by default the working tree")
    compare.add_argument("--output", type=Path, default=DIFFERENCES, help="a folder (default: %(default)s)")

    diff = command("diff", "Make a PDF that marks all that has changed since a git ref", _FURTHER)
    diff.add_argument("ref", help="one that has a snapshot, such as the tag of a submission")

    replay = command("replay", "Run one failed replicate again, alone, and show its traceback")
    replay.add_argument("experiment")
    replay.add_argument("replicate", help="its index, as in results/RUN/failures.csv")
    replay.add_argument("cell", nargs="*", metavar="CONDITION=VALUE", help="for an experiment with a grid")
    replay.add_argument("--pdb", action="store_true", help="open Python's debugger where it fails")

    reproduce = command(
        "reproduce",
        "Build the figures, tables and PDF of the paper that comes with this release",
        f"{_FURTHER} Data files are found relative to the directory.",
    )
    reproduce.add_argument("directory", type=Path, help="where to write; made if it does not exist")
    reproduce.add_argument("--scale", help="smoke, standard (the default) or full")
    for each in diff, reproduce:
        each.add_argument("--cores", default="all", help="how many to use (default: all)")
        # Snakemake keeps only the last --config, so all are gathered into one.
        each.add_argument("--config", "-C", nargs="*", action="extend", default=[], metavar="KEY=VALUE")
    reproduce.add_argument("--profile", type=_located, action="append", default=[], help="such as slurm")
    return parser


def _python(*arguments: str) -> None:
    """Replacing this process lets Ctrl-C reach the command."""
    os.execv(sys.executable, [sys.executable, *arguments])


def _reproduce(given: Namespace, further: list[str]) -> None:
    if not (REPRODUCTION / "Snakefile").exists():
        raise UserError("This copy of coupled-mcmc came with a new paper, and lacks the reproduction.")
    given.directory.mkdir(parents=True, exist_ok=True)
    settings = [*given.config, *([f"scale={given.scale}"] if given.scale else [])]
    _python(
        *("-m", "snakemake"),
        *("--snakefile", str(REPRODUCTION / "Snakefile")),
        *("--directory", str(given.directory)),
        *("--cores", given.cores),
        *(f"--profile={profile}" for profile in given.profile),
        *(["--config", *settings] if settings else []),
        *("--workflow-profile", str(REPRODUCTION / "profiles/default")),  # an option, which ends that list
        *further,
    )


def _run(given: Namespace, further: list[str]) -> None:
    """Each command imports only what it needs, so that the others start at once."""
    match given.command:
        case "new":
            from paperwright.starting.paper import start_paper

            name = given.folder.resolve().name.replace("_", " ").replace("-", " ")
            title = given.title or name[:1].upper() + name[1:]
            start_paper(given.folder, title, given.author or ["The authors"], given.sampler)
            print(f"Made a paper in {given.folder}. To build it:")
            print(f"  cd {shlex.quote(str(given.folder))}\n  ./run snakemake --cores 8")
        case "manual":
            print(*(MACHINERY / f"manual/{page}.md" for page in ("tutorial", "studies", "writing")), sep="\n")
        case "section":
            from paperwright.starting.section import add_section

            files = add_section(ROOT, given.name)
            print("Added a line to the Snakefile and to paper/main.tex, and wrote:", *files, sep="\n  ")
            print(f"To draw its figure: ./run snakemake --cores 8 {given.name}")
            print("To have CI guard it: ./run snakemake --cores 8 accept_figures")
        case "add":
            from paperwright.starting.environment import add_packages

            add_packages(ROOT, given.packages)
        case "upgrade":
            from paperwright.starting.environment import upgrade

            upgrade(ROOT)
        case "compare":
            from paperwright.regression.review import review

            review(given.old, given.new, given.output)
        case "diff":
            from paperwright.regression.runs import commit_with_results

            os.chdir(ROOT)
            settings = ["--config", *given.config, f"against=commit-{commit_with_results(given.ref)}"]
            _python("-m", "snakemake", "diff", *further, "--cores", given.cores, *settings)
        case "replay":
            os.chdir(ROOT)
            debugger = ["-m", "pdb", "-c", "continue"] * given.pdb
            replicate = given.experiment, given.replicate, *given.cell
            _python(*debugger, "-m", "paperwright.jobs.replay", *replicate)
        case "reproduce":
            _reproduce(given, further)


def main() -> None:
    given, further = _parser().parse_known_args()
    if given.command not in ("reproduce", "diff"):
        _parser().parse_args()  # which refuses what is left over
    try:
        with without_traceback():
            _run(given, further)
    except OSError as error:
        sys.exit(f"{error.filename}: {error.strerror}")
