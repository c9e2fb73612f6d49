"""Make a BridgeStan model of one Stan program, for any data: with stanli, or with a library of the user's."""

import re
import warnings
from collections.abc import Collection, Mapping
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from coupled_mcmc.front_ends.stan.data import as_json, as_numbers, parse_json
from coupled_mcmc.front_ends.stan.source import Source

_MANIFEST = "__stanli"  # the key under which stanli hands a model its program, among the data


class BuiltProgram:
    """The shared library of a BridgeStan model that the user made. Its messages have their own lines."""

    integers: Collection[str] = ()  # the variables of that type, which only the source would tell
    words: list[str] = []  # noqa: RUF012

    def __init__(self, model: Any) -> None:
        given = parse_json(model.data or "{}")
        self._manifest = {key: given.pop(key) for key in given.keys() & {_MANIFEST}}
        self._library, self._seed, self.data = model.lib_path, model.seed, given
        self.data_names: Collection[str] = list(given)

    def build(self, data: Mapping[str, Any]) -> tuple[Any, Any]:
        """Return a model, and one that gives the parameters even where generated quantities fail."""
        import bridgestan

        try:
            text = as_json({**data, **self._manifest})
            model = bridgestan.StanModel(self._library, text, seed=self._seed, warn=False)
        except RuntimeError as error:
            raise ValueError(str(error)) from None
        return model, model

    def with_line(self, message: str) -> str:
        return message.strip()


class Program:
    """A program that stanli interprets. Its files are read once, so later edits do not reach it."""

    def __init__(self, program: str | PathLike[str], folders: list[Path]) -> None:
        import stanli

        is_text = isinstance(program, str) and "{" in program and not program.endswith(".stan")
        name = "the program" if is_text else str(program)
        folders = folders if is_text else [Path(program).parent, *folders]
        try:
            text = str(program) if is_text else Path(program).read_text(encoding="utf-8-sig")
            self._code = stanli.stan_to_mir(text, folders)
        except UnicodeDecodeError as error:
            raise ValueError(f"{name} is not text in UTF-8: {error}") from None
        except RuntimeError as error:
            raise ValueError(str(error).replace("'string'", f"'{name}'").rstrip()) from None
        source = self._source = Source(text, name, folders)
        self.words, self.with_line = source.words, source.with_line
        self.data_names: Collection[str] = sorted(source.declared_in("data"))
        declared = source.declarations.items()
        self.integers: Collection[str] = {name for name, each in declared if each.is_integer}

    @cached_property
    def _tables(self) -> dict[str, list[str]]:
        """The sizes of the data that have several axes."""
        return {name: each.sizes for name, each in self._source.declared_in("data").items() if each.sizes[1:]}

    def _compiled(self, blocks: Mapping[str, str]) -> str:
        import stanli

        return stanli.stan_to_mir("\n".join(f"{name} {{{code}}}" for name, code in blocks.items()))

    @cached_property
    def _earlier_code(self) -> str:
        """The program without its generated quantities, which stanli runs even when not asked to."""
        blocks = self._source.blocks
        return self._compiled({name: blocks[name] for name in blocks if name != "generated quantities"})

    @cached_property
    def _sizes_code(self) -> str:
        """A program that reads the same data, and generates the sizes of the tables."""
        sizes = [size for each in self._tables.values() for size in each]
        blocks = {name: self._source.blocks.get(name, "") for name in ("functions", "data")}
        blocks["generated quantities"] = f"array[{len(sizes)}] int sizes_ = {{{','.join(sizes)}}};"
        return self._compiled(blocks)

    def _check_axes(self, data: Mapping[str, Any]) -> None:
        """stanli would flatten a table that is given for a vector."""
        for name, each in self._source.declared_in("data").items():
            value = data.get(name)
            if isinstance(value, np.ndarray) and value.size and value.ndim != len(each.sizes):
                raise RuntimeError(
                    "mismatch in number dimensions declared and found in context; "
                    f"variable name={name}; dims declared=({','.join(each.sizes)}); dims found={value.shape}"
                )

    def _check_shapes(self, data: Mapping[str, Any], text: str) -> None:
        """stanli checks only how many entries a matrix has, and so would read a transposed one wrongly."""
        import stanli

        model = stanli.bridgestan_model(mir=self._sizes_code, data=text)
        sizes = iter(model.param_constrain(np.zeros(0), include_gq=True, rng=model.new_rng(0)))
        for name, axes in self._tables.items():
            declared, found = tuple(int(next(sizes)) for _ in axes), np.shape(data[name])
            if declared != found and all(declared):
                raise RuntimeError(
                    "mismatch in dimension declared and found in context; "
                    f"variable name={name}; dims declared={declared}; dims found={found}"
                )

    def _check_complete(self, model: Any, text: str) -> None:
        """Where stanli cannot compute the later blocks, its model just leaves them out."""
        import stanli

        has_later = self._source.declared_in("transformed parameters", "generated quantities")
        if has_later and model.param_num(include_tp=True, include_gq=True) == model.param_num():
            with warnings.catch_warnings(record=True) as notes:
                warnings.simplefilter("always")
                stanli.Model(mir=self._code, data=text)
            if notes:  # otherwise they are empty
                raise RuntimeError(notes[0].message)

    def build(self, data: Mapping[str, Any]) -> tuple[Any, Any]:
        import stanli

        # As in Stan, an array may be left out if it is empty.
        omitted = [
            name for name, each in self._source.declared_in("data").items() if each.sizes and name not in data
        ]
        data = {**dict.fromkeys(omitted, np.empty(0, int)), **data}
        try:
            self._check_axes(data)
            model = stanli.bridgestan_model(mir=self._code, data=(text := as_json(data)))
            if self._tables:
                self._check_shapes(data, text)
            self._check_complete(model, text)
        except RuntimeError as error:
            if lacking := [name for name in omitted if re.search(rf"\b{name}\b", str(error))]:
                raise ValueError(self.with_line(f"the data variable {lacking[0]} is missing")) from None
            lacks_feature = any(word in str(error) for word in ("unsupported", "malformed", "requires the"))
            remedy = " stanli may lack this feature: build the model with BridgeStan, and pass that."
            raise ValueError(self.with_line(str(error)) + f".{remedy}" * lacks_feature) from None
        if "generated quantities" not in self._source.blocks:
            return model, model
        return model, stanli.bridgestan_model(mir=self._earlier_code, data=text)


def checked_data(program: Program | BuiltProgram, given: Mapping[str, Any]) -> dict[str, Any]:
    """Copy the data that the program reads. As in Stan, it ignores any others."""
    names = [name for name in program.data_names if name in given]
    return {name: as_numbers(name, given[name], name in program.integers) for name in names}
