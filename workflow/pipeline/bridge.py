"""Between the steps and Snakemake: tell it what is out of date, and show what it does."""

import logging
import os
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from snakemake.io import ancient
from snakemake.logging import get_event, logger
from snakemake_interface_logger_plugins.common import LogEvent

from workflow.pipeline.forecast import forecast
from workflow.pipeline.freshness import Freshness
from workflow.pipeline.launch import start_servers
from workflow.pipeline.progress import Progress
from workflow.pipeline.step import Step
from workflow.pipeline.steps import Steps

_LOG_LINES = 15
_DEFAULT_RATE = 100, 1  # Snakemake's limit on starting jobs: so many in so many seconds
_KEPT = (
    "Nothing to be done",
    "This was a dry-run",
    "Terminating",
    "Cancelling",
    "Will exit",
    "Waiting at most",
)
_CHATTER = "Building DAG", "Assuming unrestricted", "Using shell"
_REPLACED = "RuleException", "WorkflowError:\nAt least one job", "Exiting because", "Shutting down"


def _log_end(path: str) -> str:
    lines = Path(path).read_text(errors="replace").splitlines() if Path(path).exists() else ["(no log)"]
    return "\n".join([f"The end of {path}:", *(f"  {line}" for line in lines[-_LOG_LINES:])])


def _drop_default_rate_limit(workflow: Any) -> None:
    """While any limit is set, each finished job leaves a timer that wakes the scheduler every second.

    Fifty shards into a sweep, that took a sixth of a core. Local jobs never near the default limit.
    """
    limit = workflow.scheduling_settings.max_jobs_per_timespan
    if limit and (limit.max_jobs, limit.timespan) == _DEFAULT_RATE:
        workflow.scheduler.job_rate_limiter = None


class Bridge:
    """As a filter on Snakemake's console. Its own full log, under .snakemake/log, stays as it is."""

    def __init__(self, workflow: Any, steps: Steps) -> None:
        self._workflow, self._steps, self._freshness = workflow, steps, Freshness(steps, self._is_forced)
        self._commands: dict[str, Step] = {}  # steps without outputs, by rule
        self._due: dict[int, Step] = {}
        self._progress: Progress | None = None
        self._announced = False
        self._forced: set[str] | None = None
        asked = workflow.output_settings
        self._stream = sys.stdout if asked.stdout else sys.stderr
        self._is_ours = not (asked.verbose or asked.printshellcmds or asked.quiet or asked.debug_dag)
        if workflow.is_main_process:
            for handler in logger.handlers:
                if handler.name == "DefaultStreamHandler":
                    handler.addFilter(self)

    def _is_forced(self, step: Step) -> bool:
        dag = self._workflow.dag
        if self._forced is None:  # before `inputs` adds to them
            self._forced = {*map(str, dag.forcefiles), *(rule.name for rule in dag.forcerules)}
        return self._workflow.dag_settings.forceall or not self._forced.isdisjoint([step.rule, *step.outputs])

    def inputs(self, make: Callable[[Any], Step]) -> Callable[[Any], list[str]]:
        """A rule's input function. Snakemake ignores the inputs' age, and redoes what we find out of date."""

        def function(wildcards: Any) -> list[str]:
            step, is_main = make(wildcards), self._workflow.is_main_process
            if not step.outputs:
                self._commands[step.rule] = step
                return list(step.inputs)  # a command always runs, so it has no use for ancient inputs
            if is_main and self._freshness.reason(step):
                self._workflow.dag.forcefiles.update(step.outputs)  # as --forcerun would
            # Snakemake would also skip a job whose ancient input is being remade, even a forced job.
            due = filter(self._freshness.may_run, self._freshness.upstream(step)) if is_main else ()
            remade = {path for each in due for path in each.outputs}
            return [path if path in remade else ancient(path) for path in step.inputs]

        return function

    def job(self, wildcards: Any, output: Any) -> str:
        """A rule's parameter: what to pass to the shell's `job`."""
        return self._steps.producers[output[0]].command()

    def command(self, rule: str) -> Callable[[Any], str]:
        return lambda wildcards: self._commands[rule].command()

    def _step(self, job: Any) -> Step | None:
        return self._steps.producers.get(job.output[0]) if job.output else self._commands.get(job.rule.name)

    def _announce(self) -> None:
        dag, self._announced = self._workflow.dag, True
        self._due = {dag.jobid(job): step for job in dag.needrun_jobs() if (step := self._step(job))}
        order = list(self._steps.producers.values())
        due = sorted(self._due.values(), key=lambda step: order.index(step) if step.outputs else len(order))
        kept = [
            step for job in dag.jobs if (step := self._step(job)) and step.outputs and not dag.needrun(job)
        ]
        lines = list(self._freshness.other_versions(kept))
        available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        limit = self._workflow.resource_settings
        cores = min(limit.cores or 1, available) if self._workflow.local_exec and not limit.nodes else None
        if due:
            lines += forecast(due, self._freshness, cores)
        for line in lines:
            print(line, file=self._stream, flush=True)
        if due and cores and not self._workflow.dryrun:
            _drop_default_rate_limit(self._workflow)
            start_servers(due)
        if due and self._is_ours and not self._workflow.dryrun:
            self._progress = Progress(due, cores or limit.nodes or 1, self._stream)

    def filter(self, record: Any) -> bool:
        """Whether Snakemake should print this record itself."""
        event, text = get_event(record), str(record.msg)
        is_first = not self._announced and (event == LogEvent.RUN_INFO or text.startswith(_KEPT[0]))
        if is_first:
            self._announce()
        if not self._is_ours:
            return True
        if event == LogEvent.RUN_INFO:
            return is_first and self._workflow.dryrun
        step = self._due.get(getattr(record, "jobid", getattr(record, "job_id", -1)))
        if self._progress and step and event == LogEvent.JOB_INFO:
            self._progress.start(step)
        elif self._progress and step and event in (LogEvent.JOB_FINISHED, LogEvent.JOB_ERROR):
            self._progress.finish(step)
            if event == LogEvent.JOB_ERROR and record.log:
                self._progress.write("\n".join([f"Failed: {step.message}", *map(_log_end, record.log)]))
        elif record.levelno > logging.INFO or text.startswith(_KEPT):
            if self._progress is None or event == LogEvent.JOB_ERROR:
                return True
            if not text.startswith(_REPLACED):
                self._progress.write(text)
        else:  # a command that runs no jobs, such as --report, speaks for itself
            return not self._announced and event is None and not text.startswith(_CHATTER)
        return False

    def close(self) -> None:
        if self._progress:
            self._progress.close()
        for thread in threading.enumerate():
            if isinstance(
                thread, threading.Timer
            ):  # the scheduler's, which would hold up the exit by a second
                thread.cancel()
