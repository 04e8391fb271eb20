"""One patient, where a pair of images does not say enough."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

from numpy.typing import ArrayLike


@dataclass(eq=False, repr=False)
class Scan:
    """An image and its mask.

    Parameters
    ----------
    image, mask
        Two paths, or SimpleITK images, nibabel images or 2-D or 3-D arrays. A mask that is an array
        lies on the image's grid. NaN in an image is a missing voxel. Arrays are read where they lie.
    voxel_size : float or sequence of float
        For an image that is an array: the millimetres along each index. The indices then run
        along x, y and z.
    voxel_to_world : 3 x 4 or 4 x 4 array
        In place of `voxel_size`: the matrix that takes `(i, j, k, 1)` to the centre of
        `image[i, j, k]`, in LPS millimetres.
    label : int or str
        The label to take from this mask, in place of the setting `label`.
    patient : str
        The name in messages and tables. By default it is the position in the list.
    """

    __module__ = "spadec"

    image: Any
    mask: Any
    _: KW_ONLY
    voxel_size: ArrayLike | None = None
    voxel_to_world: ArrayLike | None = None
    label: int | float | str | None = None
    patient: str | int | None = None


@dataclass(eq=False, repr=False)
class Points:
    """Intensities at points that are already aligned with the other patients', for the world frame.

    Parameters
    ----------
    coordinates : array of shape (n,) or (n, d)
        A row for each point, with 1 to 3 coordinates.
    values : array of shape (n,)
        NaN is missing.
    patient : str
        The name in messages and tables. By default it is the position in the list.
    """

    __module__ = "spadec"

    coordinates: ArrayLike
    values: ArrayLike
    _: KW_ONLY
    patient: str | int | None = None
