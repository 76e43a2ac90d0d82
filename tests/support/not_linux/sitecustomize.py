"""With this folder on PYTHONPATH, our packages see what they would on macOS. Ray and psutil still get /proc."""

import builtins
import os
import resource
import socket
import sys
from collections import namedtuple
from functools import wraps
from types import SimpleNamespace

import psutil

_OURS = ("harness", "solver", "analysis")
_import, _bind, _cpu_times = builtins.__import__, socket.socket.bind, psutil.Process.cpu_times
_Times = namedtuple("_Times", "user system children_user children_system")


class _Like:
    def __init__(self, original, **changes):
        vars(self).update(changes, _original=original)

    def __getattr__(self, name):
        return getattr(self._original, name)

    def __getitem__(self, place):
        return self._original[place]


def _usage_in_bytes(who):
    usage = resource.getrusage(who)
    return _Like(usage, ru_maxrss=usage.ru_maxrss * 1024)


_SEEN_AS = {
    "sys": _Like(sys, platform="darwin"),
    "resource": _Like(resource, getrusage=_usage_in_bytes),
    "ctypes": _Like(_import("ctypes"), CDLL=lambda _: SimpleNamespace()),  # no prctl, and no perf_event_open
}


def _is_ours(names):
    return (names.get("__package__") or "").partition(".")[0] in _OURS


def _import_as_on_macos(name, globals=None, locals=None, fromlist=(), level=0):
    if name in _SEEN_AS and not fromlist and globals and _is_ours(globals):
        return _SEEN_AS[name]
    return _import(name, globals, locals, fromlist, level)


def _hide_files(event, arguments):
    if event == "open" and str(arguments[0]).startswith(("/proc/", "/sys/")):
        frame = sys._getframe(1)
        while frame.f_globals.get("__name__", "").startswith("pathlib"):
            frame = frame.f_back
        if _is_ours(frame.f_globals):
            raise FileNotFoundError(2, "No such file or directory", arguments[0])


def _bind_but_not_abstract(self, address):
    if isinstance(address, str) and address.startswith("\0"):
        raise FileNotFoundError(2, "No such file or directory")
    return _bind(self, address)


def _denied(process):
    raise psutil.AccessDenied(process.pid)


builtins.__import__ = _import_as_on_macos
sys.addaudithook(_hide_files)
socket.socket.bind = _bind_but_not_abstract
psutil.Process.memory_full_info = _denied
psutil.Process.cpu_times = wraps(_cpu_times)(lambda process: _Times(*_cpu_times(process)[:2], 0.0, 0.0))
del os.sched_getaffinity, os.sched_setaffinity, os.waitid
