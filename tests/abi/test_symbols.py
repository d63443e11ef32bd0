"""What the built libraries give to a program, and what they take from the system.

MEGALO_SHARED and MEGALO_STATIC name them. MEGALO_BINUTILS is the prefix of nm and objdump for
another target, such as "x86_64-w64-mingw32-".
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ["MEGALO_SHARED"])
STATIC = Path(os.environ["MEGALO_STATIC"])
IS_WINDOWS = SHARED.suffix == ".dll"

# What the sanitizers and gcov add to a build that asks for them.
INSTRUMENTS = re.compile(r"__(odr_asan|asan|ubsan|tsan|gcov|unnamed_)|lib(asan|ubsan|tsan)\.")
FORBIDDEN = {
    "ending the process": r"_?exit|_Exit|quick_exit|atexit|abort|w?assert(_fail)?|v?errx?|error"
    r"|ExitProcess|TerminateProcess",
    "the console": r"v?[fd]?w?printf|f?puts|f?putc|putchar|fwrite|perror|v?warnx?|v?syslog"
    r"|std(in|out|err)|acrt_iob_func|iob_func|GetStdHandle|WriteConsole.|MessageBox.",
    # Not strtod, which base/number.c calls with digits and an exponent, and never with a point.
    "the locale": r"(set|use)locale|localeconv|strto(f|ld)|atof|(isoc\d+_)?v?[fs]?scanf|ctype_\w+"
    r"|to(upper|lower)|strcoll|strn?casecmp",
    "signals": r"(sysv_)?signal|sigaction|raise|kill|alarm|SetConsoleCtrlHandler",
    "global state": r"s?rand|s?random|strtok|(get|set|put)env|chdir|umask|(local|gm)time",
}
SYSTEM_LIBRARIES = re.compile(r"lib(c|m|pthread)\.so\.\d+|ld-linux.*|KERNEL32\.dll|msvcrt\.dll")


def output_of(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def binutils(tool, *arguments):
    return output_of(os.environ.get("MEGALO_BINUTILS", "") + tool, *arguments)


def symbols(path, *options):
    """The section of each symbol, with its name."""
    rows = (line.split("|") for line in binutils("nm", "-f", "sysv", *options, path).splitlines())
    found = {(row[0].strip().split("@")[0], row[6]) for row in rows if len(row) == 7}
    return {(name, section) for name, section in found if not INSTRUMENTS.match(name)}


def names(path, *options):
    return {name for name, _ in symbols(path, *options)}


def exports(path):
    if IS_WINDOWS:
        return set(re.findall(r"^\t\[ *\d+\] (\w+)$", binutils("objdump", "-p", path), re.M))
    return names(path, "--dynamic", "--defined-only")


def needs(path):
    found = re.findall(r"(?:NEEDED|DLL Name:) +(\S+)", binutils("objdump", "-p", path))
    return {name for name in found if not INSTRUMENTS.match(name)}


def declared():
    headers = [path for path in (ROOT / "include" / "megalo").iterdir() if path.name != "mpi.h"]
    return set(output_of(sys.executable, ROOT / "tools" / "list-functions", *headers).split()[1:])


def test_exactly_the_declared_functions_are_exported():
    assert exports(SHARED) == declared()
    assert {name.split("_")[0] for name in declared()} == {"megalo"}


def test_megalo_h_includes_every_header():
    folder = ROOT / "include" / "megalo"
    included = re.findall(r'#include "megalo/(.*)"', (folder / "megalo.h").read_text("utf-8"))
    assert {path.name for path in folder.iterdir()} - set(included) == {"megalo.h", "mpi.h"}


def test_every_other_global_of_the_archive_has_the_private_prefix():
    defined = names(STATIC, "--extern-only", "--defined-only")
    # No C name holds a dot: those are the compiler's own.
    public = {name for name in defined if not name.startswith("mlo_") and "." not in name}
    assert public == declared()


@pytest.mark.parametrize("kind", FORBIDDEN)
def test_nothing_is_imported_for(kind):
    # The archive holds our code alone, while a shared library has the toolchain's start-up too.
    imported = names(STATIC, "--undefined-only")
    assert "malloc" in imported
    pattern = re.compile(rf"(__imp_|__mingw_)?_*({FORBIDDEN[kind]})(_chk|_unlocked)?")
    assert {name for name in imported if pattern.fullmatch(name)} == set()


@pytest.mark.skipif(IS_WINDOWS, reason="nm gives no sections for this format")
def test_there_is_no_writable_data():
    defined = symbols(STATIC, "--defined-only")
    assert any(section.startswith(".rodata") for _, section in defined)
    writable = re.compile(r"\.t?bss|\.tdata|\*COM\*|\.data(?!\.rel\.ro)")
    assert {name for name, section in defined if writable.match(section)} == set()


def test_only_the_c_library_is_needed():
    assert needs(SHARED)
    assert {name for name in needs(SHARED) if not SYSTEM_LIBRARIES.fullmatch(name)} == set()


if IS_WINDOWS:

    def test_a_program_exports_nothing_however_it_is_linked():
        folder = SHARED.parent.parent / "tests" / "platform"
        shared, static = folder / "test_shared.exe", folder / "test_static.exe"
        assert SHARED.name in needs(shared) - needs(static)
        assert exports(shared) == exports(static) == set()
