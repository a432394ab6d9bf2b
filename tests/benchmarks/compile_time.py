"""Times the compiler on the headers at -O2, as multiples of a file that includes only Eigen/Core."""
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent.parent
CHAIN = "gevchain::markov_gev{gevchain::gev_distribution{0, 1, 0.1}, gevchain::bivariate_logistic{0.7}}"
FILES = {"Eigen/Core alone": ("Eigen/Core", "0"),
         "gevchain.hpp alone": ("gevchain/gevchain.hpp", "0"),
         "core.hpp and a likelihood": ("gevchain/core.hpp", f"log_likelihood({CHAIN}, y)"),
         "mle.hpp and a fit": ("gevchain/mle.hpp", "fit_mle(y, gevchain::m4()).aic()")}


def seconds(header: str, result: str) -> float:
    eigen = subprocess.check_output(["pkg-config", "--cflags", "eigen3"], text=True).split()
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "main.cpp"
        source.write_text(f"#include <{header}>\n#include <vector>\n"
                          f"double f(const std::vector<double>& y) {{ return {result}; }}\n")
        start = time.perf_counter()
        subprocess.run(["c++", "-std=c++20", "-O2", "-I", ROOT / "include", *eigen, "-c", source,
                        "-o", source.with_suffix(".o")], check=True)
        return time.perf_counter() - start


if __name__ == "__main__":
    rounds = [[seconds(*file) for file in FILES.values()] for _ in range(3)]
    best = [min(times) for times in zip(*rounds)]
    print("| file | time | beside Eigen |\n|---|---|---|")
    for name, least in zip(FILES, best):
        print(f"| {name} | {least:.1f} s | {least / best[0]:.1f}x |")
