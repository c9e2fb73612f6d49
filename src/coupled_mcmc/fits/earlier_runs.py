"""`load` and `merge`."""

from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path

from coupled_mcmc.engine.initial import Initial
from coupled_mcmc.engine.setup import Setup
from coupled_mcmc.findings import announce
from coupled_mcmc.fits import storage
from coupled_mcmc.fits.growth import attach
from coupled_mcmc.fits.record import identity
from coupled_mcmc.fits.result import Posterior
from coupled_mcmc.front_ends.pooled import DataSets, pooled
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.targets.base import BaseTarget


def load(
    path: str | PathLike[str],
    target: BaseTarget | None = None,
    kernel: Kernel | Setup | None = None,
    initial: Initial | None = None,
    *,
    data: DataSets | None = None,
) -> Posterior:
    """Read a result of `posterior` that was saved, or a checkpoint. Reading it runs no code from the file.

    Parameters
    ----------
    path
        The Parquet file that `Posterior.save` or `posterior(checkpoint=...)` wrote.
    target, kernel, initial, data
        The arguments of the original run, which a file cannot always hold. None is needed for a summary. With
        `target`, `to_arviz` includes the model's data. `extend` needs `target` and any `data`, and also
        `kernel` and `initial` if they contain functions of your own.

    Returns
    -------
    Posterior
        The fit, with every number as it was saved.

    Examples
    --------
    >>> import tempfile
    >>> target = cm.Gaussian([3.0], [4.0])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     cm.posterior(target, replicates=50, seed=1).save(f"{folder}/fit.parquet")
    ...     fit = cm.load(f"{folder}/fit.parquet", target)
    >>> fit.seed, fit.extend(30).replicates
    (1, 80)
    """
    record = storage.read(Path(path))
    if not record.outcomes:
        raise ValueError(f"{path} holds no pairs yet; pass it to posterior as the checkpoint, to go on")
    target = pooled(target, data)
    if not (target is None and kernel is None and initial is None):
        attach(record, target, kernel, initial, str(path))
    return Posterior(record)


def merge(fits: Iterable[Posterior]) -> Posterior:
    """Combine results of `posterior` for one target, such as runs on several machines.

    Each pair of chains gives an unbiased estimate, whatever its kernel, so all the pairs are simply averaged.

    Parameters
    ----------
    fits
        A list of results of `posterior` or `load`, with different seeds.

    Returns
    -------
    Posterior
        A new fit, which holds the pairs of all the runs.

    Raises
    ------
    ValueError
        If two runs have the same seed, if their targets differ, or if their means disagree.

    Examples
    --------
    >>> target = cm.Gaussian([3.0], [4.0])
    >>> cm.merge([cm.posterior(target, replicates=50, seed=seed) for seed in (1, 2)]).replicates
    100
    """
    listed = list(fits) if isinstance(fits, Iterable) else []
    if not listed or not all(isinstance(fit, Posterior) for fit in listed):
        raise TypeError("fits must be a list of one or more results of posterior or load")
    records = [fit._record for fit in listed]
    known = next((at for at, each in enumerate(records) if each.target), 0)  # a target at hand tells most
    owners: dict[tuple[int, ...], int] = {}
    for index, record in enumerate(records):
        if index != known:
            subject = f"fits {min(known, index)} and {max(known, index)} are of different targets"
            records[known].check_same_target(record, subject)
        for seed in (identity(each.plan.seed) for each in record.sets):
            if owners.setdefault(seed, index) != index:
                raise ValueError(
                    f"fits {owners[seed]} and {index} share a seed, so the same pairs would "
                    "count twice; keep the larger, or run one again with another seed"
                )
    merged = replace(records[0], sets=[replace(pairs) for record in records for pairs in record.sets])
    for finding in merged.doubts:
        if finding.kind == "runs_disagree":
            raise ValueError(finding.text)
    announce(merged.doubts)
    return Posterior(merged)
