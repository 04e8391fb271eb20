"""From the forms that a cohort can take to the patients of a job."""

import math
import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import SpadecError, warn
from ._images import rasters
from ._patients import Points, Scan

# A table's path, a data frame, or patients in a list or by name.
Cohort: TypeAlias = str | os.PathLike[str] | Iterable[Any]

PATHS = (str, os.PathLike)
FORMS = (
    "a cohort is a table's path, a data frame with the columns Image and Mask, "
    "or a list of (image, mask) pairs, of spadec.Scan or of spadec.Points"
)


def add_cohort(job: _native.Job, cohort: Any) -> object:
    """Gives the job its patients. What is returned owns their voxels, and must outlive the job."""
    if isinstance(cohort, (list, tuple)):
        patients = [as_patient(position, entry) for position, entry in enumerate(cohort)]
    elif isinstance(cohort, PATHS):
        job.read_table(cohort)
        return None
    elif hasattr(cohort, "columns") or (isinstance(cohort, Mapping) and is_table(cohort)):
        patients = from_columns(cohort)
    elif isinstance(cohort, Mapping):
        patients = [replace(as_patient(name, entry), patient=name) for name, entry in cohort.items()]
    elif isinstance(cohort, Iterable):
        return add_cohort(job, list(cohort))
    else:
        raise TypeError(f"{FORMS}; this is of the type {type(cohort).__name__}")
    if not patients:
        raise SpadecError("the cohort has no patients")
    scans = [patient for patient in patients if isinstance(patient, Scan)]
    if 0 < len(scans) < len(patients):
        raise SpadecError("a cohort holds either images or points, and this one has both")
    if scans and all(is_path(scan.image) and is_path(scan.mask) for scan in scans):
        add_table(job, scans)
        return None
    for position, patient in enumerate(patients):
        name = text(patient.patient) or str(position)
        try:
            add_patient(job, name, patient)
        except SpadecError as error:
            error.patients = [name]
            raise
        except ValueError as error:
            raise SpadecError(f"patient {name}: {error}", [name]) from None
        except TypeError as error:
            raise TypeError(f"patient {name}: {error}") from None
    # The arrays of SimpleITK need not keep their image alive.
    return [(scan.image, scan.mask) for scan in scans]


def index_of(cohort: object) -> Any:
    """The index of pandas, if it has an entry for each patient."""
    pandas = sys.modules.get("pandas")
    if pandas is None or not isinstance(cohort, (pandas.DataFrame, pandas.Series)):
        return None
    is_points = cohort.ndim == 2 and "image" not in map(key, cohort.columns)
    return None if is_points else cohort.index


def as_patient(name: object, entry: Any) -> Scan | Points:
    if isinstance(entry, (Scan, Points)):
        return entry
    is_row = isinstance(entry, (tuple, list)) or (isinstance(entry, np.ndarray) and entry.dtype.kind in "OU")
    if is_row and len(entry) == 2:
        return Scan(*entry)
    raise TypeError(f"{FORMS}; entry {name} ({type(entry).__name__}) is none of these")


def add_patient(job: _native.Job, name: str, patient: Scan | Points) -> None:
    if isinstance(patient, Points):
        coordinates = np.asarray(patient.coordinates, dtype=float)
        values: NDArray[np.float64] = np.ma.filled(np.ma.asarray(patient.values, dtype=float), np.nan)
        if values.ndim != 1 or coordinates.ndim not in (1, 2) or len(coordinates) != len(values):
            raise ValueError(f"coordinates of the shape {coordinates.shape} do not go with values of {values.shape}")
        job.add_points(name, 1 if coordinates.ndim == 1 else coordinates.shape[1], coordinates.ravel(), values)
    elif isinstance(patient.image, PATHS) and isinstance(patient.mask, PATHS):
        refuse_geometry(name, patient)
        job.add_files(name, patient.image, patient.mask, text(patient.label) or None)
    else:
        image, mask, doubts = rasters(patient)
        job.add_scan(name, image, mask, text(patient.label) or None)
        for doubt in doubts:
            job.doubt(doubt)


def add_table(job: _native.Job, scans: Sequence[Scan]) -> None:
    """As a table, so that ids, lesions and repeated rows are what the program makes of them."""
    names = ["Image", "Mask", "Label"]
    if any(scan.patient is not None for scan in scans):
        names.append("patient")
    cells: list[str] = []
    for position, scan in enumerate(scans):
        name = position if scan.patient is None else scan.patient
        refuse_geometry(name, scan)
        cells += map(text, (scan.image, scan.mask, scan.label, name)[: len(names)])
    job.take_cells(names, cells)


def refuse_geometry(name: object, scan: Scan) -> None:
    if scan.voxel_size is not None or scan.voxel_to_world is not None:
        raise SpadecError(f"patient {name}: files have their own geometry, so leave out voxel_size and voxel_to_world")


def is_table(mapping: Mapping[Any, Any]) -> bool:
    keys = set(map(key, mapping))
    return keys >= {"image", "mask"} or keys >= {"patient", "x", "value"}


def from_columns(table: Any) -> list[Scan | Points]:
    headers = list(getattr(table, "columns", table))

    def column(wanted: str) -> Any:
        found = [header for header in headers if key(header) == wanted]
        if len(found) > 1:
            raise SpadecError(f"the table has two columns called {wanted}")
        return table[found[0]] if found else None

    image, mask, label, patient = map(column, ("image", "mask", "label", "patient"))
    if image is not None and mask is not None:
        blank = [None] * len(image)
        labels = blank if label is None else label
        names = blank if patient is None else map(text, patient)
        return [Scan(*row[:2], label=row[2], patient=row[3]) for row in zip(image, mask, labels, names, strict=True)]
    x, y, z, value = map(column, ("x", "y", "z", "value"))
    if patient is None or x is None or value is None or (y is None and z is not None):
        raise SpadecError(
            "a cohort table has the columns Image and Mask, and a point table has patient, x[, y[, z]] and value; "
            f"this one has {', '.join(map(str, headers[:20])) or 'none'}"
        )
    if unused := [str(header) for header in headers if key(header) not in ("patient", "x", "y", "z", "value")]:
        warn("table", [], f"these columns are not used: {', '.join(unused)}; check that none is a misspelt coordinate")
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(map(text, patient)):
        rows.setdefault(name, []).append(row)
    if "" in rows:
        raise SpadecError(f"the row at position {rows[''][0]} names no patient")
    coordinates = np.column_stack([np.asarray(axis, dtype=float) for axis in (x, y, z) if axis is not None])
    values = np.asarray(value, dtype=float)
    return [Points(coordinates[own], values[own], patient=name) for name, own in rows.items()]


def key(header: object) -> str:
    return str(header).strip().lower()


def is_path(cell: object) -> bool:
    """An empty cell counts, so that the table reports it with its other faults."""
    return isinstance(cell, PATHS) or is_missing(cell)


def is_missing(cell: object) -> bool:
    if isinstance(cell, (float, np.floating)):
        return math.isnan(cell)
    return cell is None or type(cell).__name__ == "NAType"


def text(cell: object) -> str:
    if is_missing(cell):
        return ""
    return os.fspath(cell) if isinstance(cell, os.PathLike) else str(cell)
