"""A recipe is all that decides a result: its code, settings, data and inputs. Its key is a digest of that."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from workflow.pipeline.syntax import digest

Recipe = dict[str, dict[str, Any]]
_NAMED = 3  # differences, of which a reason gives the first few


def flatten(settings: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in settings.items():
        yield from flatten(value, f"{prefix}{key}.") if isinstance(value, dict) else [(prefix + key, value)]


def key(recipe: Recipe) -> str:
    return digest(json.dumps(recipe, sort_keys=True).encode())


def settings_recipe(settings: dict[str, Any]) -> Recipe:
    flat = dict(flatten(dict(sorted(settings.items()))))
    # Code loops over the keys of inner groups, so their order is that of rows and panels.
    return {
        "settings": flat,
        "order": {"the order of the settings": [each for each in flat if each.count(".") > 1]},
    }


def _short(definition: str) -> str:
    module, _, name = definition.partition(":")
    path = module.split(".")[
        -2 if module.startswith("workflow.sections.") and module.count(".") > 2 else -1 :
    ]
    return f"{'/'.join(path)}.py" if name.startswith("<") else ".".join([*path, name])


def _differing(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[str]:
    """What changed; or failing that, what came or went, which is usually only its consequence."""
    return [name for name in new if name in old and old[name] != new[name]] or sorted(old.keys() ^ new.keys())


def explain(old: Recipe, new: Recipe) -> str | None:
    """Why a result made by the old recipe is out of date."""
    parts = {part: _differing(old.get(part, {}), new.get(part, {})) for part in {**old, **new}}
    names = [*parts.get("settings", []), *parts.get("data", []), *map(_short, parts.get("code", []))]
    names = list(dict.fromkeys(names or [name for part in parts.values() for name in part]))
    if not names:
        return None
    more = f" and {len(names) - _NAMED} more" if len(names) > _NAMED else ""
    return f"{', '.join(names[:_NAMED])}{more} changed"
