"""Compiles each library header alone under GCC and Clang, and runs clang-tidy on all code.

usage: lint.py BUILD_FOLDER    (configured, with every target and compile_commands.json)
"""
import json
import os
import re
import shlex
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WARNINGS = ["-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Werror"]


def sources_in(unit: Path) -> set[Path]:
    """The file itself, and those that it includes if it is a unity build's."""
    return {unit, *map(Path, re.findall(r'#include "(/.*\.cpp)"', unit.read_text()))}


def commands(build: Path) -> list[list[str]]:
    entries = json.loads((build / "compile_commands.json").read_text())
    includes: dict[str, None] = {}
    covered: set[Path] = set()
    tidy = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}"]
    jobs = []
    for entry in entries:
        flags = re.findall(r"-I\S+|-isystem \S+|-D\S+", entry["command"])
        includes.update(dict.fromkeys(flag for flag in flags if not flag.startswith("-D")))
        sources = {path for path in sources_in(Path(entry["file"])) if build not in path.parents}
        if not sources <= covered:  # the benchmarks stand once for each set of flags
            jobs.append([*tidy, entry["file"], "--", "-std=c++20", *shlex.split(" ".join(flags))])
        covered |= sources

    common = ["-std=c++20", *shlex.split(" ".join(includes))]
    for folder in ("examples", "tests"):
        jobs += [[*tidy, str(path), "--", *common]
                 for path in sorted((ROOT / folder).rglob("*.cpp")) if path not in covered]
    for header in sorted((ROOT / "include").rglob("*.hpp")):
        jobs += [[compiler, *common, *WARNINGS, "-fsyntax-only", "-include", str(header),
                  "-xc++", os.devnull] for compiler in ("g++", "clang++")]
    return jobs


def run(command: list[str]) -> bool:
    start = time.monotonic()
    done = subprocess.run(command, capture_output=True, text=True)
    subject = next(word for word in command if word.endswith((".hpp", ".cpp", ".cxx")))
    print(f"{time.monotonic() - start:5.1f} s  {command[0]} {os.path.relpath(subject, ROOT)}", flush=True)
    if done.returncode != 0:
        print(done.stdout, done.stderr, flush=True)
    return done.returncode == 0


if __name__ == "__main__":
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(run, commands(Path(sys.argv[1]).resolve())))
    print(f"lint: {sum(results)} passed, {len(results) - sum(results)} failed")
    sys.exit(0 if all(results) else 1)
