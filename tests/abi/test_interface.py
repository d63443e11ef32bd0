"""The headers keep the checked-in interface, and the guard notices when they do not."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
VERSION = "MEGALO_API const char *megalo_version(void);"


def check(include):
    command = [sys.executable, ROOT / "tools" / "abi", "check", include]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def check_changed(folder, header, old, new):
    include = shutil.copytree(ROOT / "include", folder / "include")
    path = include / "megalo" / header
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")
    return check(include)


def test_the_headers_keep_the_interface():
    result = check(ROOT / "include")
    assert result.returncode == 0, result.stdout + result.stderr


@pytest.mark.parametrize(
    ("header", "old", "new", "culprit"),
    [
        ("core.h", VERSION, "", "megalo_version"),
        ("core.h", "megalo_version(void)", "megalo_version(int part)", "megalo_version"),
        ("options.h", "option_name(int32_t", "option_name(int64_t", "megalo_option_name"),
        ("solution.h", "double megalo_solution_gap", "float megalo_solution_gap", "solution_gap"),
        ("options.h", "cancel_reset(megalo_cancel", "cancel_reset(megalo_options", "cancel_reset"),
        ("core.h", "void *block, size_t size)", "void *block)", "megalo_release_fn"),
        ("core.h", "MEGALO_ERROR_IO = 9", "MEGALO_ERROR_IO = 99", "MEGALO_ERROR_IO"),
        ("core.h", "MEGALO_ERROR_IO = 9", "MEGALO_ERROR_FILE = 9", "MEGALO_ERROR_IO"),
        ("callbacks.h", "MEGALO_THREAD_SAFE = 1", "MEGALO_THREAD_SAFE = 64", "MEGALO_THREAD_SAFE"),
    ],
)
def test_a_break_is_refused(tmp_path, header, old, new, culprit):
    result = check_changed(tmp_path, header, old, new)
    assert result.returncode == 1
    assert "would break existing programs" in result.stderr
    assert culprit in result.stdout


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (VERSION, f"{VERSION}\nMEGALO_API int32_t megalo_novelty(double amount);"),
        ("MEGALO_ERROR_IO = 9", "MEGALO_ERROR_NOVEL = 99, MEGALO_ERROR_IO = 9"),
    ],
)
def test_an_addition_is_accepted(tmp_path, old, new):
    result = check_changed(tmp_path, "core.h", old, new)
    assert result.returncode == 0, result.stdout + result.stderr
