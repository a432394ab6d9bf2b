"""Joins source files into few units, as clang-tidy spends most of each on Eigen and Boost."""
import re
from pathlib import Path

INCLUDE = re.compile(r'^#include ([<"])(.*)[>"]', re.M)


def stands_alone(text: str) -> bool:
    """Whether a condition or a macro comes before one of the file's includes, and so may bear on it."""
    return bool(re.search(r"^#(if|define|undef|include <complex\.h>).*^#include", text, re.M | re.S))


def is_binding(source: Path) -> bool:
    """Whether the file includes another language's headers, whose macros must reach no other file."""
    return bool(re.search(r"^#include <(Rcpp|pybind11)", source.read_text(), re.M))


def includes_of(source: Path) -> list[str]:
    """Its #include lines, as they must be written in another folder."""
    lines = []
    for found in INCLUDE.finditer(source.read_text()):
        beside = source.parent / found[2]
        lines.append(f'#include "{beside}"' if found[1] == '"' and beside.exists() else found[0])
    return lines


def write(sources: list[Path], unit: Path) -> list[Path]:
    """Writes `unit`, and returns the units that cover all the sources.

    All headers come first. Then each file gets a namespace of its own, unless it opens a named one.
    The bindings come last.
    """
    joined = [source for source in sources if not stands_alone(source.read_text())]
    bindings = [source for source in joined if is_binding(source)]
    plain = [source for source in joined if source not in bindings]
    lines = list(dict.fromkeys(line for source in plain for line in includes_of(source)))
    for number, source in enumerate(plain):
        if re.search(r"^namespace \w", source.read_text(), re.M):
            lines += [f"#define main main_{number}", f'#include "{source}"', "#undef main"]
        else:
            lines += [f"namespace file_{number} {{", f'#include "{source}"', "}"]
    lines += [f'#include "{source}"' for source in bindings]
    unit.write_text("\n".join(lines) + "\n")
    return [unit, *(source for source in sources if source not in joined)]
