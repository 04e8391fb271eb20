"""A constructor with a keyword for each parameter. tests/test_stubs.py writes its stub."""

import inspect

from ._parameters import DEFAULTS, unknown


class Constructor:
    def __init__(self, **parameters: object) -> None:
        for name in parameters.keys() - DEFAULTS.keys():
            raise TypeError(unknown(self, name, DEFAULTS))
        vars(self).update(DEFAULTS, **parameters)

    vars(__init__)["__signature__"] = inspect.Signature(
        [inspect.Parameter("self", inspect.Parameter.POSITIONAL_OR_KEYWORD)]
        + [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=value) for name, value in DEFAULTS.items()]
    )
