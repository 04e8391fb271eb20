"""Runs the trials through the program and the routes, and compares. `check` starts it."""

import csv
import gzip
import math
import os
import re
import subprocess
import sys
from array import array
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from pathlib import Path

import trials
from trials import Trial

HERE = Path(__file__).resolve().parent


@dataclass
class Result:
    error: str = ""
    model: bytes = b""
    columns: dict[str, list[str]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    predicted: list[float] = field(default_factory=list)


def contents(path: Path) -> bytes:
    return path.read_bytes() if path.exists() else b""


def plain(text: str) -> str:
    """Without what a route may respell. Some write a flag with its value."""
    return re.sub(r"[\W_]|true", "", text.lower())


def columns_of(text: bytes, delimiter: str) -> dict[str, list[str]]:
    rows = csv.reader(text.decode().splitlines(), delimiter=delimiter)
    return {plain(name): cells for name, *cells in zip(*rows, strict=True)}


def model_path(folder: Path, trial: Trial) -> str:
    return str(folder / "program" / trial.model / "model.spadec") if trial.model else "-"


def run_program(folder: Path, trial: Trial) -> Result:
    out = folder / "program" / trial.name
    out.mkdir(parents=True)
    flags = ["--" + it.replace("_", "-").removesuffix("=true") for it in trial.settings.split()]
    inputs = [*([model_path(folder, trial)] if trial.model else []), folder / "data" / trial.table]
    output = out if trial.verb in ("fit", "predict") else out / "features.csv"
    command = [os.environ["SPADEC"], trial.verb, *inputs, "-o", output, *flags]
    done = subprocess.run(list(map(str, command)), capture_output=True, encoding="utf-8", check=False)
    if done.returncode != 0:
        return Result(error=done.stderr or "no message")
    warnings = re.findall("^warning: (.*)", done.stderr, re.MULTILINE)
    result = Result("", contents(out / "model.spadec"), columns_of(contents(out / "features.csv"), ","), warnings)
    if trial.verb == "predict":
        # The program writes single precision, and 0 outside the ROI.
        voxels = array("f", gzip.decompress((out / "1_predicted.nii.gz").read_bytes())[trials.NIFTI_HEADER :])
        return Result(predicted=[it or math.nan for it in voxels])
    return result


def run_route(folder: Path, route: str, tasks: list[Trial], data: str = "data") -> list[Result]:
    outs = [folder / route / trial.name for trial in tasks]
    with open(folder / f"{route}.tasks", "w", encoding="utf-8") as file:
        for trial, out in zip(tasks, outs, strict=True):
            out.mkdir(parents=True)
            source = folder / data / trial.table
            if trial.arrays:
                source = source.with_suffix("") if source.with_suffix("").is_dir() else source.parent
            print(trial.verb, out, source, model_path(folder, trial), *trial.settings.split(), sep="\t", file=file)
    subprocess.run([HERE / route, "run", file.name], check=True)
    return [
        Result(
            contents(out / "error.txt").decode(),
            contents(out / "model.spadec"),
            columns_of(contents(out / "table.tsv"), "\t"),
            contents(out / "warnings.txt").decode().splitlines(),
            list(array("d", contents(out / "predicted.f64"))),
        )
        for out in outs
    ]


def same_cell(expected: str, found: str) -> bool:
    try:
        return expected == found or float(expected) == float(found)
    except ValueError:
        return expected == "" and found.lower() in ("na", "nan", "-nan")


def same_voxel(expected: float, found: float) -> bool:
    return math.isclose(expected, found, rel_tol=2e-7) or (math.isnan(expected) and math.isnan(found))


def without_left_out(result: Result) -> tuple[Result, bool]:
    others = [it for it in result.warnings if "left out" not in it]
    return replace(result, warnings=others), others != result.warnings


def differences(trial: Trial, expected: Result, found: Result) -> Iterator[str]:
    if trial.refusal:
        if plain(trial.refusal) not in plain(found.error):
            yield f"expected an error about {trial.refusal}, got {found.error.strip() or 'none'}"
        return
    if found.error:
        yield f"failed: {found.error.strip()}"
        return
    if expected.model != found.model:
        yield "the model's bytes differ"
    for name, cells in expected.columns.items():
        other = found.columns.get(name)
        if trial.arrays and name == "patient":
            continue
        if other is None or len(other) != len(cells) or not all(map(same_cell, cells, other)):
            yield f"column {name} is {other and other[:3]}, not {cells[:3]}"
    if len(expected.predicted) != len(found.predicted) or not all(map(same_voxel, expected.predicted, found.predicted)):
        yield "the predicted image differs"

    if trial.arrays:
        # As released: a fit of arrays has one warning of all missing voxels, and an extraction only their column.
        (expected, program_warns), (found, route_warns) = without_left_out(expected), without_left_out(found)
        if trial.verb == "fit" and program_warns != route_warns:
            yield "only one of them warns of missing voxels"
    heard = [plain(it) for it in found.warnings]
    # Arrays have no ids or file names, which a warning starts with.
    wanted = [plain(it)[-40:] if trial.arrays else plain(it) for it in expected.warnings]
    for warning, words in zip(expected.warnings, wanted, strict=True):
        if not any(words in it for it in heard):
            yield f"this warning is missing: {warning}"
    for warning, words in zip(found.warnings, heard, strict=True):
        if trial.verb != "predict" and not any(it in words for it in wanted):
            yield f"the program does not give this warning: {warning}"


def flaws(folder: Path, trial: Trial, result: Result) -> Iterator[str]:
    """Why the program's own result would make a poor trial."""
    yield from differences(trial, result, result)
    if not (result.error or result.columns or result.predicted):
        yield "it has no result"
    if trial.name.endswith("doubtful") and not result.warnings:
        yield "it gives no warning"
    if trial.shows:
        others = " ".join(it for it in trial.settings.split() if not it.startswith(f"{trial.shows}="))
        without = run_program(folder, replace(trial, name=f"{trial.name}-without", settings=others))
        if not any(differences(trial, result, without)):
            yield f"{trial.shows} changes nothing"


def blind_spots(folder: Path, trial: Trial, result: Result) -> Iterator[str]:
    """Mistakes that the comparison fails to see, in a fit from arrays."""
    trials.swap_axes(folder / "data", folder / "swapped")
    [swapped] = run_route(folder, "c", [replace(trial, name="swapped")], "swapped")
    last = list(result.columns)[-1]
    result = replace(result, warnings=["mind the step", *result.warnings])
    nudged = [repr(math.nextafter(float(it), 0)) for it in result.columns["mean"]]
    mistakes = {
        "swapped axes": replace(swapped, model=result.model, warnings=result.warnings),
        "another model": replace(result, model=result.model + b"\0"),
        "a lost column": replace(result, columns={k: v for k, v in result.columns.items() if k != last}),
        "a changed last digit": replace(result, columns=result.columns | {"mean": nudged}),
        "a lost warning": replace(result, warnings=result.warnings[1:]),
        "an added warning": replace(result, warnings=[*result.warnings, "mind the gap"]),
    }
    for name, mistaken in mistakes.items():
        if mistaken.error or not any(differences(trial, result, mistaken)):
            yield f"{name} went unnoticed"


def main(folder: Path, routes: list[str]) -> int:
    data, programs = folder / "data", Path(os.environ["PREFIX"]).resolve() / "c"
    data.mkdir(parents=True)
    subprocess.run([programs / "write_cohort"], cwd=data, check=True)
    trials.write_variants(data)
    listed = subprocess.check_output([programs / "route", "settings"], text=True).split()
    tasks = list(trials.generated(listed))
    if shared := os.environ.get("SPADEC_TEST_DATA"):
        tasks += trials.real(Path(shared).resolve(), data)

    expected = {trial: run_program(folder, trial) for trial in tasks}
    faults = [f"program, {it.name}: {flaw}" for it in tasks for flaw in flaws(folder, it, expected[it])]
    faults += blind_spots(folder, *next(it for it in expected.items() if it[0].name == "world-fit-arrays"))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for route, results in zip(routes, pool.map(lambda it: run_route(folder, it, tasks), routes), strict=True):
            pairs = zip(tasks, results, strict=True)
            own = [f"{route}, {it.name}: {why}" for it, found in pairs for why in differences(it, expected[it], found)]
            print(f"{route}: {len(tasks)} trials, {len(listed)} settings, {len(own)} differences from the program")
            faults += own
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), sys.argv[2:]))
