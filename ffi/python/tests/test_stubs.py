"""The constructor's stub has the library's settings. Run this file to write it anew."""

from pathlib import Path

from spadec._parameters import PARAMETERS, documentation, spelled

STUB = Path(__file__).parents[1] / "python/spadec/_constructor.pyi"


def stub():
    attributes = "".join(f"    {it.name}: {it.annotation}\n" for it in PARAMETERS)
    keywords = "".join(f"        {it.name}: {it.annotation} = {spelled(it.default)},\n" for it in PARAMETERS)
    return f'''# Written by tests/test_stubs.py from the library's list of settings.
from collections.abc import Callable, Sequence
from typing import Literal

class Constructor:
{attributes}
    def __init__(
        self,
        *,
{keywords}    ) -> None:
        """
        Parameters
        ----------
        {documentation(" " * 8)}
        """
'''


def test_the_stub_is_not_stale():
    assert STUB.read_text() == stub(), f"run python {__file__}"


if __name__ == "__main__":
    STUB.write_text(stub())
