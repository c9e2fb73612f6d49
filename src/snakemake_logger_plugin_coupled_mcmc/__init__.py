"""Snakemake's logger `coupled-mcmc`: progress and the time left, in place of a paragraph for each job.

Warnings and errors are shown whole. With -p, --verbose or --quiet, so is all that Snakemake would show.
"""

import logging
import re
import sys
import time
from collections import Counter
from datetime import timedelta
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

_ROUTINE = re.compile(
    r"Using (shell|workflow specific)|Config file .* is extended|Assuming unrestricted|Building DAG"
    r"|Select jobs|Provided (cores|remote)|Rules claiming|host: |Touching output"
    r"|Reasons:|    .*:$|        \S|    \(check individual"
    r"|Job \d+ has been submitted|Conda environments: ignored|Complete log|\s*$|None$"
)
_LONGEST_TABLE = 12  # rules; more are counted by their kind
_OTHER_JOB = 0.2  # seconds, for one whose cost the workflow has not given
_LINES, _PAUSE = 10, 5.0  # in a log, at most so many reports of progress, and so many seconds apart


class LogHandler(LogHandlerBase):
    writes_to_stream, writes_to_file = True, False
    has_filter = has_formatter = needs_rulegraph = False  # so Snakemake attaches its own filter and formatter

    def __post_init__(self) -> None:
        given: Any = self.common_settings
        self._is_whole = bool(given.printshellcmds or given.verbose or given.debug_dag or given.quiet)
        self._stream = sys.stdout if given.stdout else sys.stderr
        self._costs: dict[str, float] = {}  # in seconds, by output
        self._running: dict[int, float] = {}
        self._done = self._reported = 0.0  # the cost of the finished jobs; and their share at the last report
        self._began = self._reported_at = time.monotonic()
        self._has_table = self._is_mid_line = False

    def _write(self, text: str, stays: bool = True) -> None:
        self._stream.write("\r\x1b[K" * self._is_mid_line + text + "\n" * stays)
        self._stream.flush()
        self._is_mid_line = not stays

    def _show_jobs(self, record: Any) -> None:
        counts = {rule: count for rule, count in record.stats.items() if rule not in ("total", "mark")}
        if len(counts) <= _LONGEST_TABLE:
            self._write(self.format(record).rstrip())
            return
        kinds: Counter[str] = Counter()
        for rule, count in counts.items():
            kind = next((each for each in ("simulate", "summarise") if rule.startswith(each)), "other")
            kinds[kind] += count
        listed = ", ".join(f"{count} {kind}" for kind, count in kinds.most_common())
        self._write(f"Jobs: {listed}. Add -p to see each.")

    def _show_progress(self, done: int, total: int) -> None:
        now, left = time.monotonic(), sum(self._costs.values()) + sum(self._running.values())
        share = self._done / (self._done + left + _OTHER_JOB * (total - done)) if done < total else 1.0
        text = f"{done} of {total} jobs done"
        if 0 < share < 1 and self._done > _OTHER_JOB * done:
            text += f", about {timedelta(seconds=round((now - self._began) * (1 - share) / share))} left"
        if self._stream.isatty():
            self._write(text, stays=done == total)
        elif done == total or (share >= self._reported + 1 / _LINES and now >= self._reported_at + _PAUSE):
            self._write(text)
            self._reported, self._reported_at = share, now

    def emit(self, record: Any) -> None:
        event = getattr(record, "event", None)
        if hasattr(record, "costs"):  # the workflow's forecast
            self._costs, self._began = dict(record.costs), time.monotonic()
        if self._is_whole or record.levelno >= logging.WARNING:
            if (text := self.format(record)) not in ("", "None"):
                self._write(text)
        elif event == LogEvent.JOB_INFO:
            cost = sum(self._costs.pop(path, 0) for path in record.output)
            self._running[record.jobid] = cost or _OTHER_JOB
            if record.rule_msg:
                self._write(record.rule_msg)
        elif event == LogEvent.JOB_FINISHED:
            self._done += self._running.pop(record.job_id, 0)
        elif event == LogEvent.PROGRESS:
            self._show_progress(record.done, record.total)
        elif event == LogEvent.RUN_INFO and not self._has_table:  # a dry run gives it twice
            self._has_table = True
            self._show_jobs(record)
        elif event is None and not _ROUTINE.match(record.getMessage()):
            self._write(self.format(record))
