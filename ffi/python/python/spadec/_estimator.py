"""The transformer."""

import json
import os
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._cohort import Cohort, index_of
from ._errors import SpadecError, not_fitted
from ._parameters import documentation
from ._results import Prediction, Report, as_table
from ._transformer import Transformer
from ._work import Work

if TYPE_CHECKING:
    from typing_extensions import Self


class Spadec(Transformer):
    """Learns spatial patterns from a cohort, and turns each patient into features.

    Wherever a method takes the cohort `X`, that can be

    - the path of a cohort table or a point table, whose paths are relative to the table;
    - a DataFrame with the columns `Image` and `Mask`, and optionally `Label` and `patient`, whose
      paths are relative to the working folder;
    - a list of `(image, mask)` pairs, as paths, SimpleITK images or nibabel images, or of `Scan`,
      which also takes arrays; or a dictionary of these by the patients' names;
    - a list of `Points`, or a DataFrame with the columns `patient`, `x`[, `y`[, `z`]] and `value`.

    Parameters
    ----------
    {parameters}

    Attributes
    ----------
    n_components_ : int
        The number of thetas. It is chosen from the data, so it can differ between folds.
    eigenvalues_ : ndarray of shape (n_components_,)
        The variance of each theta: in the world frame the prior's, and in the lesion frame the cohort's.
    noise_variance_ : float
    basis_size_ : int
    n_patients_ : int
        The size of the cohort that was fitted.
    model_hash_ : str
        Identifies the model, as in the column `diagnostics_model_hash`.
    feature_meanings_ : dict
        What each feature holds, by its name.
    summary_ : dict
        What the program writes to summary.json. A model from `load` has none.
    """

    __module__ = "spadec"
    __doc__ = __doc__ and __doc__.replace("{parameters}", documentation("    " if "\n    ---" in __doc__ else ""))

    def fit(self, X: Cohort, y: object = None) -> "Self":
        """Learns the model from a cohort. `y` is ignored: the features never see an outcome."""
        self._fit_cohort(X)
        return self

    def fit_transform(self, X: Cohort, y: object = None) -> Any:
        """Gives what `fit(X).transform(X)` gives, without reading the cohort again."""
        fit, names = self._fit_cohort(X)
        return self._as_output(fit.sheet().features(), X, names)

    def transform(self, X: Cohort) -> Any:
        """The features, with a row for each patient and the columns of `get_feature_names_out`.

        They are an array, unless `set_output` asks for a data frame. If any patient cannot be used,
        a `SpadecError` names all who cannot.
        """
        model = self._fitted()
        with self._work(X, model) as work:
            names = work.job.names()
            if work.spread(self.n_jobs) and not model.takes_moments():
                features = work.job.gather()
            else:
                features = work.job.extract(model).features()
        return self._as_output(features, X, names)

    def get_feature_names_out(self, input_features: object = None) -> NDArray[np.object_]:
        """The names of the features, which are the program's. `input_features` is ignored."""
        self._fitted()
        return np.array(list(self.feature_meanings_), dtype=object)

    def diagnostics(self, X: Cohort | None = None) -> Any:
        """What each patient's features were made from, and how well the model suits the patient.

        The table has `patient` and the program's `diagnostics_` columns, which are not for
        modelling. Without `X`, it is of the cohort that was fitted. It is a DataFrame, or without
        pandas a dictionary of arrays.
        """
        return as_table(*self._sheet(X), whole=False)

    def feature_table(self, X: Cohort | None = None) -> Any:
        """The program's features.csv: as `diagnostics`, with the features too.

        The other columns of a table's file pass through, as text. A DataFrame passes on its index.
        """
        return as_table(*self._sheet(X))

    def predict_images(self, X: Cohort) -> list[Prediction]:
        """Each patient's noise-free image and its standard error, on the patient's own grid."""
        model = self._fitted()
        with self._work(X, model) as work:
            names = work.job.names()
            return [Prediction(name, *parts) for name, parts in zip(names, work.job.predict(model), strict=True)]

    def report(self) -> Report:
        """The fit in words and figures, as in the program's report.html. A notebook displays it."""
        return Report(self._own_fit("fit again for a report").report())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the model file, which `load`, the program and every other route open."""
        self._fitted().save(path)

    def to_bytes(self) -> bytes:
        """The contents of the model file."""
        return self._fitted().to_bytes()

    def __sklearn_is_fitted__(self) -> bool:
        return "_model" in vars(self)

    def __getstate__(self) -> dict[str, Any]:
        # A pickle travels, and should not take the patients' images along.
        return {name: value for name, value in vars(self).items() if name not in ("_fit", "_index", "_owners")}

    def _work(self, X: Cohort, model: _native.Model | None) -> Work:
        return Work(X, self._settings(), model, self.progress)

    def _sheet(self, X: Cohort | None) -> tuple[_native.Sheet, Any]:
        if X is None:
            return self._own_fit("give the cohort as X").sheet(), self._index
        model = self._fitted()
        with self._work(X, model) as work:
            if model.takes_moments():
                work.spread(self.n_jobs)
            return work.job.extract(model), index_of(X)

    def _fit_cohort(self, X: Cohort) -> tuple[_native.Fit, list[str]]:
        with self._work(X, None) as work:
            names = work.job.names()
            if work.job.takes_moments():
                work.spread(self.n_jobs)
            fit = work.job.fit()
        self._adopt(fit.model())
        self._fit, self._index = fit, index_of(X)
        # The lesion frame's report reads a few patients again.
        self._owners = work.owners if work.job.takes_moments() else None
        self.summary_: dict[str, Any] = json.loads(fit.summary())
        return fit, names

    def _adopt(self, model: _native.Model) -> None:
        self._model = model
        self.eigenvalues_: NDArray[np.float64] = np.array(model.eigenvalues)
        self.n_components_: int = len(self.eigenvalues_)
        self.noise_variance_: float = model.noise_variance
        self.basis_size_: int = model.basis_size
        self.n_patients_: int = model.patients
        self.model_hash_: str = model.hash
        self.feature_meanings_: dict[str, str] = dict(model.features())

    def _fitted(self) -> _native.Model:
        if not self.__sklearn_is_fitted__():
            raise not_fitted(
                f"this {type(self).__name__} is not fitted yet; call fit, or open a model with spadec.load"
            )
        return self._model

    def _own_fit(self, advice: str) -> _native.Fit:
        self._fitted()
        if "_fit" not in vars(self):
            raise SpadecError(f"a model that was loaded, copied or unpickled holds nothing of its cohort; {advice}")
        return self._fit

    def _as_output(self, features: bytearray, X: Cohort, names: list[str]) -> Any:
        array, output = np.ndarray((len(names), len(self.feature_meanings_)), np.float64, features), self._output()
        if output == "pandas":
            import pandas

            index = index_of(X)
            index = pandas.Index(names, name="patient") if index is None else index
            return pandas.DataFrame(array, index=index, columns=list(self.feature_meanings_))
        if output == "polars":
            import polars

            return polars.DataFrame(array, schema=list(self.feature_meanings_), orient="row")
        return array


def load(model: str | os.PathLike[str] | bytes, **parameters: Any) -> Spadec:
    """Opens a model that any route has saved, from its file, the folder of its fit or its bytes.

    The result is a fitted `Spadec`. `parameters` are those that a model does not fix, such as `label`.
    """
    opened = _native.Model(model) if isinstance(model, bytes) else _native.Model.load(model)
    for setting in _native.settings():
        if setting["fixed_by_model"] and setting["name"] in parameters:
            raise SpadecError(f"`{setting['name']}` is fixed by the model, so give it to a fit")
    estimator = Spadec(**opened.settings() | parameters)
    estimator._adopt(opened)
    return estimator


def check(X: Cohort, **parameters: Any) -> Any:
    """Reads a cohort as `Spadec(**parameters).fit` would, and gives the table of `spadec check`.

    It has a row for each patient who could be read, and is a DataFrame, or without pandas a dictionary
    of arrays. Whatever is doubtful or would stop a fit is a warning.
    """
    with Spadec(**parameters)._work(X, None) as work:
        return as_table(work.job.check(), index_of(X))
