"""Copies the manual's figures out of the reports of the Nile and Venice.

usage: figures.py TOOL
"""
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FIGURES = {("nile_min.csv", "--minima"): {"nile": "The series", "nile-residuals": "Autocorrelation"},
           ("venice.csv",): {"venice": "The series", "venice-levels": "Return levels"}}

if __name__ == "__main__":
    for (series, *flags), titles in FIGURES.items():
        with tempfile.TemporaryDirectory() as folder:
            report = Path(folder) / "report.html"
            subprocess.run([sys.argv[1], ROOT / "examples/data" / series, *flags, "--report", report],
                           check=True, stdout=subprocess.DEVNULL)
            wide = re.findall(r'(<svg[^>]*) class="wide"(>.*?</svg>)', report.read_text(), re.S)
        for name, title in titles.items():
            svg = next(start + rest for start, rest in wide if rest.startswith(f"><title>{title}"))
            (ROOT / "docs" / f"{name}.svg").write_text(svg + "\n")
