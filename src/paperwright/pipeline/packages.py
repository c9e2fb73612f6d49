"""The installed packages behind some imports."""

import os
import sys
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from paperwright.pipeline.memory import remembered

# Set when Snakemake gives the jobs a conda environment. It then reruns them itself if that changes.
DEPLOYED_VARIABLE = "COUPLED_MCMC_DEPLOYED"


@cache
def _by_module() -> dict[str, list[str]]:
    installed = sorted(str(each) for folder in sys.path for each in Path(folder).glob("*-info"))
    return remembered(metadata.packages_distributions, installed)


@cache
def _installed(package: str) -> tuple[str | None, list[str]]:
    """Its version, and the packages that it needs."""
    try:
        fields = metadata.metadata(package)
    except metadata.PackageNotFoundError:
        return None, []
    needs = [Requirement(each) for each in fields.get_all("Requires-Dist", []) if "extra ==" not in each]
    return fields["Version"], [each.name for each in needs if not each.marker or each.marker.evaluate()]


@cache
def _packages_of(module: str) -> list[str]:
    """Those that provide a top-level module. Most have its name, which spares a search of them all."""
    if module in sys.stdlib_module_names:
        return []
    return [*map(canonicalize_name, [module] if _installed(module)[0] else _by_module().get(module, []))]


def versions(modules: Iterable[str]) -> dict[str, str]:
    """Of the packages that provide these top-level modules, and of all that those need."""
    if DEPLOYED_VARIABLE in os.environ:
        return {}
    found: dict[str, str] = {}
    pending = [each for name in modules for each in _packages_of(name)]
    while pending:
        package = canonicalize_name(pending.pop())
        version, needs = _installed(package)
        if version and package not in found:
            found[package] = version
            pending += needs
    return dict(sorted(found.items()))
