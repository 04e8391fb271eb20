"""Imaging biomarkers by spatial process decomposition.

The features are learnt from a cohort, so `Spadec` is a scikit-learn transformer:

>>> pipeline = make_pipeline(spadec.Spadec(frame="lesion"), StandardScaler(), LogisticRegression())
>>> cross_val_score(pipeline, cohort, outcome)  # cohort is a DataFrame with Image and Mask

This is research software and no medical device.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._errors import SpadecError, SpadecWarning
from ._native import VERSION

__version__: str = VERSION
__all__ = ["Points", "Prediction", "Report", "Scan", "Spadec", "SpadecError", "SpadecWarning", "check", "load"]

if TYPE_CHECKING:
    from ._estimator import Spadec, check, load
    from ._patients import Points, Scan
    from ._results import Prediction, Report
else:
    # The program starts here too, and should not wait for NumPy.
    def __getattr__(name: str) -> object:
        if name in __all__:
            modules = [vars(import_module(module, __name__)) for module in ("._patients", "._results", "._estimator")]
            globals()[name] = next(module[name] for module in modules if name in module)
            return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
