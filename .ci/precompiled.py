"""Lets a file that is compiled alone start from a precompiled header which it includes anyway.

That hides no missing include: the file sees just what it would, and each header on the way to the
precompiled one is compiled alone in its own turn.
"""
import functools
from pathlib import Path

from tidy_units import INCLUDE, stands_alone

ROOT = Path(__file__).resolve().parent.parent
FOLDERS = [ROOT / "include", ROOT / "examples", ROOT / "examples/analyze", ROOT / "tests"]
SHARED = [ROOT / "include/gevchain" / name for name in (
    "detail/series.hpp", "chain/detail/vector/densities.hpp", "model/model.hpp", "mle/fit.hpp")]


@functools.cache
def included_by(path: Path) -> frozenset[Path]:
    """The project's files that this one includes, directly or not, and itself."""
    found = {path}
    for line in INCLUDE.finditer(path.read_text()):
        candidates = (folder / line[2] for folder in [path.parent] * (line[1] == '"') + FOLDERS)
        if header := next((c for c in candidates if c.is_file()), None):
            found |= included_by(header)
    return frozenset(found)


def best_for(path: Path) -> Path | None:
    """The largest of the shared headers that the file includes."""
    if path.suffix == ".cpp" and stands_alone(path.read_text()):
        return None
    usable = [header for header in SHARED if header in included_by(path)]
    return max(usable, key=lambda header: len(included_by(header)), default=None)


def wrapper(folder: Path, header: Path) -> Path:
    """A file that only includes the header. Both compilers look for its .gch beside it."""
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / header.name
    if not path.exists():
        path.write_text(f"#include <{header.relative_to(ROOT / 'include')}>\n")
    return path
