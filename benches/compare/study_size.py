"""A study-sized fit beside the NumPy baseline, on two threads and on one."""

import sys
from statistics import median

from measure import Bench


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
    total = seconds.pop("total")
    for stage, time in seconds.items():
        print(f"{stage:12} {time:6.2f} s {time / total:4.0%}")
