"""The crates as a user gets them from git, their declarations, and the Rust snippets."""

import os
import re
import runpy
import shutil
from pathlib import Path

import pytest
from snippets import ROOT, snippets
from user import needs, run

BINDINGS = ROOT / "bindings" / "rust"
HEADERS = ROOT / "include" / "megalo"
DECLARE = runpy.run_path(str(BINDINGS / "declare.py"))
SNIPPETS = snippets("rust")

# What the safe crate has no use for: it has Rust's allocator and one process, sets closures and
# arrays in the batch forms, and holds options and routes as Rust values.
UNWRAPPED = re.compile(
    r"megalo_(allocator_\w+|solve_on_ranks|problem_set_\w+_callback|list_(contains|size)"
    r"|problem_(add_job|add_pair|add_rule|add_term|set_start|change_count|end)|route_copy"
    r"|options_(copy|number|word|progress|cancel|route)"
    r"|(option|\w+_setting)_(name|help)|error_name|plan_figure_name)"
    r"|MEGALO_(VERSION_\w+|ROLE_NONE)"
)


def test_the_declarations_match_the_headers():
    changes = DECLARE["drift"](HEADERS)
    assert not changes, f"Run bindings/rust/declare.py:\n{changes}"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("int32_t count);", "int64_t count);"),
        ("const double *costs", "double *costs"),
        ("MEGALO_METRIC_GEO = 8", "MEGALO_METRIC_GEO = 9"),
        ("/** Releases a problem. */", "MEGALO_API void megalo_later(void);"),
    ],
)
def test_drift_is_noticed(tmp_path, old, new):
    header = shutil.copytree(HEADERS, tmp_path / "megalo") / "problem.h"
    header.write_text(header.read_text().replace(old, new, 1))
    assert DECLARE["drift"](header.parent) != DECLARE["drift"](HEADERS)


def test_the_safe_crate_covers_each_function_and_enum_value():
    declared = re.findall(r"pub (?:fn|const) (\w+)", DECLARE["declare"](HEADERS))
    source = "".join(path.read_text() for path in BINDINGS.glob("megalo/src/*.rs"))
    used = set(re.findall(r"\w+", source))
    assert [name for name in declared if name not in used and not UNWRAPPED.fullmatch(name)] == []


def publish(repository):
    """Commit the working tree's files. The same files give the same commit, which Cargo reuses."""
    shutil.rmtree(repository, ignore_errors=True)
    for part in "bindings/rust", "examples/data", "include", "lib", "tests/cases":
        unwanted = shutil.ignore_patterns("target", "Cargo.lock", "__pycache__")
        shutil.copytree(ROOT / part, repository / part, symlinks=True, ignore=unwanted)
    shutil.copy(ROOT / "LICENSE", repository)
    signature = {"NAME": "test", "EMAIL": "", "DATE": "2000-01-01T00:00Z"}
    variables = {
        f"GIT_{who}_{k}": v for who in ("AUTHOR", "COMMITTER") for k, v in signature.items()
    }
    command = "git init -q && git add . && git commit -qm Snapshot"
    run(command, repository, GIT_CONFIG_GLOBAL=os.devnull, **variables)


def program_of(snippet):
    return re.sub(r"\W", "_", str(snippet).lower())


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """A new package that depends on megalo, with a program for each snippet."""
    keep = Path(os.environ.get("MEGALO_KEEP") or tmp_path_factory.mktemp("keep"))
    publish(keep / "repository")
    folder = tmp_path_factory.mktemp("project")
    run("cargo init -q --name app --vcs none && mkdir .cargo src/bin", folder)
    (folder / ".cargo" / "config.toml").write_text(
        f"build.target-dir = '{keep / 'target'}'\n"
        "build.incremental = false\nprofile.dev.debug = 0\n"
    )
    run('cargo add -q megalo --git "$URL"', folder, URL=(keep / "repository").as_uri())
    for snippet in SNIPPETS:
        code = snippet.code
        if "fn main" not in code:
            code = f"fn main() -> Result<(), Box<dyn std::error::Error>> {{\n{code}Ok(())\n}}\n"
        path = folder / "src" / "bin" / f"{program_of(snippet)}.rs"
        path.write_text(f"#![deny(warnings)]\n{code}")
    return folder


def cargo(arguments, project, folder):
    config, manifest = project / ".cargo" / "config.toml", project / "Cargo.toml"
    command = f'cargo --config "$CONFIG" {arguments} -q --manifest-path "$MANIFEST"'
    return run(command, folder, CONFIG=config, MANIFEST=manifest, CFLAGS="-O0")


@needs("cargo", "git")
def test_the_crate_passes_its_own_tests(project):
    printed = cargo("test -p megalo", project, project)
    print(printed)
    assert re.search(r"test result: ok\. [1-9]", printed)


@needs("cargo", "git")
def test_each_package_builds_on_its_own(tmp_path):
    """Cargo unpacks each package outside the workspace, and builds it there."""
    publish(tmp_path / "repository")
    target = Path(os.environ.get("MEGALO_KEEP") or tmp_path) / "packages"
    command = "cargo package -q --workspace --allow-dirty"
    run(command, tmp_path / "repository/bindings/rust", CARGO_TARGET_DIR=target, CFLAGS="-O0")
    assert list(target.glob("package/megalo-sys-*/lib/solve/solve.c"))
    assert list(target.glob("package/megalo-[0-9]*/LICENSE"))


@needs("cargo", "git")
@pytest.mark.parametrize("snippet", SNIPPETS, ids=str)
def test_snippet(project, folder, snippet):
    snippet.check(cargo(f"run --bin {program_of(snippet)}", project, folder))
