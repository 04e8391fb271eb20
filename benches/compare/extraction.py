"""One patient from a loaded model, through the C interface, beside pyradiomics. One thread each."""

import ctypes as c
import logging
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from typing import TYPE_CHECKING

import numpy as np
import SimpleITK as sitk

from measure import Bench, cpu_seconds
from tables import read

if TYPE_CHECKING:
    from radiomics.featureextractor import RadiomicsFeatureExtractor

OUTSIDE_SHARE = 3
VOXEL_TYPES = {"uint8": 1, "int16": 2, "uint16": 3, "int32": 4, "float32": 5, "float64": 6}


class Spadec:
    def __init__(self, library: Path, model: Path) -> None:
        self.library, self.model, self.patient = c.CDLL(str(library)), c.c_void_p(), c.c_void_p()
        saved = model.read_bytes()
        self.call("model_load", saved, c.c_size_t(len(saved)), c.byref(self.model))
        self.call("patient_new", c.byref(self.patient))

    def call(self, name: str, *arguments: object) -> None:
        if status := getattr(self.library, f"spadec_{name}")(*arguments, None):
            raise RuntimeError(f"spadec_{name} gave status {status}")

    def point_at(self, image: sitk.Image, mask: sitk.Image) -> None:
        """Tells the library where the volumes lie. It reads no voxel yet."""
        voxels, labels = (sitk.GetArrayViewFromImage(volume) for volume in (image, mask))
        data = [
            (VOXEL_TYPES[it.dtype.name], c.c_void_p(it.ctypes.data), c.c_size_t(it.nbytes)) for it in (voxels, labels)
        ]
        d, matrix = image.GetDimension(), np.eye(3, 4)
        shape = (c.c_size_t * 3)(*(*image.GetSize(), 1)[:3])
        matrix[:d, :d], matrix[:d, 3] = np.reshape(image.GetDirection(), (d, d)) * image.GetSpacing(), image.GetOrigin()
        self.call("patient_set_image", self.patient, *data[0], shape, None, c.c_double(1), c.c_double(0))
        self.call("patient_set_mask", self.patient, *data[1], shape, None)
        self.call("patient_set_voxel_to_world", self.patient, (c.c_double * 12)(*matrix.flat), c.c_size_t(12))

    def extract(self) -> float:
        """From the volumes to the features. Returns the share of sites outside the domain."""
        features, share = c.c_void_p(), c.c_double()
        self.call("model_extract", self.model, self.patient, c.byref(features))
        self.call("features_diagnostic", features, OUTSIDE_SHARE, c.byref(share))
        self.library.spadec_features_free(features)
        return share.value


def milliseconds(work: Callable[[], object]) -> float:
    def once() -> float:
        began = time.perf_counter()
        work()
        return 1e3 * (time.perf_counter() - began)

    return median(once() for _ in range(5))


def read_scans(table: Path) -> list[tuple[sitk.Image, sitk.Image]]:
    paths = [[str(table.parent / row[name]) for name in ("Image", "Mask")] for row in read(table)]
    return [(sitk.ReadImage(image, sitk.sitkFloat32), sitk.ReadImage(mask, sitk.sitkUInt8)) for image, mask in paths]


def enlarged(
    spadec: Spadec, scan: tuple[sitk.Image, sitk.Image], share: float = 0.1, factor: float = 1.005
) -> tuple[sitk.Image, sitk.Image]:
    """The scan with its voxels enlarged, a factor at a time, until this share of its sites lies outside the domain."""
    image, mask = (sitk.Image(volume) for volume in scan)
    while True:
        spadec.point_at(image, mask)
        if spadec.extract() >= share:
            return image, mask
        for volume in (image, mask):
            volume.SetSpacing([factor * step for step in volume.GetSpacing()])


def scale_profile(bench: Bench) -> None:
    """Patients who reach outside the domain. A model of the earlier build sums over all sites for each such point."""
    folder = bench.data / "sarcoma-pet"
    programs = {"spadec": bench.built / "spadec"} | ({"the earlier build": bench.earlier} if bench.earlier else {})
    flags = ("--basis-size", "100", "--scale-profile")
    models = {}
    for name, program in programs.items():
        path = bench.run(name, program, "fit", folder / "cohort.csv", *flags).output / "model.spadec"
        print(f"{name}: the model has {path.stat().st_size / 1e6:.0f} MB")
        models[name] = Spadec(program.with_name("libspadec_ffi.so"), path)
    for share in (0.1, 0.3):
        times: dict[str, list[float]] = {name: [] for name in models}
        for scan in read_scans(folder / "new.csv"):
            larger = enlarged(models["spadec"], scan, share, 1.03)
            for name, model in models.items():
                model.point_at(*larger)
                times[name].append(1e3 * cpu_seconds(model.extract))
        print(f"{share:.0%} outside:", ", ".join(f"{name} {median(own):.0f} ms" for name, own in times.items()))


def pyradiomics(**settings: float) -> "RadiomicsFeatureExtractor":
    """The first-order and texture features, on one thread."""
    # Imported late: it needs an old NumPy, which the other experiments should not be held to.
    from radiomics.featureextractor import RadiomicsFeatureExtractor

    logging.getLogger("radiomics").setLevel(logging.ERROR)
    sitk.ProcessObject.SetGlobalDefaultNumberOfThreads(1)
    peer = RadiomicsFeatureExtractor(**settings)
    peer.disableAllFeatures()
    for name in ("firstorder", "glcm", "gldm", "glrlm", "glszm", "ngtdm"):
        peer.enableFeatureClassByName(name)
    return peer


def against_pyradiomics(bench: Bench) -> None:
    peers = {"as it comes": pyradiomics(), "without its diagnostics": pyradiomics(additionalInfo=False)}
    folder = bench.data / "sarcoma-pet"
    model = bench.fit("sarcoma", folder / "cohort.csv").output / "model.spadec"
    spadec = Spadec(bench.built / "libspadec_ffi.so", model)
    scans = read_scans(folder / "cohort.csv") + read_scans(folder / "new.csv")

    def compare(name: str, scans: list[tuple[sitk.Image, sitk.Image]]) -> None:
        own, others = [], []
        for scan in scans:
            spadec.point_at(*scan)
            own.append(milliseconds(spadec.extract))
            others.append([milliseconds(partial(peer.execute, *scan)) for peer in peers.values()])
        print(f"{name}: median {median(own):.2f} ms")
        for label, times in zip(peers, np.transpose(others), strict=True):
            print(
                f"  pyradiomics {label}: {np.median(times):.1f} ms, {np.median(times) / median(own):.1f} times as long;"
                f" by patient {min(times / own):.1f} to {max(times / own):.1f}"
            )

    compare(f"{len(scans)} patients", scans)
    compare("each enlarged until a tenth is outside", [enlarged(spadec, scan) for scan in scans])
