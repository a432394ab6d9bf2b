"""Writes the simulated files in this folder. They describe no real place.

usage: python3 examples/data/simulate.py
"""
import datetime
import math
import random
from pathlib import Path

FOLDER = Path(__file__).resolve().parent


def exponential(rng: random.Random) -> float:
    """Only random() is used, as Python keeps its sequence the same in every version."""
    return -math.log(1 - rng.random())


def gev(rng: random.Random, location: float, scale: float, shape: float) -> float:
    return location + scale * (exponential(rng) ** -shape - 1) / shape


def daily_rain(rng: random.Random) -> str:
    """Independent days, of which 30% are wet, with generalised Pareto amounts in mm."""
    lines = ["date,rain"]
    day = datetime.date(1980, 5, 1)
    while day < datetime.date(2021, 5, 1):
        amount = 7 * math.expm1(0.1 * exponential(rng)) / 0.1 if rng.random() < 0.3 else 0
        lines.append(f"{day},{round(amount, 1):g}")
        day += datetime.timedelta(days=1)
    return "\n".join(lines) + "\n"


def annual_minima(rng: random.Random) -> str:
    """Independent annual minima, whose location follows a covariate."""
    lines = ["year,value,index"]
    for year in range(1961, 2021):
        index = round(4 * rng.random() - 2, 2)
        lines.append(f"{year},{-gev(rng, 12 - 1.5 * index, 2.5, -0.1):.1f},{index}")
    return "\n".join(lines) + "\n"


def gauges(rng: random.Random) -> str:
    """Independent annual floods at four gauges. One has a trend, and one a short record."""
    lines = ["station,year,flow"]
    for name, first, size, rise in [("0140", 1956, 210, 0), ("0152", 1961, 64, 0.012),
                                    ("0171", 1974, 480, 0), ("0188", 2007, 35, 0)]:
        for year in range(first, 2021):
            flow = gev(rng, size * (1 + rise * (year - first)), 0.3 * size, 0.1)
            lines.append(f"{name},{year},{flow:.1f}")
    return "\n".join(lines) + "\n"


def grid(rng: random.Random) -> str:
    """Independent annual maxima and minima with a trend, in 2 x 3 cells."""
    def rows(sign: int, location: float) -> str:
        return ",\n".join(
            "    " + ", ".join(f"{sign * gev(rng, location + sign * 0.03 * t, 1.5, -0.15):.1f}"
                               for _ in range(6))
            for t in range(50))

    years = ",\n".join("    " + ", ".join(map(str, range(first, first + 10)))
                       for first in range(1971, 2021, 10))
    return f"""netcdf simulated_grid {{
dimensions:
  time = 50 ; lat = 2 ; lon = 3 ;
variables:
  int time(time) ;
  float lat(lat) ; lat:units = "degrees_north" ;
  float lon(lon) ; lon:units = "degrees_east" ;
  float txx(time, lat, lon) ; txx:units = "degC" ; txx:long_name = "simulated annual maximum" ;
  float tnn(time, lat, lon) ; tnn:units = "degC" ; tnn:long_name = "simulated annual minimum" ;
  :title = "Simulated temperatures, which describe no real place" ;
data:
  time =
{years} ;
  lat = 50, 51 ;
  lon = 10, 11, 12 ;
  txx =
{rows(1, 31)} ;
  tnn =
{rows(-1, 12)} ;
}}
"""


if __name__ == "__main__":
    for name, make in [("simulated_rain.csv", daily_rain), ("simulated_minima.csv", annual_minima),
                       ("simulated_gauges.csv", gauges), ("simulated_grid.cdl", grid)]:
        (FOLDER / name).write_text(make(random.Random(1)))
