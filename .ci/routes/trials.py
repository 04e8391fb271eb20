"""What the program and every route are asked to do, and the inputs for it."""

import shutil
import struct
from array import array
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

PATIENTS = range(1, 10)
NIFTI_HEADER = 352


@dataclass(frozen=True)
class Trial:
    name: str
    verb: str
    # NAME=VALUE, with spaces between them.
    settings: str = ""
    table: str = "cohort.csv"
    # An earlier fit's name.
    model: str = ""
    # The route gets the table's patients as arrays, from the folder with its name or else from its own.
    arrays: bool = False
    # The call must fail, with these words in its message.
    refusal: str = ""
    # The program must do something else without this setting, or the trial would show nothing.
    shows: str = ""


SMALL = "spacing=4 max_basis_size=12"
FRAMES = {"world": SMALL, "lesion": "frame=lesion"}

# For each setting: a value that changes the result, the other settings that it needs, and the table.
EFFECTS = {
    "frame": ("lesion", "", "cohort.csv"),
    "window": ("roi", "frame=lesion", "cohort.csv"),
    "basis_size": ("5,7", SMALL, "cohort.csv"),
    "max_basis_size": ("6", "spacing=4", "cohort.csv"),
    "search": ("all", "spacing=5 max_basis_size=60 select=cv", "cohort.csv"),
    "select": ("cv", "spacing=4 basis_size=4,12,100", "cohort.csv"),
    "max_components": ("1", SMALL, "cohort.csv"),
    "outside_weight": ("0.2,0.3", f"{SMALL} select=cv", "cohort.csv"),
    "scale_profile": ("true", SMALL, "cohort.csv"),
    "solver": ("em", f"{SMALL} max_iterations=20", "cohort.csv"),
    "max_iterations": ("2", SMALL, "cohort.csv"),
    "control_points": ("40", SMALL, "cohort.csv"),
    "spacing": ("4.5", "max_basis_size=12", "cohort.csv"),
    "align": ("none", SMALL, "cohort.csv"),
    "parts": ("largest", SMALL, "speck.csv"),
    "intensity_range": ("-5,135", SMALL, "cohort.csv"),
    "label": ("2", SMALL, "labels.csv"),
    "mask_threshold": ("0.5", SMALL, "probabilities.csv"),
    "resample_mask": ("true", SMALL, "shifted.csv"),
    "encoding": ("windows-1250", SMALL, "czech.csv"),
    "decimal": ("comma", SMALL, "doses.csv"),
    "standard_errors": ("true", SMALL, "cohort.csv"),
}
# Values that change nothing here. A route must take them, and refuse a value that makes no sense.
NO_EFFECT = {"threads": "2", "stored_values": "true", "memory_limit": "2G"}


def generated(listed: list[str]) -> Iterator[Trial]:
    for frame, settings in FRAMES.items():
        for source, arrays in (("table", False), ("arrays", True)):
            yield Trial(f"{frame}-fit-{source}", "fit", settings, arrays=arrays)
            yield Trial(f"{frame}-extract-{source}", "extract", model=f"{frame}-fit-table", arrays=arrays)
        yield Trial(f"{frame}-predict", "predict", model=f"{frame}-fit-table", arrays=True)
        yield Trial(f"{frame}-fit-doubtful", "fit", settings, "doubtful.csv")
        yield Trial(f"{frame}-extract-doubtful", "extract", "", "doubtful.csv", f"{frame}-fit-table")
        yield Trial(f"{frame}-fit-arrays-doubtful", "fit", settings, "odd.csv", arrays=True)
        yield Trial(f"{frame}-extract-arrays-doubtful", "extract", "", "odd.csv", f"{frame}-fit-table", arrays=True)
        ranged = "intensity_range=0,150"
        yield Trial(f"{frame}-fit-ranged", "fit", f"{ranged} {settings}", arrays=True, shows="intensity_range")
        model = f"{frame}-fit-table"
        yield Trial(f"{frame}-extract-ranged", "extract", ranged, model=model, arrays=True, shows="intensity_range")
    yield Trial("defaults", "fit")
    yield Trial("extract-label", "extract", "label=2", "labels.csv", "world-fit-table", shows="label")
    yield Trial("misspelt", "fit", "spacin=4", refusal="spacing")
    yield Trial("other-frame", "fit", "frame=lesion spacing=4", refusal="spacing")
    yield Trial("lost-file", "fit", SMALL, "lost.csv", refusal="nowhere.nii")
    yield Trial("over-budget", "fit", f"memory_limit=2K {SMALL}", refusal="limit")

    for name in listed:
        if name in EFFECTS:
            value, others, table = EFFECTS[name]
            yield Trial(name, "fit", f"{name}={value} {others}", table, shows=name)
        elif name in NO_EFFECT:
            yield Trial(name, "fit", f"{name}={NO_EFFECT[name]} {SMALL}")
            yield Trial(f"{name}-nonsense", "fit", f"{name}=nonsense {SMALL}", refusal=name)
        else:
            raise SystemExit(f"{__file__} has no trial for the setting {name}")


def real(data: Path, folder: Path) -> Iterator[Trial]:
    cohort, new = (str(data / "sarcoma-pet" / name) for name in ("cohort.csv", "new.csv"))
    for frame, settings in (("world", "spacing=8 basis_size=30"), ("lesion", "frame=lesion")):
        yield Trial(f"sarcoma-{frame}", "fit", settings, cohort)
        yield Trial(f"sarcoma-{frame}-new", "extract", "", new, f"sarcoma-{frame}")
    case = data / "dicom/real/pet_001_bqml"
    (folder / "dicom.csv").write_text(f"patient,Image,Mask,Label\nPET,{case}/image,{case}/rtstruct.dcm,GTV_Mass\n")
    yield Trial("dicom", "extract", "", "dicom.csv", "sarcoma-world")
    yield Trial("dicom-stored", "extract", "stored_values=true", "dicom.csv", "sarcoma-lesion", shows="stored_values")


def write_variants(folder: Path) -> None:
    """Adds the other tables to the folder that write_cohort.c has filled."""

    def table(name: str, mask: str = "mask", image: str = "image") -> None:
        rows = [f"{p},{image}-{p}.nii,{mask}-{p}.nii\n" for p in PATIENTS]
        (folder / f"{name}.csv").write_text("patient,Image,Mask\n" + "".join(rows))

    def masks(name: str, change: Callable[[bytearray, bytes], bytes]) -> None:
        for p in PATIENTS:
            file = (folder / f"mask-{p}.nii").read_bytes()
            header = bytearray(file[:NIFTI_HEADER])
            voxels = change(header, file[NIFTI_HEADER:])
            (folder / f"{name}-{p}.nii").write_bytes(header + voxels)
        table(name, mask=name)

    def probabilities(header: bytearray, mask: bytes) -> bytes:
        struct.pack_into("<hh", header, 70, 16, 32)
        return struct.pack(f"<{len(mask)}f", *(0.6 * inside + at % 97 / 300 for at, inside in enumerate(mask)))

    def shifted(header: bytearray, mask: bytes) -> bytes:
        struct.pack_into("<f", header, 292, struct.unpack_from("<f", header, 292)[0] + 1.3)
        return mask

    masks("labels", lambda _, mask: bytes(2 * inside or at < 20 for at, inside in enumerate(mask)))
    masks("speck", lambda _, mask: mask[:-1] + b"\1")
    masks("probabilities", probabilities)
    masks("shifted", shifted)

    # One image has the wrong unit. In the second table, another also has a missing voxel.
    (folder / "odd").mkdir()
    for plain in [folder / "cases.txt", *folder.glob("*.f64"), *folder.glob("*.u8")]:
        shutil.copy(plain, folder / "odd")
    for p in PATIENTS:
        file = bytearray((folder / f"image-{p}.nii").read_bytes())
        if p == 5:
            scaled = array("d", (1000 * it for it in array("d", file[NIFTI_HEADER:]))).tobytes()
            file[NIFTI_HEADER:] = scaled
            (folder / "odd" / f"image-{p}.f64").write_bytes(scaled)
        (folder / f"odd-{p}.nii").write_bytes(file)
        if p == 2:
            inside = (folder / f"mask-{p}.u8").read_bytes().index(1)
            struct.pack_into("<d", file, NIFTI_HEADER + 8 * inside, float("nan"))
        (folder / f"doubtful-{p}.nii").write_bytes(file)
    table("odd", image="odd")
    table("doubtful", image="doubtful")

    lines = (folder / "cohort.csv").read_text().splitlines()
    (folder / "lost.csv").write_text("\n".join(lines).replace("image-4", "nowhere") + "\n")
    for name, header, cell, encoding in (("czech", "town", "Třeboň", "cp1250"), ("doses", "dose", '"1,250"', "ascii")):
        rows = [f"{lines[0]},{header}\n", *(f"{line},{cell}\n" for line in lines[1:])]
        (folder / f"{name}.csv").write_text("".join(rows), encoding)


def swap_axes(folder: Path, copy: Path) -> None:
    """Copies the arrays with two rows of each matrix exchanged: a route's likeliest mistake."""
    shutil.copytree(folder, copy)
    cases = [line.split() for line in (folder / "cases.txt").read_text().splitlines()]
    (copy / "cases.txt").write_text("".join(" ".join(it[:3] + it[7:11] + it[3:7] + it[11:]) + "\n" for it in cases))
