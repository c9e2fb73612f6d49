"""Seconds from a PyMC model to its summary in a new process, on one core, with empty caches and with full.

python benchmarks/first_answer.py FOLDER [NAME ...]

FOLDER is a copy of posteriordb, and nutpie must be installed. Importing PyMC is left out of the times.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from nuts_models import build
from posteriordb import parser_with_folder

import coupled_mcmc as cm


def with_pairs(model: Any) -> None:
    cm.posterior(cm.from_pymc(model), precision=0.01, seed=1, workers=1).summary()


def with_nuts(model: Any) -> None:
    """With its default of 1,000 draws, which is less precise."""
    import arviz as az
    import nutpie

    trace = nutpie.sample(nutpie.compile_pymc_model(model), chains=4, cores=1, seed=1, progress_bar=False)
    az.summary(trace, kind="stats")


SAMPLERS = {"ours": with_pairs, "nutpie": with_nuts}


def in_new_process(folder: Path, name: str, sampler: str, library_cache: str, model_cache: str) -> str:
    caches = {"COUPLED_MCMC_CACHE": library_cache, "PYTENSOR_FLAGS": f"base_compiledir={model_cache}"}
    command = [sys.executable, __file__, str(folder.parent), name, "--once", sampler]
    environment = os.environ | caches | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    return subprocess.run(
        command, env=environment, stdout=subprocess.PIPE, text=True, check=True
    ).stdout.strip()


def main() -> None:
    parser = parser_with_folder(__doc__)
    parser.add_argument("names", nargs="*", default=["eight_schools", "rats", "radon"])
    parser.add_argument("--once", choices=SAMPLERS, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.once:
        model, began = build(arguments.folder, arguments.names[0]), time.perf_counter()
        SAMPLERS[arguments.once](model)
        print(f"{time.perf_counter() - began:.1f}")
        return
    print("| Model | Ours: first use | New model | Same model | nutpie: new model | Same model |")
    print("|---" * 6 + "|")
    for name in arguments.names:
        with tempfile.TemporaryDirectory() as caches:
            runs = [("ours", "a"), ("ours", "b"), ("ours", "b"), ("nutpie", "c"), ("nutpie", "c")]
            times = [
                in_new_process(arguments.folder, name, sampler, f"{caches}/library", f"{caches}/{cache}")
                for sampler, cache in runs
            ]
        print(f"| {name} | {' | '.join(times)} |", flush=True)


if __name__ == "__main__":
    main()
