"""The Python route: does the tasks in the file that is named, as `check` describes them."""

import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import spadec


def value_of(text: str) -> object:
    if text in ("true", "false"):
        return text == "true"
    try:
        numbers = [float(part) for part in text.split(",")]
    except ValueError:
        return text
    return numbers if len(numbers) > 1 else numbers[0]


def read_scans(folder: Path) -> list[spadec.Scan]:
    scans = []
    for patient, case in enumerate(np.loadtxt(folder / "cases.txt"), 1):
        image, mask = (
            np.fromfile(folder / name, kind).reshape(case[:3].astype(int), order="F")
            for name, kind in ((f"image-{patient}.f64", "<f8"), (f"mask-{patient}.u8", "u1"))
        )
        scans.append(spadec.Scan(image, mask, voxel_to_world=case[3:].reshape(3, 4)))
    return scans


def perform(verb: str, out: Path, source: Path, model: str, settings: dict[str, Any]) -> None:
    cohort = source if source.suffix == ".csv" else read_scans(source)
    if verb == "predict":
        spadec.load(model, **settings).predict_images(cohort)[0].values.T.tofile(out / "predicted.f64")
        return
    if verb == "fit":
        fit = spadec.Spadec(**settings).fit(cohort)
        fit.save(out / "model.spadec")
        table = fit.feature_table()
    elif verb == "extract":
        table = spadec.load(model, **settings).feature_table(cohort)
    else:
        table = spadec.check(cohort, **settings)
    rows = zip(*([name, *table[name].tolist()] for name in table), strict=True)
    (out / "table.tsv").write_text("".join("\t".join(map(str, row)) + "\n" for row in rows), "utf-8")


def main(tasks: Path) -> None:
    for line in tasks.read_text("utf-8").splitlines():
        verb, out, source, model, *given = line.split("\t")
        settings = {name: value_of(text) for name, text in (it.split("=", 1) for it in given)}
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                perform(verb, Path(out), Path(source), model, settings)
            except (spadec.SpadecError, TypeError, OSError, MemoryError) as error:
                Path(out, "error.txt").write_text(str(error), "utf-8")
            else:
                Path(out, "warnings.txt").write_text("".join(f"{it.message}\n" for it in caught), "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
