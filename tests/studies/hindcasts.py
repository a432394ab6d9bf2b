"""Runs gevchain-study --hindcast on each kind of station, and makes the table and the figure of
docs/study.md.

usage: hindcasts.py GEVCHAIN_STUDY STATIONS_FOLDER FIGURE.svg
"""
import json
import subprocess
import sys
from pathlib import Path

KINDS = [("floods", "floods.csv", []),
         ("rain", "rain.csv", []),
         ("sea levels", "sea.csv", []),
         ("heat", "heat.csv", ["--every", "10"]),
         ("cold", "cold_min.csv", ["--minima", "--every", "10"]),
         ("low flows", "low_flows_min.csv", ["--minima"]),
         ("low flows, logs", "low_flows_min.csv", ["--minima", "--log"])]
DRAWN = [("average", "recommended average", "#0072b2"), ("m1", "M1 by likelihood", "#d55e00"),
         ("l_moments", "L-moments", "#777777")]


def hindcast(program: str, file: Path, flags: list[str]) -> dict:
    done = subprocess.run([program, "--hindcast", str(file), "--json", *flags], check=True,
                          stdout=subprocess.PIPE)
    return json.loads(done.stdout)


def cell(figure: dict, factor: int, decimals: int) -> str:
    return f"{factor * figure['mean']:.{decimals}f} ({factor * figure['error']:.{decimals}f})"


def show(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|")


def print_tables(results: dict[str, dict]) -> None:
    print("| stations | number | cuts | 5%: average | M1 | 1%: average | M1 | L-moments |")
    for name, result in results.items():
        methods = result["methods"]
        show(name, result["stations"], len(result["cuts"]),
             *(cell(methods[key]["passed_next"], 100, 1) for key in ("average", "m1")),
             *(cell(methods[key]["passed_100_year"], 100, 1) for key, _, _ in DRAWN))
    print("\n| stations | gain over M1 | over L-moments | over its independent parts | cuts without M1 |")
    for name, result in results.items():
        methods = result["methods"]
        show(name, *(cell(methods[key]["gain"], 1, 3) for key in ("m1", "l_moments", "independent_parts")),
             methods["m1"]["cuts_without_fit"])


def figure(results: dict[str, dict]) -> str:
    """A row for each kind, with a dot for each method and a bar of two errors each way."""
    def x_of(share: float) -> float:
        return round(130 + 9000 * min(max(share, 0), 0.06), 1)

    bottom = 40 + 44 * len(results)
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 700 {bottom + 50}" '
             'font-family="sans-serif" font-size="13"><rect width="100%" height="100%" fill="white"/>']
    for percent in range(7):
        x = x_of(percent / 100)
        parts.append(f'<path d="M{x} 36V{bottom}" stroke="{"black" if percent == 1 else "#dddddd"}"/>'
                     f'<text x="{x}" y="{bottom + 16}" text-anchor="middle">{percent}%</text>')
    parts.append(f'<text x="400" y="{bottom + 38}" text-anchor="middle">'
                 'later years that passed the 100-year level, which should be 1%</text>')
    for k, (_, title, colour) in enumerate(DRAWN):
        parts.append(f'<circle cx="{140 + 190 * k}" cy="16" r="4" fill="{colour}"/>'
                     f'<text x="{150 + 190 * k}" y="20">{title}</text>')
    for row, (name, result) in enumerate(results.items()):
        middle = 60 + 44 * row
        parts.append(f'<text x="120" y="{middle + 4}" text-anchor="end">{name}</text>')
        for k, (key, _, colour) in enumerate(DRAWN):
            passed = result["methods"][key]["passed_100_year"]
            left, right = (x_of(passed["mean"] + sign * 2 * passed["error"]) for sign in (-1, 1))
            y = middle + 10 * (k - 1)
            parts.append(f'<path d="M{left} {y}H{right}" stroke="{colour}" stroke-width="2"/>'
                         f'<circle cx="{x_of(passed["mean"])}" cy="{y}" r="4" fill="{colour}"/>')
    return "\n".join(parts) + "\n</svg>\n"


def main() -> None:
    program, folder, destination = sys.argv[1:]
    results = {name: hindcast(program, Path(folder) / file, flags) for name, file, flags in KINDS}
    print_tables(results)
    Path(destination).write_text(figure(results))


if __name__ == "__main__":
    main()
