"""Takes a machine's paths, and if asked its hosts' and users' names, out of text."""

import getpass
import os
import pwd
import re
import socket
import subprocess
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from harness._common.installation import shipped, user_cache

# These are alike on every machine.
SYSTEM = re.compile(r"/(?:usr(?!/local/)|s?bin|lib\w*|etc|dev|proc|sys)(?:/|$)")
_FOLDERS = re.compile(rf"(?<![\w.<)\]}}*/~-])(?!{SYSTEM.pattern})/(?:[\w.@+~=%-]+/)+")
_HOMES = re.compile(r"/(?:home\w*|Users|users)/([^/]+)")
_ADDRESS = r"(?<![\w.+-])[\w.+-]{1,64}@[A-Za-z][\w-]*(?:\.[A-Za-z][\w-]*)+"
_SHORT = 3  # a name of at most this many letters is replaced only as it is spelled, which spares SAT and ACE


class Privacy:
    def __init__(
        self, suite: Path, folders: Iterable[Path], hosts: Iterable[str] | None, words: Iterable[str] = ()
    ) -> None:
        """`folders` may have spaces in their names, unlike other paths. Without `hosts`, names are left alone.

        `words` are to be hidden as well.
        """
        own = [Path.home(), Path(sys.prefix), shipped("solvers").parent, user_cache(), suite.parent, *folders]
        spelled = {os.fspath(one) for path in own for one in (path.absolute(), path.resolve())}
        roots = sorted((root for root in spelled if root != "/" and not SYSTEM.match(root)), key=len, reverse=True)
        self._suite = {str(suite.parent), str(suite.parent.resolve())}
        self._roots = re.compile("|".join(map(_as_a_root, roots)) or "(?!)")
        self.is_anonymous = hosts is not None
        self.aliases = ({} if hosts is None else _aliases(hosts, roots)) | dict.fromkeys(words, "hidden")
        names = [_ADDRESS] * self.is_anonymous + list(map(_as_a_word, sorted(self.aliases, key=len, reverse=True)))
        self._names = re.compile("|".join(names) or "(?!)")
        self._by_lower_case = {name.lower(): alias for name, alias in self.aliases.items()}

    def scrubbed(self, text: str) -> str:
        """A path keeps what lies under the suite's folder, or else only its last part."""
        if r"\/" in text and (plain := text.replace(r"\/", "/")) != self.scrubbed(plain):  # as JSON may have it
            text = plain
        if "/" in text:
            text = self._roots.sub(lambda root: "." if root[0] in self._suite else "/\0", text)
            text = _FOLDERS.sub(".../", re.sub(r"/\0(?:/[\w.@+~=%-]+(?=/))*", "...", text))
        return self.nameless(text)

    def nameless(self, text: str) -> str:
        return (
            self._names.sub(lambda name: self._by_lower_case.get(name[0].lower(), "user"), text)
            if self.aliases
            else text
        )

    def found_in(self, content: bytes) -> str | None:
        """One path or name that it would take out."""
        text = content.decode(errors="replace")
        names = (name for name in self._names.finditer(text) if len(name[0]) > _SHORT or "\0" not in text)
        found = self._roots.search(text) or next(names, None)  # a binary has any short word by chance
        return found[0] if found else None


def _as_a_root(root: str) -> str:
    return r"(?<![\w.])" * (root.count("/") == 1) + re.escape(root) + r"(?![\w-]|\.\w)"


def _as_a_word(name: str) -> str:
    return rf"(?<![^\W_])(?{'i' * (len(name) > _SHORT)}:{re.escape(name)})(?![^\W_])"


def _aliases(hosts: Iterable[str], roots: Iterable[str]) -> dict[str, str]:
    """Hosts stay told apart. Users are this one, under all its names, and those in whose homes the files lie."""
    users = {Path.home().name, *(home[1] for root in roots if (home := _HOMES.search(root)))}
    full_names = set()
    with suppress(KeyError, OSError):  # a container's user may have no name
        users.add(getpass.getuser())
        entry = pwd.getpwuid(os.getuid())
        users.add(entry.pw_name)
        full_names.add(entry.pw_gecos.partition(",")[0])
    with suppress(OSError):
        full_names.add(subprocess.run(["git", "config", "user.name"], capture_output=True, text=True).stdout.strip())
    users |= full_names | {name.split()[-1] for name in full_names if name.split() and len(name.split()[-1]) > _SHORT}
    aliases = dict.fromkeys(users, "user")
    for number, host in enumerate(dict.fromkeys([*sorted(hosts), socket.gethostname()]), 1):
        short, _, domain = host.partition(".")
        is_address = short.isdigit()
        aliases = {host: f"host{number}", **({} if is_address else {short: f"host{number}"})} | aliases
        if "." in domain and not is_address:
            aliases[domain] = "domain"
    return {name: alias for name, alias in aliases.items() if len(name) > 1}
