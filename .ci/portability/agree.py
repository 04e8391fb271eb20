"""A build of the program gives the numbers of another: on the demo, the lesion cases and the DICOM cases.

python3 agree.py FOLDER NATIVE OTHER

Each program's results go to the folder with its name, and are made only once.
"""

import csv
import os
import subprocess
import sys
from pathlib import Path
from statistics import pstdev

DATA = Path(os.environ["SPADEC_TEST_DATA"])
# In standard deviations of a feature over the cohort. The reference cases allow 0.02 and 0.001.
TOLERANCE = 1e-3
MODELS = ("demo", "demo/lesion", "breast", "lung", "sarcoma")


def results(program: Path, parent: Path) -> Path:
    folder = parent / program.name
    if folder.exists():
        return folder
    folder.mkdir(parents=True)

    def run(*arguments: str | Path, status: int = 0) -> None:
        done = subprocess.run([program, *arguments], cwd=folder, capture_output=True, text=True, check=False)
        if done.returncode != status:
            sys.exit(f"{arguments} gave {done.returncode}:\n{done.stderr}")

    run("demo", "-o", "demo")
    for name in MODELS[2:]:
        run("fit", DATA / "reference/lesion-cases" / name / "cohort.csv", "-o", name, "--frame", "lesion")
    # The table includes the cases that must be refused.
    run("check", DATA / "dicom/cases.csv", "-o", "dicom.csv", status=1)
    return folder


def read(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def largest_gap(first: Path, second: Path) -> float:
    tables = read(first), read(second)
    names = list(tables[0][0])
    gaps = []
    for name in names[names.index("mean") :]:
        if not name.startswith("diagnostics_"):
            ours, theirs = ([float(row[name]) for row in table] for table in tables)
            gaps += [abs(a - b) / (pstdev(ours) or 1) for a, b in zip(ours, theirs, strict=True)]
    return max(gaps)


def main(parent: Path, *programs: Path) -> None:
    native, other = (results(program, parent) for program in programs)
    if native == other:
        return
    for name in MODELS:
        first, second = native / name, other / name
        is_same = (first / "model.spadec").read_bytes() == (second / "model.spadec").read_bytes()
        gap = largest_gap(first / "features.csv", second / "features.csv")
        print(f"{name:12} {'the same' if is_same else 'other'} model bytes, features within {gap:.1e} deviations")
        if not gap <= TOLERANCE:
            sys.exit("that is too far")
    rows = list(zip(read(native / "dicom.csv"), read(other / "dicom.csv"), strict=True))
    for ours, theirs in rows:
        for name in ("voxels", "mean", "centroid_x", "centroid_y", "centroid_z"):
            if ours[name] != theirs[name] and not abs(float(ours[name]) - float(theirs[name])) < 1e-9:
                sys.exit(f"{ours['patient']} has the {name} {theirs[name]}, and not {ours[name]}")
    print(f"{sum(bool(ours['voxels']) for ours, _ in rows)} DICOM cases read alike")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
