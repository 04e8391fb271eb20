"""A small cohort in files, and what the program makes of it."""

import os
import subprocess
import sys
from pathlib import Path

import nibabel
import numpy as np
import pandas
import pytest

import spadec

PATIENTS = 12
SETTINGS = {"world": {"spacing": 4, "max_basis_size": 12}, "lesion": {"frame": "lesion"}}


def phantom(seed):
    """Stored values, a mask and a RAS matrix. No two axes are alike, so none can be swapped unnoticed."""
    random = np.random.default_rng(seed)
    shape, sizes = np.array([30, 26, 22]), np.array([2.0, 2.5, 3.0])
    place = (np.indices(shape).transpose(1, 2, 3, 0) - shape / 2) * sizes
    radius = np.linalg.norm(place / random.uniform(13, 16, 3), axis=-1)
    core = (-1) ** seed * 60 * np.exp(-3 * radius**2)
    image = 400 + 200 * (radius < 1) + core + place @ random.normal(0, 3, 3) + random.normal(0, 10, shape)
    # The turn of a 3-4-5 triangle, and sizes that single precision holds exactly.
    affine = np.array([[1.6, -1.5, 0, -20], [1.2, 2, 0, 31.5], [0, 0, 3, seed], [0, 0, 0, 1]], np.float32)
    return image.astype(np.int16), (radius < 1).astype(np.uint8), affine.astype(float)


def write(path, array, affine, slope=None):
    image = nibabel.Nifti1Image(array, affine)
    if slope:
        image.header.set_slope_inter(slope, -3)
    image.to_filename(path)
    return path


def run_program(*arguments):
    command = [sys.executable, "-m", "spadec", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def flags(settings):
    return [f"--{name.replace('_', '-')}={value}" for name, value in settings.items()]


def read_csv(path):
    return pandas.read_csv(path, float_precision="round_trip")


@pytest.fixture(scope="session")
def table(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cohort")
    lines = ["patient,Image,Mask,outcome"]
    for seed in range(PATIENTS):
        image, mask, affine = phantom(seed)
        write(folder / f"image{seed}.nii.gz", image, affine, slope=0.25)
        write(folder / f"mask{seed}.nii.gz", mask, affine)
        lines.append(f"P{seed},image{seed}.nii.gz,mask{seed}.nii.gz,{seed % 2}")
    (folder / "cohort.csv").write_text("\n".join(lines))
    return folder / "cohort.csv"


@pytest.fixture
def frame(table):
    cohort = pandas.read_csv(table)
    return cohort.assign(**{name: [table.parent / it for it in cohort[name]] for name in ("Image", "Mask")})


@pytest.fixture
def pairs(frame):
    return list(zip(frame["Image"], frame["Mask"], strict=True))


@pytest.fixture
def scans():
    """The files' patients as arrays, in NumPy's usual order."""
    return [
        spadec.Scan(0.25 * image - 3, mask, voxel_to_world=np.diag([-1, -1, 1, 1]) @ affine)
        for image, mask, affine in map(phantom, range(PATIENTS))
    ]


@pytest.fixture(scope="session", params=SETTINGS)
def program(request, table, tmp_path_factory):
    """The program's fit, in each frame."""

    class Fitted:
        settings = SETTINGS[request.param]
        folder = tmp_path_factory.mktemp(request.param)
        done = run_program("fit", table, "-o", folder, *flags(settings))
        assert done.returncode == 0, done.stderr
        model = (folder / "model.spadec").read_bytes()
        whole = read_csv(folder / "features.csv")
        features = whole.filter(regex="^(?!patient|outcome|diagnostics_)")

    assert "theta_2" in Fitted.features
    return Fitted


@pytest.fixture
def shared():
    if "SPADEC_TEST_DATA" not in os.environ:
        pytest.skip("needs the real scans, in the folder that SPADEC_TEST_DATA names")
    return Path(os.environ["SPADEC_TEST_DATA"])
