"""Load the settings, and refuse bad ones before any job starts.

A block has the type that a section's settings.py gives it, and otherwise that of its values in config/.
"""

import importlib
import re
from collections.abc import Iterator
from functools import cache
from types import ModuleType
from typing import Any

from pydantic import TypeAdapter
from typing_extensions import TypedDict

from paperwright.fields import Common, Sharded
from paperwright.paths import RESERVED, ROOT
from paperwright.pipeline.files import UserError
from paperwright.pipeline.schema import as_number, coerce, schema_problems
from paperwright.pipeline.settings import Settings, configured_at, merge, read_yaml, scales

# Settings that concern only the PDF, with the values that stand in where config/config.yaml has none.
ABOUT: Settings = dict(title="", authors=[], repository=None, anonymous=False, commands=True, numbers="")


def _typed_sections() -> list[ModuleType]:
    """Those with a settings.py, and with values for every block that it names."""
    folders = sorted(path.parent.name for path in ROOT.glob("workflow/sections/*/settings.py"))
    modules = (importlib.import_module(f"workflow.sections.{name}.settings") for name in folders)
    return [each for each in modules if each.Settings.__annotations__.keys() <= configured_at("full").keys()]


def _tightened(schema: Any, definitions: dict[str, Any]) -> Any:
    """Without references or alternatives, and refusing unknown keys and repeated items."""
    if isinstance(schema, list):
        return [_tightened(item, definitions) for item in schema]
    if not isinstance(schema, dict):
        return schema
    if "$ref" in schema:
        return _tightened(definitions[schema["$ref"].rpartition("/")[2]], definitions)
    schema = {key: _tightened(value, definitions) for key, value in schema.items()}
    if options := schema.pop("anyOf", None):
        limits = {key: value for option in options for key, value in option.items()}
        schema |= limits | {"type": [option["type"] for option in options]}
    if schema.get("type") == "object":
        schema["additionalProperties"] = False
    if "items" in schema:
        schema["uniqueItems"] = True
    return schema


def _declared(types: dict[str, Any]) -> dict[str, Any]:
    schema = TypeAdapter(TypedDict("Settings", types)).json_schema()  # type: ignore[operator]
    return _tightened(schema, schema.pop("$defs", {}))["properties"]


_SHARDED = _declared(Sharded.__annotations__)


def _inferred(value: Any) -> dict[str, Any]:
    if isinstance(value, dict):
        properties = {key: _inferred(item) for key, item in value.items()}
        properties |= _SHARDED if "replicates" in value else {}
        return {"type": "object", "properties": properties, "additionalProperties": False}
    if isinstance(value, list):
        return {"type": "array", "items": _inferred(value[0]) if value else {}}
    if as_number(value) is not None:
        return {"type": ["integer", "number"]}
    return {} if value is None else {"type": "boolean" if isinstance(value, bool) else "string"}


@cache
def _schema() -> dict[str, Any]:
    types = {"name": str | None, "title": str, "repository": str | None, "anonymous": bool}
    types |= {"commands": bool, "numbers": str}
    types |= Common.__annotations__
    for module in _typed_sections():
        types |= module.Settings.__annotations__
    schema, declared = _inferred(configured_at("full")), _declared(types)
    for name, block in declared.items():  # a key that was added to a typed block needs no type
        schema["properties"][name] = _with_further_keys(block, schema["properties"].get(name, {}))
    schema["properties"]["authors"] = {"type": "array", "items": {"type": "string"}}  # two may share a name
    return schema


def _with_further_keys(declared: dict[str, Any], inferred: dict[str, Any]) -> dict[str, Any]:
    if "properties" not in declared:
        return declared
    further = inferred.get("properties", {})
    own = declared["properties"]
    known = {key: _with_further_keys(own[key], further.get(key, {})) for key in own}
    return declared | {"properties": further | known}


def _conflicts(settings: Settings) -> Iterator[str]:
    """What is wrong with settings that each have the right type."""
    if (name := settings.get("name")) is not None:
        if not re.fullmatch(r"\w[\w.-]*", name):
            yield f"name: {name!r} names a folder, so use only letters, digits, '_', '.' and '-'"
        elif name in (*RESERVED, *scales()) and name != settings["scale"]:
            yield f"name: the workflow has its own use for {name!r}; choose another"
    address = settings.get("repository")
    if address and not re.fullmatch(r"https?://[\w.-]+(:\d+)?/[\w./~-]+", address, re.A):
        yield f"repository: {address!r} must be a public web address, such as https://github.com/OWNER/NAME"
    for module in _typed_sections():
        if hasattr(module, "conflicts"):
            yield from module.conflicts(settings)


def load(changes: Settings) -> Settings:
    """The files in config/, and then `changes`."""
    scale = changes.get("scale", read_yaml(ROOT / "config/config.yaml").get("scale"))
    settings = merge(configured_at(scale), changes)
    if isinstance(settings.get("name"), int | float):  # as Snakemake reads name=2
        settings["name"] = str(settings["name"])
    settings = coerce(settings, _schema())
    if problems := sorted(schema_problems(settings, _schema())) or sorted(_conflicts(settings)):
        raise UserError("\n".join(problems))
    return settings
