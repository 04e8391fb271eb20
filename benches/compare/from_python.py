"""One patient in memory through the Python package, beside the same through C. One thread each.

python3 benches/compare/from_python.py DATA LIBRARY

The package must be installed, and LIBRARY is the shared C library of the same commit and profile.
"""

import argparse
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import SimpleITK as sitk
import spadec

import extraction

ROUNDS = 15


def milliseconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return 1e3 * (time.process_time() - began)


def as_arrays(image: sitk.Image, mask: sitk.Image) -> spadec.Scan:
    matrix = np.c_[np.reshape(image.GetDirection(), (3, 3)) * image.GetSpacing(), image.GetOrigin()]
    return spadec.Scan(*(sitk.GetArrayViewFromImage(it).T for it in (image, mask)), voxel_to_world=matrix)


def one_by_one(model: spadec.Spadec, cohort: list[object]) -> None:
    for patient in cohort:
        model.transform([patient])


def compare(library: Path, path: Path, images: list[tuple[sitk.Image, sitk.Image]]) -> None:
    # C is timed for the extraction alone, with each patient's handle set up beforehand.
    handles = [extraction.Spadec(library, path) for _ in images]
    for handle, pair in zip(handles, images, strict=True):
        handle.model = handles[0].model
        handle.point_at(*pair)
    model = spadec.load(path, threads=1)
    ways: dict[str, Callable[[], object]] = {"C": lambda: [handle.extract() for handle in handles]}
    forms: dict[str, list[object]] = {"arrays": [as_arrays(*pair) for pair in images], "SimpleITK": [*images]}
    for form, cohort in forms.items():
        ways[f"{form}, all in one call"] = partial(model.transform, cohort)
        ways[f"{form}, a call for each"] = partial(one_by_one, model, cohort)
    # The ways take turns, so that a busy machine slows all alike.
    times = np.array([[milliseconds(way) for way in ways.values()] for _ in range(ROUNDS)]) / len(images)
    for name, own in zip(ways, times.T, strict=True):
        print(f"  {name:28} {np.median(own):7.3f} ms of CPU a patient, {np.median(own / times[:, 0]):.2f} times C")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with sarcoma-pet/")
    parser.add_argument("library", type=Path)
    args = parser.parse_args()
    warnings.simplefilter("ignore", spadec.SpadecWarning)
    table = args.data / "sarcoma-pet/cohort.csv"
    images = extraction.read_scans(table)
    with tempfile.TemporaryDirectory() as work:
        path = Path(work, "model.spadec")
        for estimator in (spadec.Spadec(frame="lesion"), spadec.Spadec()):
            print(estimator)
            estimator.fit(table).save(path)
            compare(args.library.resolve(), path, images)


if __name__ == "__main__":
    main()
