"""Nanoseconds that SciPy takes to fit a GEV. usage: genextreme.py FILE.csv"""
import sys
import timeit

import numpy
from scipy.stats import genextreme

values = numpy.loadtxt(sys.argv[1], delimiter=",", skiprows=1, usecols=1)
seconds = sorted(timeit.repeat(lambda: genextreme.fit(values), number=20, repeat=3))[1]
print("scipy", round(1e9 * seconds / 20))
