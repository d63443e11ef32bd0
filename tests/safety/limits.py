"""Give the command input past each limit: limits.py COMMAND [--measure] [NAME...]

Each must get exit code 2 and a message that names the cause. With --measure, for a build without
sanitizers, it must do so in 2 GB of address space and within its time; the larger inputs are tried
too, and peak memory is compared with --memory-limit.
"""

import os
import random
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

MEGABYTE = 1 << 20
COORDINATES = "EDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
CIRCLE = "0 CIRCLE 10 0 20 0 40 1 "
WIDE_ELLIPSE = "0 ELLIPSE 10 0 20 0 11 1e5 21 0 40 0.3"


def drawing(entities, blocks=""):
    tags = f"0 SECTION 2 BLOCKS {blocks} 0 ENDSEC 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF"
    return "\n".join(tags.split()) + "\n"


def block(name, entities):
    return f"0 BLOCK 2 {name} {entities} 0 ENDBLK "


def insert(name, more=""):
    return f"0 INSERT 2 {name} {more} "


def array(entities, side, pitch=3):
    return drawing(insert("A", f"70 {side} 71 {side} 44 {pitch} 45 {pitch}"), block("A", entities))


def chain(depth, copies, last=CIRCLE):
    blocks = "".join(block(i, insert(i + 1) * copies) for i in range(depth))
    return drawing(insert(0), blocks + block(depth, last))


def spline(degree, count):
    return f"0 SPLINE 71 {degree} " + "".join(f"10 {i} 20 {i % 2} " for i in range(count))


def zigzag(count):
    return "0 LWPOLYLINE " + "".join(f"10 {i / count} 20 {i % 2} " for i in range(count))


def cities(count):
    chance = random.Random(1)
    lines = (f"{i + 1} {chance.randrange(9999)} {chance.randrange(9999)}\n" for i in range(count))
    return f"DIMENSION: {count}\n{COORDINATES}{''.join(lines)}"


def clusters(count, size):
    sets = "".join(
        f"{j + 1} {' '.join(str(j * size + i + 1) for i in range(size))} -1\n" for j in range(count)
    )
    return f"GTSP_SETS: {count}\n{cities(count * size)}GTSP_SET_SECTION\n{sets}"


def matrix(count):
    chance = random.Random(1)
    weights = " ".join(str(chance.randrange(10)) for _ in range(count * count))
    return f"DIMENSION: {count}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_SECTION\n{weights}\n"


def washers(side):
    return array("0 CIRCLE 10 0 20 0 40 10 0 CIRCLE 10 0 20 0 40 5", side, 25)


# Name: the arguments, the file's text or its size, and a part of the message.
PAST_A_LIMIT = {
    "dimension": ("solve", lambda: f"DIMENSION: 2000000000\n{COORDINATES}1 0 0\n", "limit"),
    "dimension of many digits": ("solve", lambda: f"DIMENSION: {'9' * 40}\n", "limit"),
    "dimension beyond the file": ("info", lambda: f"DIMENSION: 999999\n{COORDINATES}", "999999"),
    "matrix beyond the file": (
        "solve",
        lambda: (
            "DIMENSION: 40000\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_SECTION\n" + "1 " * 99999
        ),
        "weights",
    ),
    "sets": ("solve", lambda: f"GTSP_SETS: 2000000000\n{cities(3)}", "limit"),
    "coordinate": ("solve", lambda: f"DIMENSION: 2\n{COORDINATES}1 0 0\n2 1e200 0\n", "1e"),
    "problem file": ("solve", lambda: 1025 * MEGABYTE, "limit"),
    "drawing file": ("cut", lambda: 1025 * MEGABYTE, "limit"),
    "block in itself": ("cut", lambda: chain(0, 1, insert(0)), "itself"),
    "blocks in each other": ("cut", lambda: chain(3, 2, insert(1)), "itself"),
    "nesting": ("cut", lambda: chain(20000, 1), "100 deep"),
    "doubling blocks": ("cut", lambda: chain(90, 2), "at most"),
    "doubling empty blocks": ("cut", lambda: chain(90, 2, ""), "at most"),
    "array": ("cut", lambda: array(CIRCLE, 32767), "at most"),
    "array just too large": ("cut", lambda: array(CIRCLE, 710), "at most"),
    "array of long paths": ("cut", lambda: array(zigzag(500), 100), "at most"),
    "array of ellipses": ("cut", lambda: array(WIDE_ELLIPSE, 600), "too many"),
    "array of splines": ("cut", lambda: array(spline(25, 40), 300, 50), "too many"),
    "array past the memory limit": ("cut --memory-limit 8M", lambda: washers(250), "memory limit"),
    "far away": ("cut", lambda: drawing("0 CIRCLE 10 1e12 20 0 40 1"), "1e9"),
    "degree": ("cut", lambda: drawing(spline(26, 40)), "limit"),
    "name": ("cut", lambda: drawing(f"{CIRCLE} 8 {'n' * 3000}"), "2048"),
}

LARGE_AND_PAST_A_LIMIT = {
    "endless problem": ("solve /dev/zero", None, "limit"),
    "endless drawing": ("cut /dev/zero", None, "limit"),
    "megalopolises": ("solve", lambda: cities(1000002), "limit"),
    "spline points": ("cut", lambda: drawing(spline(3, 200001)), "200000"),
    "piled-up array": ("cut", lambda: array("0 CIRCLE 10 0 20 0 40 900", 200, 0.1), "too much"),
}

# No size is past a limit here. Only the work of sorting it out shows that it is too dense.
SECONDS = {"piled-up array": 6}

EVERY_METHOD = ("full", "bounded", "heuristic", "auto")

# Name: the arguments, the file's text, the methods, and --memory-limit in MB.
HUNGRY = {
    "few cities": ("solve", lambda: cities(24), ("full",), 200),
    "small clusters": ("solve", lambda: clusters(20, 8), ("full", "auto"), 64),
    "clusters": ("solve", lambda: clusters(90, 12), EVERY_METHOD, 48),
    "clusters in more room": ("solve", lambda: clusters(90, 12), ("bounded", "auto"), 100),
    "many clusters": ("solve", lambda: clusters(1000, 5), EVERY_METHOD, 48),
    "many cities": ("solve", lambda: cities(100000), EVERY_METHOD, 64),
    "large matrix": ("solve", lambda: matrix(2000), EVERY_METHOD, 64),
    "washers": ("cut --void-gap 8", lambda: washers(6), EVERY_METHOD, 48),
    "many washers": ("cut --gcode g --svg s", lambda: washers(70), ("auto",), 64),
    "too many washers": ("cut --gcode g --svg s", lambda: washers(250), ("auto",), 64),
}


def cap_address_space():
    resource.setrlimit(resource.RLIMIT_AS, (2048 * MEGABYTE, 2048 * MEGABYTE))
    resource.setrlimit(resource.RLIMIT_CPU, (30, 30))


def write_input(make):
    content = make()
    with Path("input").open("w", encoding="ascii") as file:
        if isinstance(content, int):
            file.truncate(content)
        else:
            file.write(content)


def run(command, arguments, measure):
    """The exit code, standard error, processor seconds and peak bytes."""
    # A child of this process would begin with our own peak.
    timer = ["time", "-q", "-o", "usage", "-f", "%U %S %M"] if measure else []
    result = subprocess.run(
        [*timer, command, *arguments.split()],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        check=False,
        preexec_fn=cap_address_space if measure else None,
    )
    user, system, kilobytes = (
        map(float, Path("usage").read_text().split()) if measure else (0, 0, 0)
    )
    return result.returncode, result.stderr.strip(), user + system, 1024 * kilobytes


def is_refused(command, name, case, measure):
    arguments, make, cause = case
    if make:
        write_input(make)
    code, message, seconds, _ = run(command, arguments + (" input" if make else ""), measure)
    print(f"{name}: exit {code}{f' after {seconds:.2f} s' if measure else ''}: {message[-200:]}")
    return code == 2 and cause in message and seconds <= SECONDS.get(name, 1)


def keeps_to_the_limit(command, name, case):
    arguments, make, methods, limit = case
    write_input(make)
    allowed = 1.1 * limit * MEGABYTE + Path("input").stat().st_size
    kept = True
    for method in methods:
        options = f"--method {method} --memory-limit {limit}M --work-limit 4e9 --threads 2"
        code, message, _, peak = run(command, f"{arguments} input {options}", True)
        print(
            f"{name}, {method}: exit {code}, {peak / MEGABYTE:.1f} of {limit} MB. {message[-99:]}"
        )
        kept &= (code in (0, 1) or "memory limit" in message) and peak <= allowed
    return kept


def main(command, *words):
    measure = "--measure" in words
    names = set(words) - {"--measure"}
    passed = {}
    for name, case in (PAST_A_LIMIT | (LARGE_AND_PAST_A_LIMIT if measure else {})).items():
        if name in names or not names:
            passed[name] = is_refused(command, name, case, measure)
    for name, case in HUNGRY.items() if measure else ():
        if name in names or not names:
            passed[name] = keeps_to_the_limit(command, name, case)
    failed = [name for name in passed if not passed[name]]
    return f"Failed: {', '.join(failed)}" if failed else 0


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    program = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        sys.exit(main(program, *sys.argv[2:]))
