"""What the scripts share."""

import json
import pkgutil
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from paperwright.pipeline.code import module_name
from paperwright.pipeline.files import UserError, without_traceback
from paperwright.pipeline.keys import as_planned, source_of
from paperwright.pipeline.sources import Roots, Sources


def load_function(function: str) -> Any:
    """From "path/to/module.py:name"."""
    source, name = source_of(function), function.partition(":")[2]
    module = pkgutil.resolve_name(f"{module_name(source)}:")
    if not hasattr(module, name):
        raise UserError(f"there is no function {name!r}")
    return getattr(module, name)


def job_parser(description: str | None) -> ArgumentParser:
    parser = ArgumentParser(description=description)
    parser.add_argument("--output", type=Path, nargs="+", required=True)
    parser.add_argument(
        "--roots",
        type=lambda text: Roots(*json.loads(text)),
        required=True,
        help="what its sources follow from",
    )
    return parser


def marked_parser(description: str | None) -> ArgumentParser:
    """For a job whose rule has a mark."""
    parser = job_parser(description)
    parser.add_argument("--mark", type=Path, required=True, help="its name begins with the sources' key")
    return parser


@contextmanager
def as_marked(given: Namespace) -> Iterator[Sources]:
    """Hold the job to the sources that it was planned with, and log what it made."""
    for other in set(given.mark.parent.glob("*")) - {given.mark}:  # they vouched for the earlier output
        other.unlink(missing_ok=True)
    with as_planned(given.mark.name.partition("-")[0], given.roots, Sources.recipe) as sources:
        yield sources
    log_made(given.output)


def log_made(paths: list[Path]) -> None:
    """The run's closing message is put together from these lines."""
    print(*(f"Made {path}" for path in paths), sep="\n")


def run(main: Callable[[], None]) -> None:
    with without_traceback():
        main()
