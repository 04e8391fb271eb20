"""The three real cohorts, and the same scans with another outline, voxel size or direction."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import SimpleITK as sitk

from tables import read
from trust import grown

Scan = tuple[sitk.Image, sitk.Image]


@dataclass(frozen=True)
class Case:
    patient: str
    image: Path
    mask: Path

    def scan(self) -> Scan:
        return sitk.ReadImage(str(self.image)), sitk.ReadImage(str(self.mask), sitk.sitkUInt8)


@dataclass(frozen=True)
class Study:
    folder: Path
    tables: tuple[str, ...]
    dimension: int
    # For pyradiomics: its default, but for PET, where 25 SUV would leave one or two bins.
    bin_width: float
    other_readers: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.folder.name

    def cases(self, *tables: str) -> list[Case]:
        rows = (row for table in tables or self.tables for row in read(self.folder / f"{table}.csv"))
        return [Case(row["patient"], self.folder / row["Image"], self.folder / row["Mask"]) for row in rows]

    def outcomes(self) -> dict[str, bool]:
        rows = (row for table in self.tables for row in read(self.folder / f"{table}.csv"))
        return {row["patient"]: row["outcome"] == "1" for row in rows if "outcome" in row}


def studies(data: Path) -> list[Study]:
    return [
        Study(data / "sarcoma-pet", ("cohort", "new"), 3, 0.25),
        Study(data / "breast-ultrasound", ("cohort",), 2, 25),
        Study(data / "lung-nodules", ("cohort",), 3, 25, ("reader-2", "reader-3", "reader-4")),
    ]


def write_table(path: Path, cases: Iterable[Case]) -> Path:
    """It has no outcome, so no fit can see one."""
    path.write_text("patient,Image,Mask\n" + "".join(f"{it.patient},{it.image},{it.mask}\n" for it in cases))
    return path


def mirrored(image: sitk.Image, mask: sitk.Image) -> Scan:
    def flip(volume: sitk.Image) -> sitk.Image:
        result = sitk.GetImageFromArray(sitk.GetArrayFromImage(volume)[..., ::-1])
        result.CopyInformation(volume)
        return result

    return flip(image), flip(mask)


def doubled(image: sitk.Image, mask: sitk.Image) -> Scan:
    """Blocks of two voxels a side become one. A block is in the ROI if most of it was."""
    twos, odd = [2] * image.GetDimension(), [size % 2 for size in image.GetSize()]
    none = [0] * len(odd)
    image, mask = sitk.ZeroFluxNeumannPad(image, none, odd), sitk.ConstantPad(mask, none, odd)
    means, covered = (sitk.BinShrink(sitk.Cast(volume, sitk.sitkFloat32), twos) for volume in (image, mask))
    # The block's first voxel settles a tie, so that the ROI neither grows nor shrinks on average.
    first = sitk.GetArrayFromImage(mask)[(slice(None, None, 2),) * len(odd)]
    roi = sitk.GetImageFromArray((sitk.GetArrayFromImage(covered) + first / 100 > 0.505).astype(np.uint8))
    roi.CopyInformation(means)
    return means, roi


CHANGES: dict[str, Callable[[sitk.Image, sitk.Image], Scan]] = {
    "grown": lambda image, mask: (image, grown(mask)),
    "doubled": doubled,
    "mirrored": mirrored,
}


def versions(study: Study, work: Path) -> dict[str, list[Case]]:
    """Every version of the cohort's scans. Changed ones are files, so that all methods get the same voxels."""
    result = {"plain": study.cases()} | {reader: study.cases(reader) for reader in study.other_readers}
    for name, change in CHANGES.items():
        (work / name).mkdir(parents=True, exist_ok=True)
        result[name] = []
        for case in result["plain"]:
            files = [work / name / f"{case.patient}_{part}.nii" for part in ("image", "mask")]
            if not files[-1].exists():
                for volume, file in zip(change(*case.scan()), files, strict=True):
                    sitk.WriteImage(volume, str(file))
            result[name].append(Case(case.patient, *files))
    return result
