"""Runs the benchmarks and their peers on one core, and prints the ratios as Markdown.

usage: run.py BIN_FOLDER SHARED_DATA_FOLDER
"""
import json
import os
import platform
import statistics
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
EXAMPLES = ROOT / "examples" / "data"
ALL_CORES = os.sched_getaffinity(0)


def output_of(*command: object) -> str:
    print("running", *command, file=sys.stderr)
    done = subprocess.run([str(part) for part in command], capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(done.stderr)
    return done.stdout


def figures_of(*command: object) -> dict[str, float]:
    """The lines 'name number' that a peer prints."""
    rows = (line.split() for line in output_of(*command).splitlines())
    return {row[0]: float(row[1]) for row in rows if len(row) == 2}


def measure(program: Path, pattern: str) -> dict[str, float]:
    """Each benchmark's median: nanoseconds, or for a sampler the nanoseconds per effective draw."""
    report = json.loads(output_of(program, "--benchmark_format=json", "--benchmark_repetitions=3",
                                  "--benchmark_min_time=0.2", "--benchmark_filter=" + pattern))
    return {b["run_name"].split("/iterations")[0].removesuffix("/real_time"):
            1e9 / b["ess_per_second"] if "ess_per_second" in b else b["real_time"]
            for b in report["benchmarks"] if b.get("aggregate_name") == "median"}


def once(program: Path) -> list[dict]:
    report = json.loads(output_of(program, "--benchmark_format=json"))
    return [b for b in report["benchmarks"] if "answer" in b]


def duration(nanoseconds: float) -> str:
    for unit, size in (("s", 1e9), ("ms", 1e6), ("us", 1e3)):
        if nanoseconds >= size:
            return f"{nanoseconds / size:.3g} {unit}"
    return f"{nanoseconds:.3g} ns"


def peer_rows(shared: Path) -> list[tuple[str, str, str, float]]:
    """Rows of: the work, the peer, our benchmark, and the peer's nanoseconds."""
    evd = figures_of("Rscript", HERE / "evd.R", EXAMPLES)
    scipy = figures_of(sys.executable, HERE / "genextreme.py", EXAMPLES / "portpirie.csv")
    series = {"independent": ("independent minima", EXAMPLES / "simulated_minima.csv", "--minima"),
              "portpirie": ("Port Pirie", EXAMPLES / "portpirie.csv"),
              "faraday": ("Faraday", shared / "faraday_monthly_min.csv", "--minima"),
              "venice": ("Venice", EXAMPLES / "venice.csv"),
              "michigan": ("Michigan-Huron", shared / "lake_michigan_huron_max.csv")}
    runs = {key: {peer: figures_of("Rscript", HERE / "stan.R", *arguments, *flags)
                  for peer, flags in (("default rstan", []), ("tuned rstan", ["--tuned"]))}
            for key, (_, *arguments) in series.items() if arguments[0].exists()}
    per_block = next(iter(runs.values()))["default rstan"]["ns_per_block_per_gradient"]
    stan = {key: max(both.items(), key=lambda run: run[1]["ess_per_second"]) for key, both in runs.items()}
    return [("M4 value and gradient, n = 64", "rstan", "gradient", 64 * per_block),
            *((f"M4 posterior, {series[key][0]}: one effective draw", peer, "sampling/" + key,
               1e9 / figures["ess_per_second"]) for key, (peer, figures) in stan.items()),
            ("M1 fit, Port Pirie", "evd::fgev", "fit/portpirie", evd["fgev"]),
            ("M1 fit, Port Pirie", "SciPy", "fit/portpirie", scipy["scipy"]),
            ("M4 fit, Venice", "optim over evd", "fit/venice", evd["optim"]),
            ("simulating 100,000 blocks", "evd::evmc", "simulation/100000", evd["evmc"])]


def show(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |")


def compare_averages(programs: Path) -> None:
    """The recommended analysis of real stations, beside the release's default call."""
    def rows_of(program: str, draws: int) -> list[list[float]]:
        return [[float(word) for word in line.split()]
                for line in output_of(programs / program, draws).splitlines()]

    released = rows_of("bench-averages-released", 5000)
    show("draws a chain", "median time", "faster by: median", "best", "worst",
         "levels differ by: median", "worst")
    show(*["---"] * 7)
    for draws in (5000, 750):
        pairs = list(zip(released, rows_of("bench-averages", draws)))
        ratios = [old[0] / new[0] for old, new in pairs]
        moves = [abs(new[3] - old[3]) / (old[2] - old[1]) for old, new in pairs]
        show(str(draws), duration(1e9 * statistics.median(new[0] for _, new in pairs)),
             *(f"{pick(ratios):.1f}x" for pick in (statistics.median, max, min)),
             *(f"{pick(moves):.1%}" for pick in (statistics.median, max)))


def main() -> None:
    programs, shared = Path(sys.argv[1]), Path(sys.argv[2])
    os.sched_setaffinity(0, {min(ALL_CORES)})
    builds = {name: measure(programs / f"bench-{name}", "-many_series|average")
              for name in ("plain", "native", "avx2", "sse2") if (programs / f"bench-{name}").exists()}
    rows = peer_rows(shared)
    plain = builds["plain"]

    models = [line.split(":")[1].strip() for line in Path("/proc/cpuinfo").read_text().splitlines()
              if line.startswith("model name")]
    print(models[0] if models else platform.machine(), output_of("c++", "--version").splitlines()[0], sep="; ")
    print()
    show("work", "beside", "its time", "ours, plain", *builds)
    show(*["---"] * (4 + len(builds)))
    for n in (100, 1000, 1000000):
        show(f"log_likelihood, n = {n:,}", "scalar loop", duration(plain[f"scalar_loop/{n}"]),
             duration(plain[f"library/{n}"]),
             *(f"{b[f'scalar_loop/{n}'] / b[f'library/{n}']:.1f}x" for b in builds.values()))
    for work, peer, name, theirs in rows:
        show(work, peer, duration(theirs), duration(plain[name]),
             *(f"{theirs / b[name]:.0f}x" for b in builds.values()))

    print()
    show("nanoseconds a block", *builds)
    show(*["---"] * (1 + len(builds)))
    for label, name, n in (("n = 1,000", "library", 1000), ("n = 1e6", "library", 10**6),
                           ("n = 1e7", "library", 10**7), ("floor: 3 exp and 2 log", "floor_of_calls", 1024)):
        show(label, *(f"{b[f'{name}/{n}'] / n:.1f}" for b in builds.values()))

    print()
    show("M4 gradient in Stan Math", "all on the tape", "one node", "faster by")
    show(*["---"] * 4)
    tape = measure(programs / "bench-stan-tape", ".")
    for n in (30, 100, 1000):
        taped, node = tape[f"taped/{n}"], tape[f"one_node/{n}"]
        show(f"n = {n:,}", duration(taped), duration(node), f"{taped / node:.1f}x")

    if (shared / "stations").exists():
        print()
        compare_averages(programs)

    os.sched_setaffinity(0, ALL_CORES)
    print()
    show("work", "release", "now", "faster by", "its answer", "ours")
    show(*["---"] * 6)
    for old, new in zip(once(programs / "bench-corners-released"), once(programs / "bench-corners")):
        show(new["name"].removesuffix("/real_time"), duration(old["real_time"]), duration(new["real_time"]),
             f"{old['real_time'] / new['real_time']:.1f}x", f"{old['answer']:.5g}", f"{new['answer']:.5g}")

    average, one, two = measure(programs / "bench-plain", "many_series|average").values()
    print(f"\nThe average of 100 blocks: {duration(average)}. 100,000 M4 fits of 75 blocks: "
          f"{duration(one)} on one thread, and {duration(two)} on two.")


if __name__ == "__main__":
    main()
