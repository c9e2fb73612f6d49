import os

import pytest
from checkout import Checkout
from filelock import FileLock

AWKWARD_NAME = "thèse de Zoë"


@pytest.fixture(scope="session")
def smoke(tmp_path_factory):
    """One whole run at smoke scale and one check_figures, shared by all workers. Tests only read it."""
    base = tmp_path_factory.getbasetemp()
    base = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    path = base / AWKWARD_NAME
    with FileLock(base / "smoke.lock"):
        if not path.exists():
            checkout = Checkout(path)
            output = checkout.snakemake()
            (base / "check.log").write_text(checkout.snakemake("check_figures", succeed=None))
            (base / "smoke.log").write_text(output)
    assert (base / "smoke.log").exists(), "the smoke run failed; the first failing test has its output"
    checkout = Checkout.at(path)
    checkout.output = (base / "smoke.log").read_text()
    checkout.check_output = (base / "check.log").read_text()
    return checkout


@pytest.fixture
def finished(smoke, tmp_path):
    """A copy of that run, to change."""
    return Checkout(tmp_path / AWKWARD_NAME, smoke)


@pytest.fixture
def checked(finished):
    """A copy whose references are its own results, so that a regressed figure fails only one test."""
    finished.snakemake("accept_figures")
    return finished


@pytest.fixture
def fresh(tmp_path):
    return Checkout(tmp_path / AWKWARD_NAME)
