"""The schema of the settings, which follows from each section's settings.py."""

import importlib
from collections.abc import Iterator
from functools import cache
from types import ModuleType
from typing import Any

from pydantic import TypeAdapter
from typing_extensions import TypedDict

from workflow.paths import ROOT


def _modules() -> list[ModuleType]:
    folders = sorted(path.parent.name for path in ROOT.glob("workflow/sections/*/settings.py"))
    return [importlib.import_module(f"workflow.sections.{name}.settings") for name in folders]


def _tightened(schema: Any, definitions: dict[str, Any]) -> Any:
    """Without references or alternatives, and refusing unknown keys and repeated items."""
    if isinstance(schema, list):
        return [_tightened(item, definitions) for item in schema]
    if not isinstance(schema, dict):
        return schema
    if "$ref" in schema:
        return _tightened(definitions[schema["$ref"].rpartition("/")[2]], definitions)
    schema = {key: _tightened(value, definitions) for key, value in schema.items() if key != "required"}
    if options := schema.pop("anyOf", None):
        limits = {key: value for option in options for key, value in option.items()}
        schema |= limits | {"type": [option["type"] for option in options]}
    if schema.get("type") == "object":
        schema["additionalProperties"] = False
    if "items" in schema:
        schema["uniqueItems"] = True
    return schema


@cache
def settings_schema() -> dict[str, Any]:
    blocks = {name: kind for module in _modules() for name, kind in module.Settings.__annotations__.items()}
    schema = TypeAdapter(TypedDict("Settings", blocks)).json_schema()  # type: ignore[operator]
    return _tightened(schema, schema.pop("$defs"))


def conflicts(settings: dict[str, Any]) -> Iterator[str]:
    """What is wrong with settings that are each valid alone."""
    for module in _modules():
        if hasattr(module, "conflicts"):
            yield from module.conflicts(settings)
