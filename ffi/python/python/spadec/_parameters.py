"""The estimator's parameters: the library's settings, and two for how Python runs the work."""

import difflib
import textwrap
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from . import _native

if TYPE_CHECKING:
    from ._native import Setting

TYPES = {
    "flag": "bool",
    "count": "int",
    "counts": "int | Sequence[int]",
    "number": "float",
    "numbers": "float | Sequence[float]",
    "range": "Sequence[float]",
    "text": "str | float",
    "bytes": "int | str",
}


class Parameter(NamedTuple):
    name: str
    annotation: str
    default: object
    help: str


def from_setting(setting: "Setting") -> Parameter:
    choices = ", ".join(f'"{word}"' for word in setting["choices"])
    annotation = f"Literal[{choices}]" if choices else TYPES[setting["kind"]]
    default, meaning, words = setting["default"], setting["default_text"], setting["help"] + "."
    if default is None:
        annotation += " | None"
    if meaning and not meaning[0].isdigit() and meaning != str(default).lower():
        words += f" By default: {meaning}."
    if setting["only_frame"]:
        words += f" For the {setting['only_frame']} frame only."
    return Parameter(setting["name"], annotation, default, words)


SETTINGS = [from_setting(setting) for setting in _native.settings()]
PARAMETERS = [
    *SETTINGS,
    Parameter(
        "n_jobs",
        "int | None",
        None,
        "The number of joblib's workers that read patients from files; -1 is all. It is for clusters, "
        "since `threads` already uses this machine's cores. None follows `joblib.parallel_config`.",
    ),
    Parameter(
        "progress",
        "bool | Callable[[str, float], object]",
        False,
        "Show progress on standard error, or call this function with a stage's name and the share of it that is done.",
    ),
]
DEFAULTS = {parameter.name: parameter.default for parameter in PARAMETERS}


def spelled(value: object) -> str:
    return f'"{value}"' if isinstance(value, str) else repr(value)


def documentation(indent: str) -> str:
    """The entries of a docstring's section on parameters."""
    lines = []
    for name, annotation, default, words in PARAMETERS:
        lines.append(f"{name} : {annotation}, default={spelled(default)}")
        lines += textwrap.wrap(words, 96, initial_indent="    ", subsequent_indent="    ")
    return f"\n{indent}".join(lines)


def unknown(owner: object, name: str, known: Iterable[str]) -> str:
    near = difflib.get_close_matches(name.lower(), known, n=1)
    return f"{type(owner).__name__} has no parameter {name!r}" + (f"; did you mean {near[0]!r}?" if near else "")
