"""Each way that docs/c.md gives to build a program, and the C snippets of all pages."""

import re

import pytest
from snippets import ROOT, snippets
from user import needs, run

pytestmark = needs("meson", "pkg-config", "cc")

FIRST = snippets("c", page="c.md")[0]
STRICT = "-Wall -Wextra -Wpedantic -Werror"
HEADERS = sorted(path.name for path in ROOT.glob("include/megalo/*.h") if path.name != "mpi.h")
INCLUDES = "".join(
    f"#include <{name}.h>\n" for name in ("megalo/megalo", "math", "stdio", "stdlib")
)


def start_project(folder, build_file, language):
    (folder / "main.c").write_text(FIRST.code)
    (folder / build_file).write_text(snippets(language, page="c.md")[0].code)


@pytest.fixture(scope="module")
def parent(tmp_path_factory):
    """A project with megalo as its subproject. This is the only time the library is compiled."""
    folder = tmp_path_factory.mktemp("parent")
    start_project(folder, "meson.build", "meson")
    (folder / "subprojects").mkdir()
    (folder / "subprojects" / "megalo").symlink_to(ROOT)
    options = "--buildtype plain --force-fallback-for megalo -Dmegalo:mpi=disabled"
    run(f'meson setup build {options} --prefix "$PWD/prefix" && ninja -C build', folder)
    return folder


@pytest.fixture(scope="module")
def prefix(parent):
    run("meson install -C build", parent)
    return parent / "prefix"


@pytest.fixture(scope="module")
def paths(prefix):
    (library,) = prefix.rglob("libmegalo.so")
    return {"PKG_CONFIG_PATH": library.parent / "pkgconfig", "LD_LIBRARY_PATH": library.parent}


def is_shared(program):
    return b"libmegalo.so.1" in program.read_bytes()


def test_a_subproject_builds_only_the_library(parent):
    FIRST.check(run("build/app", parent))
    built = {path.parent.parent.name for path in parent.glob("build/subprojects/megalo/**/*.o")}
    assert built == {"lib", "kernel"}


@pytest.mark.parametrize("static", [False, True])
def test_pkg_config(folder, paths, static):
    (recipes,) = [block for block in snippets("sh", page="c.md") if "pkg-config" in block.code]
    (folder / "main.c").write_text(FIRST.code)
    FIRST.check(run(f"{recipes.code.splitlines()[static]} && ./app", folder, **paths))
    assert is_shared(folder / "app") != static


def test_meson_finds_the_installed_library(folder, paths):
    start_project(folder, "meson.build", "meson")
    run("meson setup build && ninja -C build", folder, PKG_CONFIG_PATH=paths["PKG_CONFIG_PATH"])
    FIRST.check(run("build/app", folder))


@needs("cmake")
def test_cmake_with_a_prefix_that_has_moved(folder, prefix):
    start_project(folder, "CMakeLists.txt", "cmake")
    with (folder / "CMakeLists.txt").open("a") as lists:
        lists.write("""
            find_package(megalo REQUIRED)
            add_executable(alone main.c)
            target_link_libraries(alone PRIVATE megalo::static)
            find_package(megalo 99 QUIET)
            if(megalo_FOUND)
              message(FATAL_ERROR "A later major version was accepted")
            endif()
        """)
    run('cp -a "$OLD" moved', folder, OLD=prefix)
    run('cmake -G Ninja -B build -DCMAKE_PREFIX_PATH="$PWD/moved" && ninja -C build', folder)
    assert str(prefix) not in (folder / "build" / "build.ninja").read_text()
    for program, shared in ("app", True), ("alone", False):
        FIRST.check(run(f"build/{program}", folder))
        assert is_shared(folder / "build" / program) == shared


@needs("c++")
@pytest.mark.parametrize("compiler", ["cc -x c -std=c99", "c++ -x c++ -std=c++11"])
def test_each_installed_header_compiles_alone(tmp_path, prefix, compiler):
    for name in HEADERS:
        (tmp_path / f"{name}.c").write_text(f"#include <megalo/{name}>\n" * 2)
    run(f'{compiler} {STRICT} -fsyntax-only -I"$PREFIX/include" *.c', tmp_path, PREFIX=prefix)


@needs("c++")
def test_every_function_links_from_cpp(folder, paths):
    text = "".join((ROOT / "include" / "megalo" / name).read_text() for name in HEADERS)
    names = re.findall(r"^MEGALO_API [^(]*?(\w+)\(", text, re.MULTILINE)
    assert "megalo_solve" in names
    uses = "".join(f"auto *use_{name} = {name};\n" for name in names)
    (folder / "main.cpp").write_text(FIRST.code + uses)
    command = f"c++ {STRICT} main.cpp $(pkg-config --cflags --libs megalo) && ./a.out"
    FIRST.check(run(command, folder, **paths))


@pytest.mark.parametrize("snippet", snippets("c"), ids=str)
def test_snippet(folder, paths, snippet):
    code = f'#line {snippet.line + 1} "{snippet.page}"\n{snippet.code}'
    if "main(" not in code:
        code = f"{INCLUDES}int main(void)\n{{\n{code}}}\n"
    (folder / "main.c").write_text(code)
    command = f"cc -std=c11 {STRICT} main.c $(pkg-config --cflags --libs megalo) -lm && ./a.out"
    snippet.check(run(command, folder, **paths))
