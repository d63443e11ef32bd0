"""Turn the public headers into the module that cffi loads: declare_cffi.py INCLUDE OUTPUT."""

import re
import sys
from pathlib import Path

import cffi

COMMENT = re.compile(r"/\*.*?\*/", re.DOTALL)
CPLUSPLUS = re.compile(r"#ifdef __cplusplus.*?#endif", re.DOTALL)
INCLUDE = re.compile(r'#include "(.*)"')


def declarations(folder: Path, header: str, seen: set[str]) -> str:
    """The plain C of a header, with that of the headers it includes in their places."""
    if header in seen:
        return ""
    seen.add(header)
    text = CPLUSPLUS.sub("", COMMENT.sub("", (folder / header).read_text(encoding="utf-8")))
    lines = []
    for line in text.splitlines():
        if included := INCLUDE.match(line):
            lines.append(declarations(folder, included[1], seen))
        elif not line.startswith("#"):
            lines.append(line.replace("MEGALO_API", ""))
    return "\n".join(lines)


if __name__ == "__main__":
    ffi = cffi.FFI()
    ffi.cdef(declarations(Path(sys.argv[1]), "megalo/megalo.h", set()))
    ffi.set_source("megalo._declarations", None)
    ffi.emit_python_code(sys.argv[2])
