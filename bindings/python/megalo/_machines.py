"""Profiles of machines."""

from __future__ import annotations

from ._convert import FilePath, c_string, content
from ._handle import Handle, c_path
from ._library import decode, ffi, lib, names


def machines() -> dict[str, str]:
    """The built-in machines by name, each with the text of its profile. Since 1.1."""
    return {
        name: decode(lib.megalo_machine_profile(c_string(name)))
        for name in names(lib.megalo_machine_name)
    }


def read_machine(plan: Handle, machine: FilePath | bytes) -> None:
    """Change a plan's settings by a built-in name, a path, or the content of a profile."""
    if isinstance(machine, bytes | bytearray | memoryview):
        data = content(machine)
        plan.change(lib.megalo_plan_read_machine_memory, ffi.from_buffer(data), len(data))
    else:
        with c_path(machine) as name:
            plan.change(lib.megalo_plan_read_machine, name)
