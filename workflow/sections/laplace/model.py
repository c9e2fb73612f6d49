"""The sampler that draws from the volatility posterior."""

from __future__ import annotations  # so that importing this file does not load numba

import coupled_mcmc as cm
from workflow.sections.laplace.settings import Settings


def sampler(settings: Settings) -> cm.HugAndHop:
    hop = settings["hop"]
    return cm.HugAndHop(**settings["laplace_sampler"], hop_scale=hop["scale"], hop_ratio=hop["ratio"])
