"""The Python example must read what it is given by position, or refuse it, and stop at Ctrl-C."""
import os
import random
import signal
import threading
import unittest

import numpy
import pandas

from gevchain_example import average

random.seed(1)
Y = [random.expovariate(1) ** 0.5 + t / 20 for t in range(40)]


class Inputs(unittest.TestCase):
    def test_series_is_read_by_position(self):
        expected = average(Y, trend=True)
        self.assertEqual(average(pandas.Series(Y, range(1981, 2021)), trend=numpy.True_), expected)
        with self.assertWarnsRegex(RuntimeWarning, "sort_index"):
            self.assertEqual(average(pandas.Series(Y, range(39, -1, -1)), trend=True), expected)

    def test_missing_values(self):
        expected = average([numpy.nan, *Y])
        self.assertEqual(average([None, *Y]), expected)
        self.assertEqual(average(pandas.Series([None, *Y], dtype="Float64")), expected)

    def test_refusals(self):
        for y in (dict(enumerate(Y)), set(Y), "1234", numpy.reshape(Y, (20, 2)), pandas.DataFrame([Y]), map(str, Y), ["1", *Y]):
            self.assertRaises(TypeError, average, y)
        for flag in (None, numpy.nan, "no"):
            self.assertRaisesRegex(TypeError, "minima must be", average, Y, minima=flag)

    def test_interrupt(self):
        # A call that ignored the signal would raise it too, but only after its minutes of sampling.
        late = []
        timers = [threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)), threading.Timer(60, late.append, (True,))]
        signal.signal(signal.SIGINT, signal.default_int_handler)
        for timer in timers:
            timer.start()
        self.assertRaises(KeyboardInterrupt, average, [random.expovariate(1) ** 0.5 for _ in range(100_000)])
        timers[1].cancel()
        self.assertFalse(late)


unittest.main()
