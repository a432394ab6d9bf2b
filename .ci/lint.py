"""Compiles each library header alone, checks the templates' conversions, and runs clang-tidy on all code.

usage: lint.py BUILD_FOLDER [WORD]

The folder is configured, with every target and compile_commands.json. With a word, only the jobs
whose names hold it are run. Source files are compiled alone only if a word picks them, as ".cpp" does.
"""
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import precompiled
import tidy_units

ROOT = Path(__file__).resolve().parent.parent
WARNINGS = ["-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Werror"]
CONVERSIONS = ["-Wconversion"]  # asked of the library, which is compiled with its users' flags
LIBRARY_WARNING = re.compile(r"^.*include/gevchain/\S+: warning: .*$", re.M)
GCC = ["g++"]
CLANG = ["clang++", "-stdlib=libc++"]  # the sanitizers' builds pair Clang with libstdc++

Job = tuple[str, list[str]]


def flags_of(build: Path) -> list[str]:
    """The include paths and definitions of all targets together, with no instructions pinned."""
    flags: dict[str, None] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        flags.update(dict.fromkeys(re.findall(r"(?<= )(?:-I\S+|-isystem \S+|-D\S+)", entry["command"])))
    kept = (flag for flag in flags if not flag.startswith("-DGEVCHAIN_INSTRUCTIONS"))
    return ["-std=c++20", *shlex.split(" ".join(kept))]


def sources_in(folder: str) -> list[Path]:
    """Released code is left out, as no finding may force an edit to it."""
    return [path for path in sorted((ROOT / folder).rglob("*.cpp"))
            if ROOT / "tests/released" not in path.parents]


def headers() -> list[Path]:
    """Many forwarding headers differ only in their comments, so one stands for the others."""
    by_code = {re.sub(r"^//.*\n", "", path.read_text(), flags=re.M): path
               for path in sorted((ROOT / "include").rglob("*.hpp"))}
    return list(by_code.values())


def jobs(build: Path, word: str) -> list[list[Job]]:
    """Two rounds, of which the second uses the headers that the first precompiles."""
    flags = flags_of(build)
    shutil.rmtree(build / "precompiled", ignore_errors=True)
    needed: dict[str, Job] = {}

    def alone(compiler: list[str], path: Path) -> list[Job]:
        name = f"{compiler[0]} {os.path.relpath(path, ROOT)}"
        if word not in name:
            return []
        command = [*compiler, *flags, *WARNINGS]
        if shared := precompiled.best_for(path):
            start = precompiled.wrapper(build / "precompiled" / compiler[0], shared)
            extra = ["-fpch-instantiate-templates"] if compiler == CLANG else []
            needed[str(start)] = (f"{compiler[0]} precompiles {shared.name}",
                                  [*command, *CONVERSIONS, *extra, "-xc++-header", str(start), "-o", f"{start}.gch"])
            command += ["-Winvalid-pch", "-include", str(start)]
        target = [str(path)] if path.suffix == ".cpp" else [*CONVERSIONS, "-include", str(path), "-xc++", os.devnull]
        return [(name, [*command, "-fsyntax-only", *target])]

    # Rcpp does not compile with libc++ 14.
    portable = [path for path in sources_in("examples") if not tidy_units.is_binding(path)]
    pairs = [(CLANG, unit) for unit in tidy_units.write(portable, build / "examples.cpp")]
    if word:
        pairs += [(CLANG, path) for path in portable] + [(GCC, path) for path in sources_in("tests")]
    pairs += [(compiler, header) for header in headers() for compiler in (GCC, CLANG)]
    compiles = [job for compiler, path in pairs for job in alone(compiler, path)]

    tidy = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}"]
    units = {folder: tidy_units.write(sources_in(folder), build / f"tidy-{folder}.cpp")
             for folder in ("tests", "examples")}
    whole = [(f"clang-tidy {unit.name}", [*tidy, str(unit), "--", *flags])
             for unit in units["tests"] + units["examples"]]
    # A template warns only once it is used, and the tests use them all. Their own warnings are ignored.
    whole.append(("clang++ conversions in templates",
                  ["clang++", *flags, *CONVERSIONS, "-fsyntax-only", str(units["tests"][0])]))
    return [list(needed.values()), [job for job in whole if word in job[0]] + compiles]


def run(job: Job) -> bool:
    name, command = job
    start = time.monotonic()
    done = subprocess.run(command, capture_output=True, text=True)
    print(f"{time.monotonic() - start:5.1f} s  {name}", flush=True)
    warnings = LIBRARY_WARNING.findall(done.stderr)
    if done.returncode != 0:
        print(done.stdout, done.stderr, flush=True)
    elif warnings:
        print(*warnings, sep="\n", flush=True)
    return done.returncode == 0 and not warnings


if __name__ == "__main__":
    word = sys.argv[2] if len(sys.argv) > 2 else ""
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = [passed for chosen in jobs(Path(sys.argv[1]).resolve(), word) for passed in list(pool.map(run, chosen))]
    print(f"lint: {sum(results)} passed, {len(results) - sum(results)} failed")
    sys.exit(0 if results and all(results) else 1)
