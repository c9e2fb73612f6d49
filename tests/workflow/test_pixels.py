"""Every figure, drawn from the committed summaries, against its baseline image."""

import pytest
from checkout import FIGURES, ROOT

from workflow.drawing.style import STYLE
from workflow.pipeline.draw import run_script


@pytest.mark.parametrize("name", FIGURES)
@pytest.mark.mpl_image_compare(
    style=["default", str(STYLE)], tolerance=0.5, savefig_kwargs={"dpi": 80}, deterministic=True
)
def test_figure(name):
    return run_script(ROOT / f"workflow/notebooks/{name}.py", ROOT / "results/snapshot/summaries")
