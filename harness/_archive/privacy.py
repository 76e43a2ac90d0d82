"""Takes a machine's paths, and if asked its hosts' and users' names, out of text."""

import getpass
import os
import pwd
import re
import socket
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from harness._common.installation import shipped, user_cache

# These are alike on every machine.
SYSTEM = re.compile(r"/(?:usr(?!/local/)|s?bin|lib\w*|etc|dev|proc|sys)(?:/|$)")
_FOLDERS = re.compile(rf"(?<![\w.<)\]}}*/~-])(?!{SYSTEM.pattern})/(?:[\w.@+~=%-]+/)+")
_HOMES = re.compile(r"/(?:home\w*|Users|users)/([^/]+)")
_SHORT = 3  # a name of at most this many letters is replaced only as it is spelled, which spares SAT and ACE


class Privacy:
    def __init__(self, suite: Path, folders: Iterable[Path], hosts: Iterable[str] | None) -> None:
        """`folders` may have spaces in their names, unlike other paths. Without `hosts`, names are left alone."""
        own = [Path.home(), Path(sys.prefix), shipped("solvers").parent, user_cache(), suite.parent, *folders]
        spelled = {os.fspath(one) for path in own for one in (path.absolute(), path.resolve())}
        roots = sorted((root for root in spelled if root != "/" and not SYSTEM.match(root)), key=len, reverse=True)
        self._suite = {str(suite.parent), str(suite.parent.resolve())}
        self._roots = re.compile("|".join(map(_as_a_root, roots)) or "(?!)")
        self._aliases = {} if hosts is None else _aliases(hosts, roots)
        self._names = re.compile("|".join(map(_as_a_word, sorted(self._aliases, key=len, reverse=True))) or "(?!)")
        self._by_lower_case = {name.lower(): alias for name, alias in self._aliases.items()}

    @property
    def is_anonymous(self) -> bool:
        return bool(self._aliases)

    def scrubbed(self, text: str) -> str:
        """A path keeps what lies under the suite's folder, or else only its last part."""
        if "/" in text:
            text = self._roots.sub(lambda root: "." if root[0] in self._suite else "/\0", text)
            text = _FOLDERS.sub(".../", re.sub(r"/\0(?:/[\w.@+~=%-]+(?=/))*", "...", text))
        return self.nameless(text)

    def nameless(self, text: str) -> str:
        return (
            self._names.sub(lambda name: self._by_lower_case.get(name[0].lower(), "user"), text)
            if self._aliases
            else text
        )

    def found_in(self, content: bytes) -> str | None:
        """One path or name that it would take out."""
        text = content.decode(errors="replace")
        found = self._roots.search(text) or self._names.search(text)
        return found[0] if found else None


def _as_a_root(root: str) -> str:
    return r"(?<![\w.])" * (root.count("/") == 1) + re.escape(root) + r"(?![\w-]|\.\w)"


def _as_a_word(name: str) -> str:
    return rf"(?<![^\W_])(?{'i' * (len(name) > _SHORT)}:{re.escape(name)})(?![^\W_])"


def _aliases(hosts: Iterable[str], roots: Iterable[str]) -> dict[str, str]:
    """Hosts stay told apart. Users are this one, and those whose homes the campaign's files lie in."""
    users = {Path.home().name, *(home[1] for root in roots if (home := _HOMES.search(root)))}
    with suppress(KeyError, OSError):  # a container's user may have no name
        users.add(getpass.getuser())
        entry = pwd.getpwuid(os.getuid())
        users |= {entry.pw_name, entry.pw_gecos.partition(",")[0]}
    aliases = dict.fromkeys(users, "user")
    for number, host in enumerate(dict.fromkeys([*sorted(hosts), socket.gethostname()]), 1):
        short, _, domain = host.partition(".")
        is_address = short.isdigit()
        aliases = {host: f"host{number}", **({} if is_address else {short: f"host{number}"})} | aliases
        if "." in domain and not is_address:
            aliases[domain] = "domain"
    return {name: alias for name, alias in aliases.items() if len(name) > 1}
