"""The flags of `harness solve` that come from the solver's table of options, and the configuration that they give."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import typer

from harness._common.console import warn
from harness._common.errors import HarnessError
from harness._common.needs import needed_by
from solver.options import OPTIONS, Config, Option

_METAVARS = {str: "NAME", int: "N", float: "X"}


def with_search_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer a flag for each option, after the first argument and in place of the command's `**keywords`."""
    first, *others, _ = inspect.signature(command).parameters.values()
    flags = [
        inspect.Parameter(name, first.kind, default=None, annotation=_annotation(option))
        for name, option in OPTIONS.items()
    ]
    parameters = [first, *flags, *others]
    vars(command)["__signature__"] = inspect.Signature(parameters)
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command


def _flag(option: Option) -> str:
    return option.name.replace("_", "-")


def _annotation(option: Option) -> Any:
    kind, flag = type(option.default), _flag(option)
    if kind is bool:
        return Annotated[bool | None, typer.Option(f"--{flag}/--no-{flag}", help=option.help)]
    choices = [*map(str, option.choices), *["a plug-in's"] * option.takes_plugins]
    listed = f" {', '.join(choices[:-1])} or {choices[-1]}." if option.choices and len(choices) > 1 else ""
    text = f"{option.help}{listed} [default: {option.default}]"
    return Annotated[kind | None, typer.Option(f"--{flag}", metavar=_METAVARS[kind], help=text)]


def config_from(flags: dict[str, Any], preset: str | None, plugins: list[Path], settings: list[str]) -> Config:
    given = {name: value for name, value in flags.items() if value is not None}
    keywords: dict[str, Any] = given | {"plugins": plugins, "parameters": dict(map(_setting, settings))}
    config = Config.preset(preset, **keywords) if preset else Config(**keywords)
    for option in (OPTIONS[name] for name in given):
        if not option.is_read(config.heuristic, config.restarts) and getattr(config, option.name) != option.default:
            warn(f"--{_flag(option)} does nothing without {needed_by(option, '--restarts')}")
    for plugin in config.plugins:
        if not any(getattr(config, function.role, None) == function.name for function in plugin.functions):
            offers = [f"--{_flag(OPTIONS[one.role])} {one.name}" for one in plugin.functions if one.role in OPTIONS]
            warn(f"{plugin.path} is not used" + (f"; it offers {', '.join(offers)}" if offers else ""))
    return config


def _setting(word: str) -> tuple[str, bool | int | float]:
    name, _, text = (part.strip() for part in word.partition("="))
    if name and text.lower() in ("true", "false"):
        return name, text.lower() == "true"
    for kind in (int, float) if name else ():
        with suppress(ValueError):
            return name, kind(text)
    raise HarnessError(f"--set {word!r} should be a parameter and a number, true or false, such as bound=10")
