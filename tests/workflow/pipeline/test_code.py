"""Which edits change a digest of code, on a project small enough to read."""

from itertools import count

import pytest

from paperwright import paths
from paperwright.pipeline import code, memory, sources
from paperwright.pipeline.sources import Roots, Sources

TOOLS = '''
from .deep import DEPTH

DATA = "data.csv"

def used(x: Hint) -> int:
    """A docstring."""
    if x == "one two three":
        raise ValueError(f"bad {x}")
    warnings.warn("careful")
    complain(f"the value {x} is too large")
    return DEPTH * x + 12  # a comment
'''
FILES = {
    "coupled_mcmc/__init__.py": '__version__ = "1"',
    "coupled_mcmc/__init__.pyi": "from . import inner as inner\nfrom .tools import used as used\n"
    "from .other import unused as unused",
    "coupled_mcmc/inner/__init__.py": "from coupled_mcmc.inner.outer import used",
    "coupled_mcmc/inner/outer.py": "from coupled_mcmc.tools import used",
    "coupled_mcmc/tools.py": TOOLS,
    "coupled_mcmc/deep.py": "DEPTH = 2",
    "coupled_mcmc/other.py": "def unused(): return 13",
    "coupled_mcmc/data.csv": "1,2,3",
}
JOBS = [
    "from coupled_mcmc.tools import used\ndef job(): return used(1)",
    "from coupled_mcmc.tools import used as other\ndef job(): return other(1)",
    "from coupled_mcmc.tools import *\ndef job(): return used(1)",
    "from coupled_mcmc import used\ndef job(): return used(1)",
    "from coupled_mcmc import tools\ndef job(): return tools.used(1)",
    "import coupled_mcmc as cm\ndef job(): return cm.used(1)",
    "import coupled_mcmc as cm\ndef job(): return cm.inner.used(1)",
    "import coupled_mcmc.tools\ndef job(): return coupled_mcmc.tools.used(1)",
    "def job():\n from coupled_mcmc.tools import used\n return used(1)",
]
INDIRECT = "import coupled_mcmc as cm\ndef job(name): return getattr(cm, name)(1)"


@pytest.fixture
def reruns(tmp_path, monkeypatch):
    folders = (tmp_path / str(number) for number in count())

    def forget():
        code.public_names.cache_clear()
        sources.forget_files()

    def digests(files):
        root = next(folders)
        for name, text in files.items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_text(text)
        for module in paths, sources:
            monkeypatch.setattr(module, "ROOT", root)
        monkeypatch.setitem(paths.OURS, "coupled_mcmc", root / "coupled_mcmc")
        forget()
        return Sources(Roots(["workflow/own.py"])).recipe()

    def reruns(job, old, new):
        files = FILES | {"workflow/own.py": job}
        assert sum(text.count(old) for text in files.values()) == 1
        return digests(files) != digests({name: text.replace(old, new) for name, text in files.items()})

    yield reruns
    forget()


@pytest.mark.parametrize("job", [*JOBS, INDIRECT])
def test_what_a_job_may_run_or_read_is_in_its_key(reruns, job):
    for edit in ("12", "21"), ("= 2", "= 3"), ("1,2,3", "1,2,4"), ("two three", "two four"), ("Value", "Key"):
        assert reruns(job, *edit), edit


@pytest.mark.parametrize("job", JOBS)
def test_words_and_modules_that_it_does_not_use_are_not(reruns, job):
    words = [
        ("A docstring", "Words"),
        ("a comment", "words"),
        ("bad {x}", "{x} is wrong"),
        ("careful", "mind"),
    ]
    words += [("is too large", "must be smaller"), (" -> int", ""), (" * ", "*"), ('= "1"', '= "2"')]
    for edit in *words, ("13", "31"):
        assert not reruns(job, *edit), edit


def test_annotating_a_variable_changes_nothing_unless_it_makes_a_field(reruns):
    job = "TOP = 5\nclass Own:\n field = 6\ndef job():\n local = 7\n return local"
    for edit in ("TOP =", "TOP: int ="), ("local =", "local: int ="), ("local =", "local: int\n local ="):
        assert not reruns(job, *edit), edit
    assert reruns(job, "field =", "field: int =")
    assert reruns(job.replace("local =", "local: int ="), "7", "8")


def test_a_job_that_passes_the_library_around_depends_on_all_of_it(reruns):
    assert reruns(INDIRECT, "13", "31")


def test_the_workflows_own_words_may_be_results(reruns):
    assert reruns('def job(): return {"label": "a rather long label"}', "rather", "very")


def test_no_experiment_of_the_paper_depends_on_the_warm_up():
    """So that the warm-up can be improved without making hours of simulation stale."""
    files = paths.ROOT.glob("workflow/sections/*/experiments/*.py")
    digests = Sources(Roots([str(path.relative_to(paths.ROOT)) for path in files])).code
    assert "coupled_mcmc.estimators.means" in digests
    assert [name for name in digests if name.startswith("coupled_mcmc.warm_up")] == []


def test_the_order_of_imports_matters_only_where_it_can(reruns):
    one, other = "from coupled_mcmc.deep import {}\n", "from coupled_mcmc.other import {}\n"
    for names, matters in (["*", "*"], True), (["a", "a"], True), (["a", "b"], False):
        first, second = one.format(names[0]), other.format(names[1])
        assert reruns(first + second, first + second, second + first) == matters


def test_a_remembered_module_is_read_again_if_it_or_its_reader_changed_or_its_file_was_cut(
    tmp_path, monkeypatch
):
    def imports(source):
        return code.read_module.__wrapped__(source, "own.py", "").imports

    monkeypatch.setattr(memory, "FOLDER", tmp_path)
    assert imports(b"import one") == ["one"]
    (stored,) = tmp_path.iterdir()
    stored.write_text(stored.read_text().replace("one", "kept"))
    assert imports(b"import one") == ["kept"]
    assert imports(b"import two") == ["two"]
    with monkeypatch.context() as patch:
        patch.setattr(code, "_READER_VERSION", "another")
        assert imports(b"import one") == ["one"]
    stored.write_text(stored.read_text()[:-1])
    assert imports(b"import one") == ["one"]
