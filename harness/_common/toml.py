"""Reads a TOML file into a pydantic model, with errors that name the file, the key and the nearest valid name."""

import re
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from harness._common.console import warn
from harness._common.errors import HarnessError, did_you_mean
from solver.instances import read_text

_Model = TypeVar("_Model", bound=BaseModel)
_MOST_SHOWN = 8


class Section(BaseModel):
    """A table whose values are taken as they are typed, and whose keys must be known."""

    model_config = ConfigDict(strict=True, allow_inf_nan=False, extra="allow")

    @classmethod
    def known_keys(cls, table: dict[str, Any]) -> Iterable[str]:
        return [field.alias or name for name, field in cls.model_fields.items()]

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, table: Any) -> Any:
        if isinstance(table, dict):
            known = list(cls.known_keys(table))
            for key in (key for key in table if key not in known):
                raise ValueError(cls.unknown_key(key, known))
        return table

    @classmethod
    def unknown_key(cls, key: str, known: list[str]) -> str:
        return f"unknown key {key!r}{did_you_mean(key, known)}"


def read(path: Path, model: type[_Model]) -> _Model:
    return validated(path, parsed(path, text_of(path)), model)


def text_of(path: Path) -> str:
    return read_text(path, lambda: warn(f"{path} is not UTF-8, so its names are read as Western European"))


def parsed(path: Path, text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise HarnessError(f"{path}: not valid TOML: {error}") from None


def validated(path: Path, table: dict[str, Any], model: type[_Model]) -> _Model:
    try:
        return model.model_validate(table)
    except ValidationError as error:
        faults = dict.fromkeys(f"{path}: {describe(fault)}" for fault in error.errors())
        raise HarnessError("\n".join(list(faults)[:_MOST_SHOWN])) from None


def describe(fault: Any) -> str:
    """Tables in a list are counted from 1. A value in a list is quoted, so its place is left out."""
    place = [part for part in fault["loc"] if part != "[key]"]
    if place and isinstance(place[-1], int) and not isinstance(fault["input"], dict):
        place.pop()
    key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in place).lstrip(".")
    if fault["type"] == "value_error":
        cause = str(fault["ctx"]["error"])
    elif fault["type"] == "missing":
        cause = "this key is required"
    else:
        cause = f"{re.sub(r'^[A-Za-z]+ should', 'should', fault['msg'])}, not {str(repr(fault['input']))[:60]}"
    return f"{key}: {cause}" if key else cause
