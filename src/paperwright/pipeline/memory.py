"""A cache on disk for what every command and job needs, such as parsed modules. It is safe to delete."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

FOLDER = Path(".snakemake/paperwright").absolute()


def remembered(compute: Callable[[], Any], *inputs: Any) -> Any:
    """Return `compute()`, which must be JSON. `inputs` must hold all that decides it."""
    path = FOLDER / hashlib.sha256(repr(inputs).encode()).hexdigest()
    with suppress(OSError, ValueError):  # a file that was cut short is not JSON
        return json.loads(path.read_bytes())
    value = compute()
    with suppress(OSError):
        FOLDER.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(value))
    return value
