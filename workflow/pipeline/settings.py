"""Merge the settings, and refuse bad ones before any job starts."""

import difflib
import math
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from workflow.paths import ROOT
from workflow.pipeline.schema import conflicts, settings_schema

Settings = dict[str, Any]


class SettingsError(ValueError):
    pass


class _Loader(yaml.CSafeLoader if yaml.__with_libyaml__ else yaml.SafeLoader):  # type: ignore[misc]
    """YAML lets the last of two equal keys win, which would silently drop a setting."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if key.value in seen:
                raise SettingsError(f"line {key.start_mark.line + 1}: the key {key.value!r} appears twice")
            seen.add(key.value)
        return super().construct_mapping(node, deep)


def parse_yaml(text: str, source: object) -> Any:
    try:
        return yaml.load(text, _Loader)
    except (SettingsError, yaml.YAMLError) as error:
        raise SettingsError(f"{source}: {error}") from None


def read_yaml(path: Path) -> Any:
    return parse_yaml(path.read_text(encoding="utf-8-sig"), path) or {}


def _merge(base: Any, changes: Any) -> Any:
    if not (isinstance(base, dict) and isinstance(changes, dict)):
        return changes
    return base | {key: _merge(base.get(key), value) for key, value in changes.items()}


def as_number(value: Any) -> float | None:
    """YAML leaves 1e-5 and 1.5e6 as text, and Snakemake does so with every nested value."""
    try:
        number = float(value.replace(".inf", "inf") if isinstance(value, str) else value)
    except (TypeError, ValueError):
        return None
    return None if isinstance(value, bool) or math.isnan(number) else number


def _coerce(value: Any, schema: Settings) -> Any:
    """Give each value the type that the schema names, so that 1, 1.0 and "1" are one setting."""
    kinds = schema.get("type", [])
    if isinstance(value, dict):
        return {key: _coerce(item, schema.get("properties", {}).get(key, {})) for key, item in value.items()}
    if isinstance(value, list):
        return [_coerce(item, schema.get("items") or schema.get("prefixItems", [{}])[0]) for item in value]
    if "null" in kinds and value in ("null", "None", ""):
        return None
    if "integer" in kinds and str(value).isdecimal():
        return int(value)  # exact, however large
    if (number := as_number(value)) is not None and ("integer" in kinds or "number" in kinds):
        return int(number) if "integer" in kinds and number.is_integer() else number
    return str(value) if isinstance(value, float) and math.isnan(value) else value


def _schema_problems(settings: Settings, schema: Settings) -> Iterator[str]:
    for error in jsonschema.Draft202012Validator(schema).iter_errors(settings):
        path = [str(part) for part in error.absolute_path]
        if error.validator != "additionalProperties":
            yield f"{'.'.join(path)}: {error.message}"
            continue
        known = list(error.schema["properties"])
        for key in map(str, error.instance.keys() - known):
            close = difflib.get_close_matches(key, known, n=1)
            hint = f"did you mean {close[0]}?" if close else f"the keys here are {', '.join(known)}"
            yield f"{'.'.join([*path, key])}: unknown key; {hint}"


def _missing(settings: Any, schema: Settings, path: str = "") -> Iterator[str]:
    for key, inner in schema.get("properties", {}).items():
        if key in settings:
            yield from _missing(settings[key], inner, f"{path}{key}.")
        else:
            yield f"{path}{key}: missing from config/config.yaml"


def scales() -> dict[str, Settings | None]:
    return read_yaml(ROOT / "config/scales.yaml")


def load(changes: Settings, user_files: Iterable[Path] = (), assignments: Iterable[str] = ()) -> Settings:
    """config.yaml, then the scale, then `changes`.

    Snakemake has already merged `user_files` and `assignments` into `changes`; they are read again
    here only to find duplicate keys.
    """
    for path in user_files:
        read_yaml(Path(path))
    for assignment in assignments:
        if assignment.partition("=")[2].startswith("{"):
            parse_yaml(assignment.partition("=")[2], f"--config {assignment}")
    base, known = read_yaml(ROOT / "config/config.yaml"), scales()
    scale = changes.get("scale", base.get("scale"))
    if not isinstance(scale, str) or scale not in known:
        raise SettingsError(f"scale: {scale!r} is unknown; the scales are {', '.join(known)}")
    schema = settings_schema()
    settings = _coerce(_merge(_merge(base, known[scale] or {}), changes), schema)
    # Each stage may assume that the ones before it found nothing.
    stages = (
        _schema_problems(settings, schema),
        _missing(settings, schema),
        conflicts(settings),
    )
    for stage in stages:
        if problems := sorted(stage):
            raise SettingsError("\n".join(problems))
    return settings
