"""Which TeX this machine has."""

import shutil

NO_TEX = (
    "Neither latexmk nor tectonic was found, so the figures and tables will be made but not the PDF.\n"
    "Install tectonic, or on Debian and Ubuntu: apt install latexmk texlive-latex-recommended lmodern"
)


def tex_engine() -> str | None:
    return next((name for name in ("latexmk", "tectonic") if shutil.which(name)), None)
