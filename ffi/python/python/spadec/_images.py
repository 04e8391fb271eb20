"""From the images of SimpleITK, nibabel and NumPy to voxels with their place in LPS millimetres."""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._patients import Scan

Matrix: TypeAlias = Sequence[Sequence[float]]
Voxels: TypeAlias = NDArray[Any] | Callable[[], NDArray[Any]]
# The voxels as [i, j, k] or a function that gives them, the 3 x 4 voxel-to-world matrix, slope and intercept.
Raster: TypeAlias = tuple[Voxels, Matrix, float, float]

READ_IN_PLACE = frozenset(map(np.dtype, ["?", "u1", "i2", "u2", "i4", "f4", "f8"]))
RAS_TO_LPS = np.array([[-1.0], [-1.0], [1.0]])
# By NIfTI's codes for metres and microns.
MILLIMETRES = {1: 1e3, 3: 1e-3}
UNPLACED = (
    "it has no sform or qform; its axes are taken as LPS, so check that it lies as the other scans do, "
    "with left and right the same way round"
)


def rasters(scan: Scan) -> tuple[Raster, Raster, list[str]]:
    """The image, the mask, and what is doubtful about them."""
    image, mask = scan.image, scan.mask
    itk = sys.modules.get("SimpleITK")
    itk_type = itk.Image if itk else ()
    stated = scan.voxel_size is not None or scan.voxel_to_world is not None
    doubts: list[str] = []

    def placed(role: str, volume: Any) -> Raster | None:
        if isinstance(volume, itk_type):
            return from_simpleitk(role, volume)
        return from_nibabel(role, volume, doubts) if hasattr(volume, "dataobj") else None

    first, second = placed("image", image), placed("mask", mask)
    if first is None:
        if second is not None:
            raise TypeError("the image is an array and the mask is not; give both as arrays, or both as images")
        image = as_array("image", image)
        first = (usable("image", image, np.nan), stated_matrix(scan, image.ndim), 1.0, 0.0)
    elif stated:
        raise TypeError("the image has its own geometry, so leave out voxel_size and voxel_to_world")
    if second is not None and not doubts:
        return first, second, doubts

    # From here on the two are paired voxel for voxel.
    if second is None:
        if isinstance(image, itk_type):
            raise TypeError(
                "the mask is an array, whose axes may run either way against SimpleITK's; "
                "make an image of it with GetImageFromArray and CopyInformation"
            )
        mask = as_array("mask", mask)
        second = (usable("mask", mask, 0), first[1], 1.0, 0.0)
    own, other = (volume.GetSize() if isinstance(volume, itk_type) else volume.shape for volume in (image, mask))
    if own != other and (*own, 1)[:3] != (*other, 1)[:3]:
        raise ValueError(f"the image has the shape {own} and the mask {other}, and they must match voxel for voxel")
    return first, (second[0], first[1], second[2], second[3]), doubts


def from_simpleitk(role: str, image: Any) -> Raster:
    spacing, direction, origin = image.GetSpacing(), image.GetDirection(), image.GetOrigin()
    # SimpleITK's arrays are indexed [k, j, i].
    array = sys.modules["SimpleITK"].GetArrayViewFromImage(image).T
    count = len(spacing)
    if array.ndim != count:
        raise ValueError(f"the {role} has {len(array)} channels where one is needed; select one")
    if count == 2:
        a, b, c, d = direction
        spacing, direction, origin, count = (*spacing, 1.0), (a, b, 0.0, c, d, 0.0, 0.0, 0.0, 1.0), (*origin, 0.0), 3
    x, y, z = spacing[:3]
    matrix = [
        (direction[at] * x, direction[at + 1] * y, direction[at + 2] * z, start)
        for at, start in zip((0, count, 2 * count), origin, strict=False)
    ]
    return usable(role, array, 0), matrix, 1.0, 0.0


def from_nibabel(role: str, image: Any, doubts: list[str]) -> Raster:
    header, data = image.header, image.dataobj
    fields = header.keys() if hasattr(header, "keys") else ()
    unit = MILLIMETRES.get(int(header["xyzt_units"]) & 7, 1.0) if "xyzt_units" in fields else 1.0
    has_form = "sform_code" in fields and (header["sform_code"] > 0 or header["qform_code"] > 0)
    # For such a file nibabel makes up a mirrored matrix, and the program does not.
    if image.affine is None or (
        "pixdim" in fields and not has_form and np.array_equal(image.affine, header.get_best_affine())
    ):
        doubts.append(f"{role}: {UNPLACED}")
        matrix = np.diag([*header.get_zooms(), 1.0][:3] + [0.0])[:3].astype(float)
    else:
        matrix = RAS_TO_LPS * image.affine[:3]
    rows = (unit * matrix + 0.0).tolist()
    if isinstance(data, np.ndarray):
        return usable(role, data, np.nan if role == "image" else 0), rows, 1.0, 0.0
    check_shape(role, data.shape)
    # The library applies a plain slope itself, in double precision, as it does for a file.
    if type(data) is sys.modules["nibabel.arrayproxy"].ArrayProxy:
        return partial(loaded, data.get_unscaled), rows, float(data.slope), float(data.inter)
    return partial(loaded, data.__array__), rows, 1.0, 0.0


def stated_matrix(scan: Scan, dimensions: int) -> Matrix:
    if (scan.voxel_size is None) == (scan.voxel_to_world is None):
        raise TypeError(
            "an array needs its geometry: give spadec.Scan(image, mask, voxel_size=...), or voxel_to_world in its place"
        )
    if scan.voxel_size is None:
        matrix = np.asarray(scan.voxel_to_world, dtype=float)
        rows: list[list[float]] = matrix.tolist()
        if matrix.shape != (3, 4) and (matrix.shape != (4, 4) or rows.pop() != [0, 0, 0, 1]):
            raise ValueError("voxel_to_world must be 3 x 4, or 4 x 4 with the last row 0, 0, 0, 1")
        return rows
    given = np.asarray(scan.voxel_size, dtype=float)
    sizes = given.tolist() if given.ndim else [float(given)] * min(dimensions, 3)
    if given.ndim > 1 or len(sizes) not in (min(dimensions, 3), 3) or not all(size > 0 for size in sizes):
        raise ValueError("voxel_size must be a positive number, or one for each axis")
    x, y, z = [*sizes, 1.0][:3]
    return (x, 0.0, 0.0, 0.0), (0.0, y, 0.0, 0.0), (0.0, 0.0, z, 0.0)


def as_array(role: str, volume: Any) -> NDArray[Any]:
    array: NDArray[Any] = np.asanyarray(volume)
    if array.ndim == 0:
        raise TypeError(
            f"the {role} is of the type {type(volume).__name__}; give image and mask both as paths, "
            "or both as SimpleITK images, nibabel images or arrays"
        )
    return array


def check_shape(role: str, shape: tuple[int, ...]) -> None:
    if len(shape) < 2 or 0 in shape or any(length > 1 for length in shape[3:]):
        raise ValueError(f"the {role} has the shape {shape}, where one 2-D or 3-D volume is needed")


def usable(role: str, array: NDArray[Any], missing: float) -> Voxels:
    """The array itself if the library can read it where it lies, and else a function that converts it."""
    if array.ndim != 3 or not array.size:
        check_shape(role, array.shape)
        array = array.reshape(array.shape[:3])
    if type(array) is not np.ndarray and np.ma.is_masked(array):
        return lambda: np.ma.filled(array.astype(float), missing)
    if array.dtype in READ_IN_PLACE and array.flags.aligned:
        return array
    if array.dtype.kind not in "biuf":
        raise TypeError(f"the {role} has the type {array.dtype}, where real numbers are needed")
    return partial(converted, array)


def converted(array: NDArray[Any]) -> NDArray[Any]:
    native = array.dtype.newbyteorder("=")
    if native.kind in "iu" and native not in READ_IN_PLACE:
        # Masks often have 64 bits for no reason.
        native = np.result_type(*map(np.min_scalar_type, (array.min(), array.max())))
    return array.astype(native if native in READ_IN_PLACE else np.float64)


def loaded(load: Callable[[], NDArray[Any]]) -> NDArray[Any]:
    voxels = usable("file", load(), np.nan)
    return voxels() if callable(voxels) else voxels
