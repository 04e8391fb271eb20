"""Exceptions and warnings."""

import sys
import warnings
from collections.abc import Sequence


class SpadecError(ValueError):
    """A setting, a table, a patient or a model cannot be used.

    `patients` names all those who are at fault, and is empty if the fault is nobody's.
    """

    __module__ = "spadec"

    def __init__(self, message: str, patients: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.patients = list(patients)


class SpadecWarning(UserWarning):
    """Something is doubtful, and the message says what to do about it.

    `code` is a fixed name for the kind of cause, and `patients` names all those whom it concerns.
    """

    __module__ = "spadec"

    def __init__(self, message: str, code: str = "", patients: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.code = code
        self.patients = list(patients)


def warn(code: str, patients: Sequence[str], message: str) -> None:
    """Warns from the line that called the package."""
    level, frame = 1, sys._getframe()
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(SpadecWarning(message, code, patients), stacklevel=level)


def not_fitted(message: str) -> Exception:
    try:
        from sklearn.exceptions import NotFittedError
    except ImportError:
        return SpadecError(message)
    error: Exception = NotFittedError(message)
    return error
