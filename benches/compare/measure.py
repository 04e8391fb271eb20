"""The time and the peak memory of whole processes."""

import json
import os
import re
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
TARGET = (ROOT / os.environ.get("CARGO_TARGET_DIR", "target")).resolve()


def cpu_seconds(work: Callable[[], object]) -> float:
    def used() -> float:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    began = used()
    work()
    return used() - began


@dataclass
class Run:
    seconds: float
    cpu_seconds: float
    megabytes: float
    stderr: str
    output: Path

    def __str__(self) -> str:
        return f"{self.seconds:7.2f} s {self.cpu_seconds:7.2f} CPU-s {self.megabytes:6.0f} MB"

    def over(self, other: "Run") -> str:
        times, memory = self.seconds / other.seconds, self.megabytes / other.megabytes
        return f"{times:.1f} times the time, {memory:.1f} times the memory"

    def summary(self) -> dict[str, Any]:
        return dict(json.loads((self.output / "summary.json").read_text()))

    def stages(self) -> dict[str, float]:
        lines = re.findall(r"^([a-z -]+?) +([0-9.]+) s$", self.stderr, re.MULTILINE)
        return {stage: float(seconds) for stage, seconds in lines}


@dataclass
class Bench:
    data: Path
    built: Path
    work: Path
    repeats: int
    earlier: Path | None = None

    @property
    def study(self) -> Path:
        return self.data / "reference/cases/sarcoma-paper-scale/points.csv.gz"

    @property
    def study_sizes(self) -> list[str]:
        return ["--basis-size", self.study.with_name("basis-sizes.txt").read_text().strip()]

    def run(self, name: str, *command: str | Path) -> Run:
        output, peak = self.work / name, self.work / "peak"
        # These two hold a current OpenBLAS to slower kernels.
        slow = ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")
        environment = {key: value for key, value in os.environ.items() if key not in slow}
        # GNU time, because a direct child would start with this process's peak.
        timed = ["time", "-f", "%M %U %S", "-o", peak, *command, "-o", output]
        began = time.perf_counter()
        done = subprocess.run(list(map(str, timed)), env=environment, capture_output=True, text=True, check=False)
        seconds = time.perf_counter() - began
        if done.returncode != 0:
            sys.exit(f"{name} failed:\n{done.stderr}")
        kilobytes, user, system = map(float, peak.read_text().split())
        return Run(seconds, user + system, kilobytes * 1024 / 1e6, done.stderr, output)

    def fit(self, name: str, table: Path, *flags: str) -> Run:
        run = self.run(name, self.built / "spadec", "fit", table, "--timings", *flags)
        summary = run.summary()
        keys = ("patients", "locations", "control_points", "basis_size", "components", "converged")
        print(f"{name:24} {run}  " + " ".join(f"{key}={summary[key]}" for key in keys), flush=True)
        print(" " * 26 + ", ".join(f"{stage} {s:.2f}" for stage, s in run.stages().items()), flush=True)
        return run
