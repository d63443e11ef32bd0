"""The package against the C headers."""

import ast
import re
import typing
from importlib.metadata import version
from pathlib import Path

import megalo
import pytest
from conftest import ROOT
from megalo import _callbacks, _errors, _settings
from megalo._library import decode, ffi, lib, names

NOT_WRAPPED = {
    "Python owns the memory": "allocator_new allocator_free",
    "a list is copied whole": "list_contains list_size",
    "routes and options are Python values": """route_copy options_copy options_number options_word
        options_progress options_cancel options_route sheet_number""",
    "the plural form covers it": "problem_add_rule problem_add_term problem_set_start",
    "docstrings give the help, and this file checks the names": """option_name option_help
        sheet_setting_name sheet_setting_help plan_setting_name plan_setting_help""",
    "only a plan needs them": "problem_change_count problem_end",
    "from_nodes takes a tour in memory": "instance_parse_tour",
}
HEADERS_NOT_WRAPPED = {"ranks.h", "mpi.h"}

HEADERS = "".join(
    re.sub(r"/\*.*?\*/|#[^\n]*", "", path.read_text(encoding="utf-8"), flags=re.DOTALL)
    for path in (ROOT / "include" / "megalo").glob("*.h")
    if path.name not in HEADERS_NOT_WRAPPED
)
FUNCTIONS = {
    name: (result, parameters)
    for result, name, parameters in re.findall(r"MEGALO_API([^;(]*?)(\w+)\(([^;]*)\);", HEADERS)
}
CONSTANTS = {name: int(value) for name, value in re.findall(r"(MEGALO_\w+) = (-?\d+)", HEADERS)}
PACKAGE = Path(megalo.__file__).parent
SOURCES = [path for path in PACKAGE.glob("*.py") if path.name != "_declarations.py"]
NODES = [node for path in SOURCES for node in ast.walk(ast.parse(path.read_bytes()))]


def c_name(node):
    """X, if the node is lib.X."""
    is_ours = isinstance(node, ast.Attribute) and getattr(node.value, "id", "") in ("lib", "_lib")
    return node.attr if is_ours else None


def constants(prefix):
    return {name.removeprefix(prefix).lower() for name in CONSTANTS if name.startswith(prefix)}


def test_the_installed_package_is_this_checkouts():
    sources = ROOT / "bindings" / "python" / "megalo"
    for path in filter(Path.is_file, sources.iterdir()):
        assert (PACKAGE / path.name).read_bytes() == path.read_bytes(), "run tools/python-package"
    assert megalo.__version__ == version("megalo")


def test_declarations_match_the_headers():
    assert len(FUNCTIONS) > 150
    assert set(dir(lib)) >= FUNCTIONS.keys() | CONSTANTS.keys()
    for name, (result, parameters) in FUNCTIONS.items():
        assert ffi.typeof(getattr(lib, name)) == ffi.typeof(f"{result}(*)({parameters})"), name
    assert {name: getattr(lib, name) for name in CONSTANTS} == CONSTANTS


def test_each_function_is_wrapped_or_listed():
    used = {name for node in NODES if (name := c_name(node)) and name.startswith("megalo_")}
    assert used <= FUNCTIONS.keys()
    # These are looked up by the kind of the handle.
    kinds = "problem|route|options|cancel|solution|estimate|instance|sheet|plan"
    by_kind = (
        rf"({kinds})_(new|free|message)|(options|sheet|plan)_set(_number)?"
        rf"|(sheet|plan)_warning_(count|kind|text|x|y)|problem_set_({'|'.join(_callbacks.BODIES)})"
    )
    used |= {name for name in FUNCTIONS if re.fullmatch(f"megalo_({by_kind})", name)}
    listed = {f"megalo_{name}" for group in NOT_WRAPPED.values() for name in group.split()}
    assert FUNCTIONS.keys() - used == listed


def test_each_call_has_the_headers_number_of_arguments():
    checked = 0
    for call in (node for node in NODES if isinstance(node, ast.Call)):
        # handle.change(function, ...) passes the handle in the function's place.
        through_handle = getattr(call.func, "attr", "") in ("change", "_add")
        name = c_name(call.args[0] if through_handle else call.func)
        if name and not any(isinstance(argument, ast.Starred) for argument in call.args):
            assert len(call.args) == len(ffi.typeof(getattr(lib, name)).args), name
            checked += 1
    assert checked > 80


def test_enumerations_are_complete():
    assert constants("MEGALO_METRIC_") == set(typing.get_args(megalo.Metric))
    assert constants("MEGALO_STATUS_") == set(megalo.Status)
    assert constants("MEGALO_STOP_") | {"interrupted"} == set(megalo.Stop)
    assert constants("MEGALO_ROLE_") - {"none"} == set(megalo.Role)
    assert constants("MEGALO_CLOSED_") == {"once_done", "while_remains"}
    errors = {code for name, code in CONSTANTS.items() if name.startswith("MEGALO_ERROR_")}
    assert errors == _errors.EXCEPTIONS.keys()
    assert decode(lib.megalo_error_name(max(errors) + 1)) == "unknown"


@pytest.mark.parametrize(
    ("keywords", "name_at", "docstrings"),
    [
        (_settings.Options, lib.megalo_option_name, [megalo.Problem.solve]),
        (megalo.SheetSettings, lib.megalo_sheet_setting_name, [megalo.Sheet]),
        (_settings.PlanSettings, lib.megalo_plan_setting_name, [megalo.Plan, megalo.Plan.gcode]),
    ],
    ids=["options", "sheet", "plan"],
)
def test_keywords_are_the_librarys_and_are_documented(keywords, name_at, docstrings):
    keys = set(keywords.__annotations__)
    by_name = keys - {
        "route",
        "cancel",
        "progress",
        "machine",
        "colors",
        "skip_colors",
        "mark_colors",
    }
    assert {key.removesuffix("_") for key in by_name} == set(names(name_at))
    text = "".join(owner.__doc__ for owner in docstrings)
    assert {key for key in keys if not re.search(rf"\b{key}[:,]", text)} == set()
