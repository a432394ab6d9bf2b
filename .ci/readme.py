"""Runs each line of the README's sh blocks as it is written.

The ./dev commands run here, where their builds are kept. The others run in a fresh copy of the
project, which holds the README's program as my_program.cpp, and install under DESTDIR.
"""
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def blocks(language: str) -> list[str]:
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / "README.md").read_text(), re.M | re.S)


def copy_project(copy: Path) -> None:
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns("build", ".git"))
    (copy / "my_program.cpp").write_text(blocks("cpp")[0])


def run_commands(copy: Path, destination: Path) -> None:
    # The other steps test optimised code, and optimising would take most of this one's time.
    environment = {**os.environ, "DESTDIR": str(destination), "CMAKE_BUILD_TYPE": "None",
                   "CMAKE_BUILD_PARALLEL_LEVEL": str(os.cpu_count())}
    run_by_ci = (ROOT / ".ci/run").read_text().splitlines()
    for line in "".join(blocks("sh")).splitlines():
        if line.split("#")[0].strip() in run_by_ci:
            continue
        print("README:", line, flush=True)
        if line.startswith("./dev "):
            subprocess.run(["sh", "-ec", line], cwd=ROOT, check=True)
        else:
            subprocess.run(["sh", "-ec", line], cwd=copy, env=environment, check=True)


def check_installed(destination: Path) -> None:
    """The tools are optional in the install, so one that was left out would go unseen."""
    prefix = destination / "usr/local"
    for tool in ("gevchain-analyze", "gevchain-study", "gevchain-grid"):
        subprocess.run([prefix / "bin" / tool, "--version"], check=True)
    for name in ("include/gevchain/gevchain.hpp", "share/cmake/gevchain/gevchainConfig.cmake"):
        if not (prefix / name).is_file():
            raise SystemExit(f"the README's commands did not install {name}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        copy_project(work / "gevchain")
        run_commands(work / "gevchain", work / "installed")
        check_installed(work / "installed")
