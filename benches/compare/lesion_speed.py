"""The lesion frame beside pyradiomics, and with many patients. All times are processor time."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import cycle, islice
from pathlib import Path
from statistics import median

import numpy as np
import SimpleITK as sitk

from extraction import Spadec, pyradiomics
from measure import Bench, Run, cpu_seconds
from methods import with_shape
from studies import Scan, studies, write_table

WINDOWS = ("around", "roi")


def fit(bench: Bench, table: Path, window: str) -> tuple[float, Run]:
    """The whole program: it reads the files, fits, and writes the model, the features and the report."""
    command = (bench.built / "spadec", "fit", table, "--timings", "--frame", "lesion", "--window", window)
    runs = []
    seconds = cpu_seconds(lambda: runs.append(bench.run(window, *command)))
    return seconds, runs[0]


def cropped(image: sitk.Image, mask: sitk.Image) -> Scan:
    """The ROI's bounding box, which is all that pyradiomics reads."""
    inside = np.argwhere(sitk.GetArrayViewFromImage(mask))[:, ::-1]
    box = tuple(slice(int(low), int(high) + 1) for low, high in zip(inside.min(0), inside.max(0), strict=True))
    return image[box], mask[box]


def against_pyradiomics(bench: Bench) -> None:
    """pyradiomics is at its quickest: no diagnostics, its coarse default bins, and cropped images in memory."""

    def seconds(work: Callable[[], object]) -> float:
        return median(cpu_seconds(work) for _ in range(bench.repeats))

    for study in studies(bench.data):
        table = write_table(bench.work / "cohort.csv", study.cases())
        fits = {window: [fit(bench, table, window) for _ in range(bench.repeats)] for window in WINDOWS}
        library = bench.built / "libspadec_ffi.so"
        models = {window: Spadec(library, bench.work / window / "model.spadec") for window in WINDOWS}
        peers = {
            "without shape": pyradiomics(additionalInfo=False),
            "with shape": with_shape(study, pyradiomics(additionalInfo=False)),
        }
        times: dict[str, list[float]] = {name: [] for name in (*models, *peers)}
        for case in study.cases():
            scan = case.scan()
            for window, model in models.items():
                model.point_at(*scan)
                times[window].append(seconds(model.extract))
            for name, peer in peers.items():
                times[name].append(seconds(partial(peer.execute, *cropped(*scan))))

        print(f"{study.name}, {len(study.cases())} patients")
        for name in peers:
            print(f"  pyradiomics {name}: median {1e3 * median(times[name]):.1f} ms, all {sum(times[name]):.2f} s")
        for window in WINDOWS:
            whole, run = median(spent for spent, _ in fits[window]), fits[window][-1][1]
            print(f"  {window}: median {1e3 * median(times[window]):.3f} ms, whole fit {whole:.3f} s, {run.stages()}")
            for name in peers:
                ratios = np.divide(times[name], times[window])
                print(
                    f"    {name}: one patient {median(times[name]) / median(times[window]):.0f} times faster"
                    f" (by patient {ratios.min():.0f} to {ratios.max():.0f}), the fit {sum(times[name]) / whole:.1f}",
                    flush=True,
                )


def many_patients(bench: Bench) -> None:
    """The lung nodules' four outlines, again and again under new ids."""
    lung = studies(bench.data)[-1]
    cases = lung.cases(*lung.tables, *lung.other_readers)
    for window in WINDOWS:
        before = None
        for count in (100, 1000, 10_000):
            rows = (replace(case, patient=f"p{row}") for row, case in enumerate(islice(cycle(cases), count)))
            seconds, run = fit(bench, write_table(bench.work / "many.csv", rows), window)
            growth = f", {seconds / before:.1f} times the last" if before else ""
            print(f"{window}, N={count}: {seconds:.2f} s{growth}, {run.megabytes:.0f} MB, {run.stages()}", flush=True)
            before = seconds
