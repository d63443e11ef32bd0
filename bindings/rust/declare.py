#!/usr/bin/env python3
"""Write the declarations of megalo-sys from the C headers. Run it after a header changes."""

import difflib
import re
from collections.abc import Iterator
from pathlib import Path

HERE = Path(__file__).resolve().parent
HEADERS = HERE.parents[1] / "include" / "megalo"
DECLARATIONS = HERE / "megalo-sys" / "src" / "declarations.rs"

PREAMBLE = """\
// Written by bindings/rust/declare.py from the C headers. Do not edit.

use core::ffi::{c_char, c_int, c_void};
use core::marker::{PhantomData, PhantomPinned};

/// Keeps a handle's type from being built, moved or shared between threads.
type Opaque = PhantomData<(*mut u8, PhantomPinned)>;
"""
TYPES = {
    "bool": "bool",
    "char": "c_char",
    "double": "f64",
    "int": "c_int",
    "int32_t": "i32",
    "int64_t": "i64",
    "size_t": "usize",
    "uint32_t": "u32",
    "uint64_t": "u64",
    "void": "c_void",
}
KEYWORDS = {"box", "fn", "in", "loop", "match", "move", "ref", "type", "use", "where"}


def rust_type(c_type: str) -> str:
    found = re.fullmatch(r"(const )?(\w+) ?(\**)", c_type.strip())
    if not found or not (found[2] in TYPES or found[2].startswith("megalo_")):
        raise ValueError(f"no Rust type is known for {c_type!r}")
    result = TYPES.get(found[2], found[2])
    for depth in range(len(found[3])):
        result = f"*{'const' if found[1] and depth == 0 else 'mut'} {result}"
    return result


def signature(result: str, parameters: str) -> str:
    listed = []
    for c_type, name in re.findall(r"([^,]*[ *])(\w+)(?:,|$)", parameters):
        listed.append(f"{name}{'_' if name in KEYWORDS else ''}: {rust_type(c_type)}")
    if parameters != "void" and len(listed) != parameters.count(",") + 1:
        raise ValueError(f"cannot read the parameters {parameters!r}")
    arrow = "" if result.strip() == "void" else f" -> {rust_type(result)}"
    return f"({', '.join(listed)}){arrow}"


def enumeration(name: str, members: str) -> str:
    lines = [f"pub type {name} = c_int;"]
    for member in members.strip(", ").split(","):
        constant, value = member.split("=")
        lines.append(f"pub const {constant.strip()}: {name} = {int(value, 0)};")
    return "\n".join(lines)


def translate(statement: str) -> str:
    """Refuse what is not understood, so that nothing in a header can be missed."""
    if found := re.fullmatch(r"typedef struct (\w+) \1", statement):
        return f"#[repr(C)]\npub struct {found[1]}([u8; 0], Opaque);"
    if found := re.fullmatch(r"typedef enum (\w+) \{(.*)\} \1", statement):
        return enumeration(found[1], found[2])
    if found := re.fullmatch(r"typedef (.*)\(\*(\w+)\)\((.*)\)", statement):
        function = f'unsafe extern "C" fn{signature(found[1], found[3])}'
        return f"pub type {found[2]} = Option<{function}>;"
    if found := re.fullmatch(r"MEGALO_API (.*[ *])(\w+)\((.*)\)", statement):
        return f"    pub fn {found[2]}{signature(found[1], found[3])};"
    raise ValueError(f"cannot translate {statement!r}")


def declare_header(text: str) -> Iterator[str]:
    text = re.sub(r"/\*.*?\*/|#ifdef __cplusplus.*?#endif", "", text, flags=re.DOTALL)
    for name, value in re.findall(r"^#define (MEGALO_\w+) (\d+)", text, flags=re.MULTILINE):
        yield f"pub const {name}: u32 = {value};"
    *statements, _ = " ".join(re.sub(r"(?m)^#.*", "", text).split()).split(";")
    functions: list[str] = []
    for statement in statements:
        if "MEGALO_API" in statement:
            functions.append(translate(statement.strip()))
        else:
            yield translate(statement.strip())
    if functions:
        yield from ['extern "C" {', *functions, "}"]


def declare(headers: Path) -> str:
    parts = [PREAMBLE]
    for header in sorted(headers.glob("*.h")):
        # The MPI transport is a library of its own.
        lines = [] if header.name == "mpi.h" else list(declare_header(header.read_text("utf-8")))
        if lines:
            parts.append("\n".join([f"// {header.name}", *lines, ""]))
    return "\n".join(parts)


def drift(headers: Path) -> str:
    """How the declarations must change to match the headers."""
    old, new = DECLARATIONS.read_text("utf-8"), declare(headers)
    return "".join(difflib.unified_diff(old.splitlines(True), new.splitlines(True), n=0))


if __name__ == "__main__":
    DECLARATIONS.write_text(declare(HEADERS), "utf-8")
