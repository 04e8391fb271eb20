"""Default fits of the real cohorts, and their predicted images, beside an earlier build if one is given."""

import csv
from pathlib import Path

import numpy as np
import SimpleITK as sitk

from cohorts import Array
from measure import Bench, Run


def every_other_row(table: Path, copy: Path) -> Path:
    with table.open() as source, copy.open("w", newline="") as target:
        writer = csv.writer(target)
        writer.writerow(["patient", "Image", "Mask"])
        for row in list(csv.DictReader(source))[::2]:
            writer.writerow([row["patient"], table.parent / row["Image"], table.parent / row["Mask"]])
    return copy


def default_fits(bench: Bench) -> None:
    tables = {
        "lung": every_other_row(bench.data / "lung-nodules/cohort.csv", bench.work / "lung.csv"),
        "breast": bench.data / "breast-ultrasound/cohort.csv",
        "sarcoma": bench.data / "sarcoma-pet/cohort.csv",
    }
    for name, table in tables.items():
        new = bench.fit(name, table, "--threads", "1")
        if bench.earlier:
            old = bench.run(f"{name} earlier", bench.earlier, "fit", table, "--threads", "1")
            a, b = new.summary(), old.summary()
            print(
                f"{'the earlier build':24} {old}  {old.cpu_seconds / new.cpu_seconds:.1f} times the CPU, "
                f"basis_size={b['basis_size']}; our objective is {a['objective'] - b['objective']:+.3f} from its"
            )


def voxels(path: Path) -> Array:
    return np.asarray(sitk.GetArrayFromImage(sitk.ReadImage(str(path))), dtype=float)


def largest_gap(first: Run, second: Run, name: str) -> float:
    return float(np.nanmax(np.abs(voxels(first.output / name) - voxels(second.output / name))))


def deviation(folder: Path, row: dict[str, str]) -> float:
    return float(voxels(folder / row["Image"])[voxels(folder / row["Mask"]) > 0].std())


def predictions(bench: Bench) -> None:
    """The model is the earlier build's, which both can read."""
    table, program = bench.data / "sarcoma-pet/cohort.csv", bench.built / "spadec"
    model = bench.run("model", bench.earlier or program, "fit", table).output
    new = bench.run("images", program, "predict", model, table, "--threads", "1")
    print(f"{'predict':24} {new}")
    if not bench.earlier:
        return
    old = bench.run("earlier images", bench.earlier, "predict", model, table, "--threads", "1")
    with table.open() as file:
        gap = max(
            largest_gap(new, old, f"{row['patient']}_{kind}.nii.gz") / deviation(table.parent, row)
            for row in csv.DictReader(file)
            for kind in ("predicted", "se")
        )
    print(
        f"{'the earlier build':24} {old}  {old.cpu_seconds / new.cpu_seconds:.1f} times the CPU; "
        f"the largest difference is {gap:.3%} of a ROI's standard deviation"
    )
