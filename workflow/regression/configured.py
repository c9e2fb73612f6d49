"""What the files in config/ say, which a smoke run alone would not show."""

from functools import cache
from typing import Any

from workflow.paths import ROOT
from workflow.pipeline.keys import flatten
from workflow.pipeline.settings import load, read_yaml, scales

_NO_EFFECT = "scale", "shard_size"
_WORDING = "claim", "explanation", "words", "unchecked"  # claims.csv and the paper's definitions hold these


@cache
def configured() -> dict[str, Any]:
    """Each scale's settings and each claim's rule, with dotted keys."""

    def without(keys: tuple[str, ...], nested: dict[str, Any]) -> dict[str, Any]:
        return {key: value for key, value in flatten(nested) if key.rpartition(".")[2] not in keys}

    return {
        "scales": {scale: without(_NO_EFFECT, load({"scale": scale})) for scale in scales()},
        "rules": without(_WORDING, read_yaml(ROOT / "config/claims.yaml")),
    }
