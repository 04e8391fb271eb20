"""Reading a CT series of 300 slices beside SimpleITK, and many rows that share one folder. One thread each."""

import subprocess
from pathlib import Path
from statistics import median

import numpy as np
import SimpleITK as sitk

from measure import Bench, cpu_seconds

SLICES, SIDE, ROUNDS = 300, 512, 5


def write_series(folder: Path, source: Path, syntax: str) -> None:
    """Tiles the slices of a real CT, and keeps its header."""
    import pydicom  # Imported late, as only this experiment needs it.

    folder.mkdir(parents=True)
    originals = [pydicom.dcmread(path) for path in sorted(source.iterdir())]
    pictures = [original.pixel_array for original in originals]
    header = originals[0]
    header.file_meta.TransferSyntaxUID = syntax
    header.Rows = header.Columns = SIDE
    for k in range(SLICES):
        picture = pictures[k % len(pictures)]
        header.PixelData = np.pad(picture, (0, SIDE), mode="symmetric")[:SIDE, :SIDE].tobytes()
        header.ImagePositionPatient = [0, 0, k]
        header.SOPInstanceUID = pydicom.uid.generate_uid()
        header.save_as(folder / f"{k * 7 % SLICES:03}.dcm", enforce_file_format=True)


def with_simpleitk(folder: Path) -> sitk.Image:
    return sitk.ReadImage(sitk.ImageSeriesReader.GetGDCMSeriesFileNames(str(folder)))


def write_table(path: Path, image: Path, volume: sitk.Image) -> Path:
    """One row, with a small cube as its mask."""
    cube = sitk.Cast(volume[250:262, 250:262, 140:152], sitk.sitkUInt8) * 0 + 1
    sitk.WriteImage(cube, path.with_suffix(".nii"))
    path.write_text(f"patient,Image,Mask\nA,{image},{path.with_suffix('.nii')}\n")
    return path


def against_simpleitk(bench: Bench) -> None:
    """spadec is timed as a whole process that also reads a mask. SimpleITK is timed once it is loaded."""
    sitk.ProcessObject.SetGlobalDefaultNumberOfThreads(1)

    def spadec(*arguments: str | Path) -> float:
        command = [bench.built / "spadec", *arguments]
        return cpu_seconds(lambda: subprocess.run(command, check=True, capture_output=True))

    def compare(name: str, folder: Path) -> None:
        table = write_table(bench.work / "one.csv", folder, with_simpleitk(folder))
        rounds = [(spadec("check", table), cpu_seconds(lambda: with_simpleitk(folder))) for _ in range(ROUNDS)]
        own, peer = (median(times) for times in zip(*rounds, strict=True))
        print(
            f"{name:14} spadec {own:.2f} s, SimpleITK {peer:.2f} s of CPU: {peer / own:.1f} times as long", flush=True
        )

    for name, syntax in {"explicit": "1.2.840.10008.1.2.1", "implicit": "1.2.840.10008.1.2"}.items():
        write_series(bench.work / name, bench.data / "dicom/real/ct_019/image", syntax)
        compare(name, bench.work / name)

    # The small series that the mask refers to now lies among 600 other files.
    shared = bench.data / "dicom/real/pet_019"
    (bench.work / "pet").symlink_to(shared / "image")
    seconds = {}
    for rows in (1, 21):
        table = bench.work / "many.csv"
        lines = [f"{row},{bench.work},{shared / 'rtstruct.dcm'}\n" for row in range(rows)]
        table.write_text("patient,Image,Mask\n" + "".join(lines))
        seconds[rows] = median(spadec("check", table) for _ in range(ROUNDS))
    further = (seconds[21] - seconds[1]) / 20
    print(f"one folder: the first row takes {1e3 * seconds[1]:.0f} ms, and each further row {1e3 * further:.1f} ms")
