"""scikit-learn's conventions for a transformer, kept without importing scikit-learn."""

import inspect
import sys
from typing import TYPE_CHECKING, Any, Literal

from ._constructor import Constructor
from ._parameters import DEFAULTS, SETTINGS, unknown

if TYPE_CHECKING:
    from typing_extensions import Self

OUTPUTS = ("default", "pandas", "polars")
SETTING_DEFAULTS = [(setting.name, setting.default) for setting in SETTINGS]


class Transformer(Constructor):
    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The parameters by name. None of them is an estimator, so `deep` makes no difference."""
        parameters = list(inspect.signature(type(self).__init__).parameters.values())[1:]
        return {it.name: getattr(self, it.name) for it in parameters if it.kind is not it.VAR_KEYWORD}

    def set_params(self, **parameters: Any) -> "Self":
        """Changes parameters. Their values are checked when they are used."""
        known = self.get_params()
        for name in parameters.keys() - known.keys():
            raise ValueError(unknown(self, name, known))
        vars(self).update(parameters)
        return self

    def set_output(self, *, transform: Literal["default", "pandas", "polars"] | None = None) -> "Self":
        """Chooses whether `transform` and `fit_transform` give an array or a data frame. None changes nothing."""
        if transform is not None:
            if transform not in OUTPUTS:
                raise ValueError(f"transform must be one of {OUTPUTS}, not {transform!r}")
            # scikit-learn's clone copies the attribute of this name.
            self._sklearn_output_config = {"transform": transform}
        return self

    def __repr__(self) -> str:
        shown = ((name, repr(value)) for name, value in self.get_params().items())
        changed = (f"{name}={value}" for name, value in shown if value != repr(DEFAULTS.get(name, ...)))
        return f"{type(self).__name__}({', '.join(changed)})"

    def __setstate__(self, state: dict[str, Any]) -> None:
        # An earlier release had fewer settings.
        vars(self).update(DEFAULTS, **state)

    def __sklearn_tags__(self) -> Any:
        from sklearn.utils import InputTags, Tags, TargetTags, TransformerTags

        return Tags(
            estimator_type=None,
            target_tags=TargetTags(required=False),
            transformer_tags=TransformerTags(preserves_dtype=[]),
            input_tags=InputTags(two_d_array=False, string=True),
        )

    def _settings(self) -> dict[str, Any]:
        own = vars(self)
        return {name: own[name] for name, default in SETTING_DEFAULTS if own[name] is not default}

    def _output(self) -> str:
        if "_sklearn_output_config" in vars(self):
            return self._sklearn_output_config["transform"]
        sklearn = sys.modules.get("sklearn")
        return str(sklearn.get_config().get("transform_output", "default")) if sklearn else "default"
