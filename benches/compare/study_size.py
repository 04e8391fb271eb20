"""A study-sized fit beside the NumPy baseline, on two threads and on one."""

import json
import subprocess
import sys
from statistics import median

import numpy as np

from cohorts import read_points
from measure import ROOT, TARGET, Bench, Run

# Block Lanczos needs about this many products for each eigenpair.
PRODUCTS = 2.25
# E-steps at each basis size beside the solver's own: its start and its final scores.
EXTRA_STEPS = 13


def faer_rate() -> float:
    """GFLOP/s of a large faer product on one thread."""
    bench = ["cargo", "bench", "--locked", "-p", "spadec", "--features", "faer/std", "--bench", "stages"]
    subprocess.run([*bench, "--", "yardstick"], cwd=ROOT, check=True, capture_output=True)
    result = TARGET / "criterion/yardstick/faer product/new"
    operations = json.loads((result / "benchmark.json").read_text())["throughput"]["Elements"]
    return float(operations / json.loads((result / "estimates.json").read_text())["median"]["point_estimate"])


def operations(bench: Bench, run: Run) -> dict[str, float]:
    """The floating-point work of each stage as the plain algorithm counts it, without shortcuts."""
    summary = run.summary()
    points = np.vstack([sites for sites, _ in read_points(bench.study)])
    sites, patients, size = summary["locations"], summary["patients"], summary["path"][-1]["basis_size"]
    padded = np.prod([2 * len(np.unique(axis)) - 2 for axis in points.T])
    products = PRODUCTS * size

    def e_step(size: int) -> float:
        rank = min(size, patients)
        return float(2 * patients * size * rank * (size + 2 * rank))

    return {
        "basis": products * (5 * padded * np.log2(padded) + 2 * sites * (products + size)),
        "moments": len(points) * size**2,
        "solver": sum((row["iterations"] + EXTRA_STEPS) * e_step(row["basis_size"]) for row in summary["path"]),
    }


def against_baseline(bench: Bench) -> None:
    baseline = [sys.executable, str(bench.data / "reference/baseline.py"), "fit", str(bench.study)]
    rounds = []
    for _ in range(bench.repeats):
        peer = bench.run("baseline", *baseline, *bench.study_sizes)
        print(f"{'baseline.py':24} {peer}", flush=True)
        two, one = (bench.fit(f"threads {t}", bench.study, *bench.study_sizes, "--threads", t) for t in "21")
        rounds.append((peer, two, one))
    print("times faster than the baseline:", *(f"{peer.seconds / two.seconds:.1f}" for peer, two, _ in rounds))
    print("two threads against one:", *(f"{one.seconds / two.seconds:.2f}" for _, two, one in rounds))

    seconds = {stage: median(run.stages()[stage] for _, run, _ in rounds) for stage in two.stages()}
    seconds["solver"] = seconds.pop("selection") + seconds.pop("refinement")
    total, work, peak = seconds.pop("total"), operations(bench, two), 2 * faer_rate()
    print(f"faer's product on one thread, doubled: {peak:.0f} GFLOP/s")
    for stage, time in seconds.items():
        giga = work.get(stage, 0) / 1e9
        rate = f"{giga:5.0f} GFLOP {giga / time:4.0f} GFLOP/s {giga / time / peak:5.0%} of faer" if giga else ""
        print(f"{stage:12} {time:6.2f} s {time / total:4.0%}  {rate}")
