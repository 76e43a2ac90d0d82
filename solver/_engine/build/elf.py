"""Makes an object file for x86-64 Linux callable without LLVM, whose import would be a fifth of an easy run.

A variant holds only code and constants, and refers to them and to the C library by whole addresses. So the file is
copied to memory as it is, and those addresses are filled in. Any other file is left to LLVM. The layouts are those of
the System V ABI.
"""

import ctypes
import mmap
import struct
import sys
from collections import namedtuple
from collections.abc import Iterator

_MAGIC = b"\x7fELF\x02\x01"  # 64 bits, little-endian
_HEADER, _SECTION, _SYMBOL, _RELOCATION = "<18xH20xQ12xH", "<4xIQ8xQQIIQ8x", "<I2xHQ8x", "<QIIq"
_EM_X86_64, _R_X86_64_64, _SHT_SYMTAB, _SHT_RELA, _SHF_WRITE, _SHN_UNDEF = 62, 1, 2, 4, 1, 0
_LIBRARY = (b"memset", b"memcpy", b"memmove")  # which LLVM makes of loops

_Section = namedtuple("_Section", "kind flags offset size link info alignment")


def mapped(code: bytes, function: str) -> tuple[int, mmap.mmap] | None:
    """The function's address, and the memory that holds it. None if that takes more than is done here."""
    if sys.platform != "linux" or not code.startswith(_MAGIC):
        return None
    machine, table, count = struct.unpack_from(_HEADER, code)
    sections = [_Section(*row) for row in _rows(code, _SECTION, table, count * struct.calcsize(_SECTION))]
    if machine != _EM_X86_64 or any(one.flags & _SHF_WRITE or one.offset % (one.alignment or 1) for one in sections):
        return None
    memory, library = mmap.mmap(-1, len(code), flags=mmap.MAP_PRIVATE), ctypes.CDLL(None)
    memory.write(code)
    start = ctypes.addressof(ctypes.c_char.from_buffer(memory))
    names, addresses = zip(*_symbols(code, sections, start, library), strict=True)
    for one in (one for one in sections if one.kind == _SHT_RELA):
        for place, kind, symbol, addend in _rows(code, _RELOCATION, one.offset, one.size):
            if kind != _R_X86_64_64 or addresses[symbol] is None:
                return None
            struct.pack_into("<q", memory, sections[one.info].offset + place, addresses[symbol] + addend)
    if library.mprotect(ctypes.c_void_p(start), ctypes.c_size_t(len(code)), mmap.PROT_READ | mmap.PROT_EXEC):
        return None
    return addresses[names.index(function.encode())], memory


def _symbols(
    code: bytes, sections: list[_Section], start: int, library: ctypes.CDLL
) -> Iterator[tuple[bytes, int | None]]:
    """Each with its address, if that is known."""
    [table] = (one for one in sections if one.kind == _SHT_SYMTAB)
    strings = sections[table.link].offset
    for spelled_at, section, value in _rows(code, _SYMBOL, table.offset, table.size):
        name = code[strings + spelled_at : code.index(0, strings + spelled_at)]
        if section == _SHN_UNDEF:
            yield name, ctypes.cast(library[name.decode()], ctypes.c_void_p).value if name in _LIBRARY else None
        else:
            yield name, start + sections[section].offset + value if section < len(sections) else None


def _rows(code: bytes, layout: str, offset: int, size: int) -> Iterator[tuple[int, ...]]:
    return struct.iter_unpack(layout, code[offset : offset + size])
