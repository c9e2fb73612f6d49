"""Rerun an author's own rule, such as a step in R, when anything that it uses has changed.

Snakemake goes by the dates of declared inputs. That misses a file in a folder, one that only a script names,
and one that was replaced by an older file. So each output of such a rule has a key too.
"""

import glob
import json
import os
import re
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from snakemake.exceptions import IncompleteCheckpointException

from paperwright.pipeline.files import read_json, write_json
from paperwright.pipeline.keys import key, texts_in
from paperwright.pipeline.sources import Roots, Sources

_KEYS = Path("results/steps.json")  # the key that each output was made with
_WILDCARD = re.compile(r"\{.*?\}+")


def patterns_of(files: Iterable[Any]) -> list[str]:
    """With * for each wildcard."""
    return [_WILDCARD.sub("*", os.path.relpath(each)) for each in files if isinstance(each, str)]


class Steps:
    """`products` holds patterns for all that rules make, which Snakemake itself keeps up to date."""

    def __init__(self, rules: list[Any], products: list[str]) -> None:
        self._rules, self._made = rules, Roots([], products=products)
        self._logs = [each for rule in rules for each in patterns_of([*rule.log, rule.benchmark])]
        self._keys: dict[str, str] = read_json(_KEYS) if _KEYS.exists() else {}
        self._begun: dict[Any, str] = {}  # the key of each job of this run, from before it ran

    def _key(self, rule: Any, wildcards: dict[str, str]) -> str:
        inputs = [*map(str, rule.expand_input(wildcards)[0])]
        if isinstance(rule.script, str):
            inputs.append(os.path.relpath(Path(rule.basedir.get_path_or_uri(secret_free=True), rule.script)))
        written = json.dumps([*rule.params], default=lambda each: str(each) if isinstance(each, Path) else "")
        params = json.loads(written)
        code = rule.shellcmd or ("" if rule.script else rule.run_func_src or "")
        texts = [_WILDCARD.sub("*", each) for each in [code, *texts_in(params)]]
        given = [each for each in inputs if not self._made.is_product(Path(each))]
        sources = Sources(Roots([], texts, given, products=[*self._made.products, *self._logs]))
        declared = Roots([], products=patterns_of([*inputs, *rule.output]))
        for name in (os.path.relpath(each) for each in sources.names if each.is_file()):
            if self._made.is_product(Path(name)) and not declared.is_product(Path(name)):
                sys.exit(
                    f'The rule {rule.name} reads a file that another makes. Add to its input:\n    "{name}",'
                )
        return key([code, params, inputs, sources.recipe()])

    def outdated(self) -> list[str]:
        """The outputs that were made with another key. One that has no record is taken as it is."""
        found = []
        for rule in self._rules:
            for path in (each for pattern in patterns_of(rule.output) for each in glob.glob(pattern)):  # noqa: PTH207
                try:
                    now = self._key(rule, rule.get_wildcards(path)) if rule.is_producer(path) else None
                except IncompleteCheckpointException:
                    continue
                found += [path] * bool(now and self._keys.setdefault(path, now) != now)
        return found

    def begin(self, jobs: Iterable[Any]) -> None:
        own = (job for job in jobs if job.rule in self._rules)
        self._begun = {job: self._key(job.rule, job.wildcards_dict) for job in own}
        self._record(dict.fromkeys(self._begun, "unfinished"))  # a killed run does not come to `end`

    def end(self, finished: Iterable[Any]) -> None:
        self._record({job: self._begun[job] for job in self._begun.keys() & finished})

    def _record(self, keys: dict[Any, str]) -> None:
        self._keys |= {os.path.relpath(path): keys[job] for job in keys for path in job.output}
        if self._keys:
            write_json(_KEYS, self._keys)
