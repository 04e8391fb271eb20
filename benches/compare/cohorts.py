"""Seeded cohorts of any size."""

import csv
import gzip
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import SimpleITK as sitk
from numpy.typing import NDArray

Array = NDArray[np.float64]
# Sites, a point in each row, and their values.
Patient = tuple[Array, Array]


def read_points(path: Path) -> list[Patient]:
    rows: dict[str, list[list[str]]] = {}
    with gzip.open(path, "rt") as file:
        for patient, *numbers in list(csv.reader(file))[1:]:
            rows.setdefault(patient, []).append(numbers)
    tables = (np.array(table, dtype=float) for table in rows.values())
    return [(table[:, :-1], table[:, -1]) for table in tables]


def write_points(path: Path, patients: Iterable[Patient]) -> Path:
    with path.open("w") as file:
        for index, (sites, values) in enumerate(patients):
            if index == 0:
                file.write(f"patient,{','.join('xyz'[: sites.shape[1]])},value\n")
            file.write(
                (f"p{index}" + ",%.9g" * sites.shape[1] + ",%.6g\n")
                * len(values)
                % tuple(np.c_[sites, values].ravel().tolist())
            )
    return path


def waves(sites: Array, random: np.random.Generator, count: int) -> Array:
    """A random field of variance about 1, with more power at long wavelengths."""
    unit = (sites - sites.mean(0)) / np.ptp(sites, axis=0).max()
    frequencies = random.normal(size=(sites.shape[1], count)) * np.geomspace(2, 24, count)
    weights = random.normal(size=count) / np.sqrt(np.arange(1, count + 1))
    return np.asarray(np.cos(unit @ frequencies + random.uniform(0, 2 * np.pi, count)) @ weights)


def variations(patients: list[Patient], count: int) -> Iterator[Patient]:
    """Real ROIs in turn, each cut by a plane and with a pattern added, so that no two are alike."""
    random = np.random.default_rng(1)
    for index in range(count):
        sites, values = patients[index % len(patients)]
        if index >= len(patients):
            height = sites @ random.normal(size=sites.shape[1])
            kept = height <= np.quantile(height, random.uniform(0.8, 1))
            sites, values = sites[kept], (values + values.std() * waves(sites, random, 12))[kept]
        yield sites, values


def lattice(*shape: int) -> Array:
    return np.indices(shape, dtype=float).reshape(len(shape), -1).T


def ball(sites: int) -> Array:
    """The cells of a cubic lattice that lie nearest to its middle."""
    side = int((2.2 * sites) ** (1 / 3))
    cells = lattice(side, side, side)
    distance = np.linalg.norm((cells - side / 2) * [1, 1.03, 0.97] + [0.1, 0.2, 0.3], axis=1)
    return np.asarray(cells[np.sort(np.argsort(distance)[:sites])])


def blobs(sites: Array, count: int) -> Iterator[Patient]:
    """Noisy fields on round parts of the sites. The first patient has them all."""
    random = np.random.default_rng(2)
    for index in range(count):
        centre = sites.mean(0) + 0.1 * np.ptp(sites, axis=0) * random.normal(size=sites.shape[1])
        distance = np.linalg.norm(sites - centre, axis=1)
        kept = distance <= np.quantile(distance, random.uniform(0.1, 0.6) if index else 1)
        yield sites[kept], (waves(sites, random, 24) + random.normal(size=len(sites)))[kept]


def write_ct(folder: Path, index: int) -> str:
    """A 512 x 512 x 300 scan with a ROI of a million voxels or fewer, and its row of a cohort table."""
    random = np.random.default_rng(index)
    z, y, x = np.ogrid[-150:150, -256:256, -256:256]
    mask = (x / 70) ** 2 + (y / 65) ** 2 + (z / 52) ** 2 <= 1 - 0.12 * index
    image = np.full(mask.shape, -1000, np.int16)
    sites = np.argwhere(mask).astype(float)
    image[mask] = 40 + 20 * waves(sites, random, 12) + 15 * random.normal(size=len(sites))
    names = [f"ct{index}.nii.gz", f"roi{index}.nii.gz"]
    volumes = sitk.GetImageFromArray(image), sitk.GetImageFromArray(mask.astype(np.uint8))
    for name, volume in zip(names, volumes, strict=True):
        volume.SetSpacing((0.8, 0.8, 1.0))
        sitk.WriteImage(volume, str(folder / name))
    return ",".join(names)
