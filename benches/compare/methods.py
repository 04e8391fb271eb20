"""Each method's features for each version of a cohort. Results that are in the work folder are not made again."""

import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from cohorts import Array
from extraction import pyradiomics
from measure import Bench
from studies import Case, Study, write_table
from tables import read

if TYPE_CHECKING:
    from radiomics.featureextractor import RadiomicsFeatureExtractor

# By patient, then by column. A patient whom the method refused is absent.
Features = dict[str, dict[str, float]]


@dataclass
class Half:
    """What a method gives when it has learnt from one half of a cohort."""

    columns: list[str]
    fitted: Features
    # The other half, by version.
    unseen: dict[str, Features]

    def only(self, columns: slice) -> "Half":
        return Half(self.columns[columns], self.fitted, self.unseen)

    def matrix(self, features: Features, patients: list[str]) -> Array:
        return np.array([[features[patient][name] for name in self.columns] for patient in patients])


def read_features(path: Path) -> Features:
    def is_feature(name: str) -> bool:
        return name != "patient" and not name.startswith("diagnostics_") and name not in ("Image", "Mask")

    return {row["patient"]: {name: float(row[name]) for name in row if is_feature(name)} for row in read(path)}


def with_spadec(bench: Bench, work: Path, versions: dict[str, list[Case]], *flags: str) -> list[Half]:
    """A model of the odd rows applied to the even rows, and the reverse."""
    work.mkdir(exist_ok=True)

    def spadec(result: Path, *arguments: str | Path) -> Features:
        # The status is no guide: `extract` fails if it refuses one patient, and still writes the others.
        if not result.exists():
            done = subprocess.run([bench.built / "spadec", *arguments], capture_output=True, text=True, check=False)
            if not result.exists():
                sys.exit(done.stderr)
            result.with_suffix(".log").write_text(done.stderr)
        return read_features(result)

    def half(start: int) -> Half:
        model, table = work / f"model-{start}", work / "table.csv"
        write_table(table, versions["plain"][start::2])
        fitted = spadec(model / "features.csv", "fit", table, "-o", model, *flags)
        unseen = {}
        for name, cases in versions.items():
            result = work / f"{name}-{start}.csv"
            unseen[name] = spadec(result, "extract", model, write_table(table, cases[1 - start :: 2]), "-o", result)
        return Half(list(next(iter(fitted.values()))), fitted, unseen)

    return [half(0), half(1)]


def with_shape(study: Study, peer: "RadiomicsFeatureExtractor") -> "RadiomicsFeatureExtractor":
    peer.enableFeatureClassByName("shape" if study.dimension == 3 else "shape2D")
    return peer


def with_pyradiomics(study: Study, work: Path, versions: dict[str, list[Case]], resampled: bool) -> list[Half]:
    """Shape, first-order and texture features. It learns nothing, so the halves only share out the patients."""
    work.mkdir(exist_ok=True)
    peer = with_shape(study, pyradiomics(binWidth=study.bin_width, additionalInfo=False))
    if resampled:
        voxel = np.median([np.prod(case.scan()[1].GetSpacing()) for case in versions["plain"]])
        peer.settings["resampledPixelSpacing"] = [float(voxel ** (1 / study.dimension))] * study.dimension

    def extract(name: str) -> Features:
        result = work / f"{name}.json"
        if not result.exists():
            features = {}
            for case in versions[name]:
                try:
                    row = {column: float(value) for column, value in peer.execute(*case.scan()).items()}
                except ValueError:  # The ROI is too small.
                    continue
                if np.isfinite(list(row.values())).all():
                    features[case.patient] = row
            result.write_text(json.dumps(features))
        return dict(json.loads(result.read_text()))

    def rows(name: str, start: int) -> Features:
        return {it.patient: found[name][it.patient] for it in versions[name][start::2] if it.patient in found[name]}

    found = {name: extract(name) for name in versions}
    columns = list(next(iter(found["plain"].values())))
    return [Half(columns, rows("plain", start), {name: rows(name, 1 - start) for name in found}) for start in (0, 1)]
