"""Reading cohort tables and the program's output."""

import csv
from pathlib import Path

import numpy as np

from cohorts import Array


def read(path: Path) -> list[dict[str, str]]:
    with path.open() as file:
        return list(csv.DictReader(file))


def thetas(rows: list[dict[str, str]]) -> Array:
    return np.array([[float(row[name]) for name in row if name.startswith("theta_")] for row in rows])
