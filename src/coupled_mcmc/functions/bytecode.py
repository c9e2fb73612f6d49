"""What a function reads and writes outside itself. Bytecode tells, even where the source is gone."""

import dis
from collections.abc import Callable, Iterator
from functools import lru_cache
from types import CellType, CodeType, FunctionType
from typing import Any

_MUTATORS = {"add", "append", "clear", "extend", "fill", "insert", "pop", "setdefault", "update"}
# Imports and warnings read these, and `__builtins__`, from the calling frame. numpy's array methods
# import on their first call, so a function needs them even if its own code names none.
_MODULE_NAMES = "__name__", "__package__", "__spec__", "__loader__", "__file__"


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    for inner in _codes(code):
        yield from dis.get_instructions(inner)


def _start(instruction: dis.Instruction) -> tuple[Any, Any]:
    place = instruction.positions or dis.Positions()
    return place.lineno, place.col_offset


def all_names(code: CodeType) -> frozenset[str]:
    """The names of globals and of attributes."""
    return frozenset(name for inner in _codes(code) for name in inner.co_names)


@lru_cache(maxsize=1024)
def outside_reads(code: CodeType) -> dict[str, int]:
    """The globals and closure variables that `code` reads, each with the line where it first does."""
    lines: dict[str, int] = {}
    for each in _instructions(code):
        if each.opname == "LOAD_GLOBAL" or (each.opname == "LOAD_DEREF" and each.argval in code.co_freevars):
            lines.setdefault(each.argval, _start(each)[0])
    return lines


@lru_cache(maxsize=1024)
def writes_outside(code: CodeType) -> bool:
    """Whether it plainly keeps state, as in `nonlocal calls`, `cache[key] = ...` or `seen.append(x)`."""
    instructions, outside = list(_instructions(code)), {*outside_reads(code), "self"}
    loads = (each for each in instructions if each.opname.startswith("LOAD_") and each.opname != "LOAD_CONST")
    starts = {_start(each) for each in loads if each.argval in outside}
    starts -= {_start(each) for each in instructions if each.argval in ("np", "numpy")}
    methods = (each for each in instructions if each.opname in ("LOAD_ATTR", "LOAD_METHOD"))
    if any(each.argval in _MUTATORS and _start(each) in starts for each in methods):
        return True
    return any(
        each.opname in ("STORE_GLOBAL", "STORE_ATTR")
        or (each.opname == "STORE_DEREF" and each.argval in code.co_freevars)
        or (each.opname in ("STORE_SUBSCR", "STORE_SLICE") and _start(each) in starts)
        for each in instructions
    )


def is_filled(cell: CellType) -> bool:
    return cell != CellType()  # against an empty cell, the contents are not compared


def blank_copy(function: FunctionType) -> FunctionType:
    """The same code, with no variables yet. Filling them comes second, because functions may recurse."""
    space = {name: function.__globals__[name] for name in _MODULE_NAMES if name in function.__globals__}
    space["__builtins__"] = function.__builtins__
    cells = tuple(CellType() if is_filled(cell) else cell for cell in function.__closure__ or ())
    return FunctionType(function.__code__, space, function.__name__, None, cells)


def fill_variables(copy: FunctionType, function: FunctionType, convert: Callable[[str, Any], Any]) -> None:
    """Give `copy` the converted value of each global and closure variable that `function` reads."""
    code = function.__code__
    for name in outside_reads(code):
        if name in function.__globals__ and name not in code.co_freevars:
            copy.__globals__[name] = convert(name, function.__globals__[name])
    cells = zip(code.co_freevars, copy.__closure__ or (), function.__closure__ or (), strict=True)
    for name, new, old in cells:
        if is_filled(old):
            new.cell_contents = convert(name, old.cell_contents)
