"""A plug-in file, with what it imports from beside it.

It is run with an importer of its own, which notes each such file. So its sources can be stored and run again anywhere,
and two plug-ins can each have their own `util.py`.
"""

import builtins
import itertools
import os
import re
import sys
from collections.abc import Mapping, Sequence
from contextlib import redirect_stdout
from functools import lru_cache
from importlib.machinery import PathFinder
from importlib.util import decode_source, resolve_name
from pathlib import Path
from types import ModuleType
from typing import Any

from solver._errors import PluginError
from solver._plugins.declarations import ROLES, Function

_NEVER_BESIDE = {"solver", "analysis", "harness"}
_packages = itertools.count()


class PluginFile:
    """Read from `path`, or made from the `sources` of an earlier reading, in which case `path` only names it."""

    def __init__(self, path: str | os.PathLike[str], sources: Mapping[str, str] | None = None) -> None:
        import hashlib

        if not isinstance(path, str | os.PathLike):
            raise PluginError(f"a plug-in is a file or a decorated function, not {path!r}")
        self.path = Path(path)
        importer = _Importer(self.path, sources)
        names = vars(importer.run_main())
        self.sources = importer.sources  # by path from its folder
        self.functions = list(dict.fromkeys(value for value in names.values() if isinstance(value, Function)))
        if not self.functions:
            raise PluginError(f"{path}: no function in it is marked, as with @plugin.heuristic or @plugin.ordering")
        parts = sorted(("" if name == self.path.name else name, text) for name, text in self.sources.items())
        self.identity = hashlib.sha256(ascii(parts).encode()).hexdigest()[:16]

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (str(self.path), tuple(self.sources.items()))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PluginFile) and other.identity == self.identity

    def __hash__(self) -> int:
        return hash(self.identity)

    def __repr__(self) -> str:
        return f"<plug-in {self.path}>"


@lru_cache(64)
def _restored(path: str, sources: tuple[tuple[str, str], ...]) -> PluginFile:
    return PluginFile(path, dict(sources))


class _Importer:
    def __init__(self, path: Path, frozen: Mapping[str, str] | None) -> None:
        self.sources: dict[str, str] = {}
        self._path, self._frozen = path, frozen
        self._root = f"_plugin_{next(_packages)}"
        self._modules = {self._root: ModuleType(self._root)}

    def run_main(self) -> ModuleType:
        try:
            with redirect_stdout(sys.stderr):
                return self._run(f"{self._root}.{self._path.stem.replace('.', '_')}", self._path.name)
        except PluginError:
            raise
        except SyntaxError as error:
            raise PluginError(f"{error.filename or self._path}:{error.lineno or 1}: {error.msg}") from None
        except (Exception, SystemExit) as error:
            is_called = re.match(rf"({'|'.join(ROLES)})\(\) (missing|got)", str(error))
            cause = f"@plugin.{is_called[1]} takes no parentheses" if is_called else f"{type(error).__name__}: {error}"
            raise PluginError(f"{self._place_of(error)}: {cause}") from None
        finally:
            for name in self._modules:
                sys.modules.pop(name, None)

    def _place_of(self, error: BaseException) -> str:
        from traceback import walk_tb

        own = {str(self._path.parent / name) for name in self.sources}
        frames = [(frame.f_code.co_filename, line) for frame, line in walk_tb(error.__traceback__)]
        return next((f"{file}:{line}" for file, line in reversed(frames) if file in own), str(self._path))

    def _text(self, file: str) -> str:
        if self._frozen is not None:
            return self._frozen[file]
        try:
            return decode_source((self._path.parent / file).read_bytes())
        except OSError as error:
            raise PluginError(f"{self._path.parent / file}: {error.strerror}") from None
        except (SyntaxError, ValueError):
            raise PluginError(f"{self._path.parent / file}: it is not UTF-8 text; save it as that") from None

    def _run(self, name: str, file: str | None) -> ModuleType:
        module = self._modules[name] = sys.modules[name] = ModuleType(name)
        if file:
            self.sources[file] = self._text(file)
            module.__file__ = str(self._path.parent / file)
            module.__package__ = name if file.endswith("/__init__.py") else name.rpartition(".")[0]
            vars(module)["__builtins__"] = vars(builtins) | {"__import__": self._import}
            exec(compile(self.sources[file], module.__file__, "exec", dont_inherit=True), vars(module))
        return module

    def _has_file(self, file: str) -> bool:
        return (self._path.parent / file).is_file() if self._frozen is None else file in self._frozen

    def _has_folder(self, folder: str) -> bool:
        if self._frozen is None:
            return (self._path.parent / folder).is_dir()
        return any(file.startswith(folder + "/") for file in self._frozen)

    def _beside(self, name: str) -> ModuleType | None:
        """As for a script, a bare folder gives way to an installed module of its name."""
        if name in self._modules:
            return self._modules[name]
        parent, _, last = name.rpartition(".")
        if not parent or not (package := self._beside(parent)):
            return None
        stem, is_top = name.partition(".")[2].replace(".", "/"), parent == self._root
        file = next((file for file in (f"{stem}/__init__.py", f"{stem}.py") if self._has_file(file)), None)
        if not file and (not self._has_folder(stem) or (is_top and _is_installed(last))):
            return None
        setattr(package, last, self._run(name, file))
        return self._modules[name]

    def _import(
        self, name: str, scope: Any = None, local: Any = None, wanted: Sequence[str] | None = (), level: int = 0
    ) -> Any:
        top = name.partition(".")[0]
        if not level and (top in _NEVER_BESIDE or not self._beside(f"{self._root}.{top}")):
            return __import__(name, None, None, wanted or ())
        full = resolve_name("." * level + name, scope["__package__"]) if level else f"{self._root}.{name}"
        if not (module := self._beside(full)):
            raise ModuleNotFoundError(f"No module named {name!r}")
        for part in wanted or ():
            if not hasattr(module, part):
                self._beside(f"{full}.{part}")
        return module if wanted else self._modules[f"{self._root}.{top}"]


def _is_installed(name: str) -> bool:
    found = PathFinder.find_spec(name)
    return name in sys.stdlib_module_names or (found is not None and found.origin is not None)
