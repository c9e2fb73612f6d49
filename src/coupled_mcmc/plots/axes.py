"""What all plots share."""

from typing import Any

from matplotlib import pyplot


def new_axes(panels: int = 1) -> Any:
    return pyplot.subplots(1, panels, figsize=(4 * panels, 3), layout="constrained")[1]
