"""Calls the module that module.cpp builds, and checks its answer. Run it from the project's root."""
import csv
import warnings

import gevchain_example

with open("examples/data/dover.csv") as file:
    dover = [float(row["value"].replace("NA", "nan")) for row in csv.DictReader(file)]

answer = gevchain_example.average(dover)  # a NumPy array or a pandas Series serves as well
print(answer)

level = answer["return_level"]
assert answer["converged"] and abs(sum(answer["weights"].values()) - 1) < 1e-12
assert level["lower"] < 4.5 < level["estimate"] < level["predictive"] < 5 < level["upper"] < 5.7
assert answer["probability_of_trend"] > 0.9 and answer["findings"] == {}
assert list(gevchain_example.average(sorted(y for y in dover if y > 0))["findings"]) == ["sorted"]
assert gevchain_example.average(dover, trend=False)["probability_of_trend"] == 0
mirrored = gevchain_example.average([-y for y in dover], minima=True)
assert abs(mirrored["return_level"]["estimate"] + level["estimate"]) < 1e-9

with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    gevchain_example.average([float("nan") if t % 3 == 0 else y for t, y in enumerate(dover)])
assert any("gaussian2 is left out" in str(warning.message) for warning in caught)
try:
    gevchain_example.average([3.0] * 20)
except ValueError as error:
    assert "the series is constant" in str(error)
else:
    raise AssertionError("a constant series was fitted")
