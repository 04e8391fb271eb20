"""Tables, predicted images and the report."""

import html
import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._images import RAS_TO_LPS, Matrix


def as_table(sheet: _native.Sheet, index: Any, *, whole: bool = True) -> Any:
    """A DataFrame, or without pandas a dictionary of arrays."""
    columns = dict(sheet.columns(whole))
    try:
        import pandas
    except ImportError:
        return {name: np.array(cells) for name, cells in columns.items()}
    return pandas.DataFrame(columns, index=sheet.rows() if index is None else index[sheet.rows()])


class Prediction:
    """One patient's noise-free image, as `Spadec.predict_images` gives it.

    Attributes
    ----------
    patient : str
    values, standard_errors : ndarray
        On the patient's own grid, indexed `[i, j, k]` as in nibabel, or `[i, j]` for one slice. They
        are NaN outside the ROI, or in the lesion frame outside the window.
        For points, they have an entry for each point.
        Each is made when it is first used, since most of a scan lies outside.
    voxel_to_world : ndarray of shape (4, 4), or None for points
        From `(i, j, k, 1)` to LPS millimetres.
    """

    __module__ = "spadec"

    def __init__(
        self,
        patient: str,
        shape: Sequence[int],
        voxel_to_world: Matrix | None,
        places: bytearray,
        values: bytearray,
        errors: bytearray,
    ) -> None:
        self.patient = patient
        self.voxel_to_world = None if voxel_to_world is None else np.array([*voxel_to_world, [0.0, 0.0, 0.0, 1.0]])
        self._shape = tuple(shape[:2] if shape[-1] == 1 else shape)
        self._places, self._values, self._errors = places, values, errors

    @cached_property
    def values(self) -> NDArray[np.float64]:
        return self._spread(self._values)

    @cached_property
    def standard_errors(self) -> NDArray[np.float64]:
        return self._spread(self._errors)

    def to_nibabel(self, *, standard_errors: bool = False) -> Any:
        """The values, or their standard errors, as a nibabel image."""
        import nibabel

        affine = self._matrix().copy()
        affine[:3] *= RAS_TO_LPS
        return nibabel.Nifti1Image(self.standard_errors if standard_errors else self.values, affine)

    def to_simpleitk(self, *, standard_errors: bool = False) -> Any:
        """The values, or their standard errors, as a SimpleITK image."""
        import SimpleITK

        matrix, array = self._matrix(), self.standard_errors if standard_errors else self.values
        count = 2 if array.ndim == 2 and not matrix[2, [0, 1, 3]].any() else 3
        spacing = np.linalg.norm(matrix[:count, :count], axis=0)
        image = SimpleITK.GetImageFromArray((array if count == 2 else np.atleast_3d(array)).T, isVector=False)
        image.SetSpacing(spacing.tolist())
        image.SetDirection((matrix[:count, :count] / spacing).ravel().tolist())
        image.SetOrigin(matrix[:count, 3].tolist())
        return image

    def __repr__(self) -> str:
        return f"<Prediction for patient {self.patient}, {' x '.join(map(str, self._shape))}>"

    def _matrix(self) -> NDArray[np.float64]:
        if self.voxel_to_world is None:
            raise ValueError(f"patient {self.patient} has points, which make no image")
        return self.voxel_to_world

    def _spread(self, numbers: bytearray) -> NDArray[np.float64]:
        array = np.full(self._shape, np.nan, order="F")
        array.ravel(order="F")[np.frombuffer(self._places, np.int64)] = np.frombuffer(numbers)
        return array


class Report:
    """A fit in words and figures. A notebook displays it, and `html` is the whole page."""

    __module__ = "spadec"

    def __init__(self, html: str) -> None:
        self.html = html

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the page, which needs no other file and no network."""
        Path(path).write_bytes(self.html.encode())

    def __repr__(self) -> str:
        return "<Report: display it in a notebook, or call save('report.html')>"

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles and the notebook's apart.
        style = "width: 100%; height: 80vh; min-height: 600px; border: 0"
        return f'<iframe title="spadec report" sandbox style="{style}" srcdoc="{html.escape(self.html)}"></iframe>'
