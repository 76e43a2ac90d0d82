"""What `harness solve` does, once either of its parsers has read the flags that were given."""

import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import solver
from harness._cli import answers
from harness._cli.solve_flags import FLAGS
from harness._common.console import warn
from harness._common.errors import HarnessError
from harness._common.needs import needed_by
from solver.options import OPTIONS, Config

INTERRUPTED = 130


def solve(
    file: Path,
    *,
    preset: str | None = None,
    plugins: Sequence[Path] = (),
    settings: Sequence[str] = (),
    timeout: float | None = None,
    colors: int | None = None,
    count: bool = False,
    trace: Path | None = None,
    json: bool = False,
    **options: Any,
) -> None:
    config = _config(options, preset, plugins, settings)
    interrupted = False
    try:
        outcome = solver.solve(
            solver.load(file, colors=colors), config, timeout=timeout, count=count, trace=bool(trace)
        )
    except solver.UnsupportedError as error:
        print(answers.refusal(error, json=json))
        raise
    except solver.PluginHungError as error:
        print(answers.hang(error, json=json))
        raise
    except solver.Interrupted as stop:
        outcome, interrupted = stop.outcome, True
    print(answers.as_json(outcome) if json else answers.as_competition_lines(outcome))
    if trace and outcome.trace:
        from harness._store.traces import save

        save(trace, outcome.trace, file.name, config.heuristic)
    if interrupted:
        sys.exit(INTERRUPTED)


def _config(given: dict[str, Any], preset: str | None, plugins: Sequence[Path], settings: Sequence[str]) -> Config:
    keywords: dict[str, Any] = given | {"plugins": plugins, "parameters": dict(map(_setting, settings))}
    config = Config.preset(preset, **keywords) if preset else Config(**keywords)
    for option in (option for name, option in OPTIONS.items() if name in given):
        if not option.is_read(config.heuristic, config.restarts) and getattr(config, option.name) != option.default:
            warn(f"{FLAGS[option.name].spelling} does nothing without {needed_by(option, '--restarts')}")
    for plugin in config.plugins:
        if not any(getattr(config, function.role, None) == function.name for function in plugin.functions):
            offers = [f"{FLAGS[one.role].spelling} {one.name}" for one in plugin.functions if one.role in OPTIONS]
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
