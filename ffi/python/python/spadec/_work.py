"""One piece of work on a cohort: its progress, its workers and its warnings."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from . import _native
from ._cohort import Cohort, add_cohort
from ._errors import warn

if TYPE_CHECKING:
    from typing_extensions import Self

    from ._native import _Digest, _Files

Progress = Callable[[str, float], object]

# A task is worth its scheduling, and yet the last one to end keeps nobody waiting for long.
MOST_IN_A_TASK = 32
TASKS_FOR_A_WORKER = 4


class Work:
    """A context that gives the job's warnings when it ends, even by an error."""

    def __init__(
        self, cohort: Cohort, settings: dict[str, Any], model: _native.Model | None, progress: bool | Progress
    ) -> None:
        self.settings, self.model = settings, model
        self.progress = progress if callable(progress) else ProgressLine() if progress else None
        self.job = _native.Job(_native.Options(settings, model is not None), self.progress)
        self.owners = add_cohort(self.job, cohort)

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *_: object) -> None:
        if isinstance(self.progress, ProgressLine):
            self.progress.clear()
        for warning in self.job.warnings():
            warn(*warning)

    def spread(self, n_jobs: int | None) -> bool:
        """Has joblib's workers read the patients, if these are files and workers are wanted."""
        if n_jobs == 1 or (n_jobs is None and not sys.modules.get("joblib")) or not (files := self.job.files()):
            return False
        try:
            import joblib
        except ImportError as error:
            raise ImportError(
                "n_jobs needs joblib; without it, the setting threads uses this machine's cores"
            ) from error
        workers = joblib.effective_n_jobs(n_jobs)
        if workers == 1 and n_jobs is None:
            return False
        size = min(MOST_IN_A_TASK, -(-len(files) // (TASKS_FOR_A_WORKER * max(workers, 1))))
        batches = (files[start : start + size] for start in range(0, len(files), size))
        try:
            parallel = joblib.Parallel(n_jobs, return_as="generator" if self.progress else "list")
        except (TypeError, ValueError):  # Not every back end gives results as they come.
            parallel = joblib.Parallel(n_jobs)
        digests: list[_Digest] = []
        for done in parallel(joblib.delayed(digest)(batch, self.settings, self.model) for batch in batches):
            digests += done
            if self.progress:
                self.progress("reading on workers", len(digests) / len(files))
        self.job.supply(digests)
        return True


def digest(batch: "list[_Files]", settings: dict[str, Any], model: _native.Model | None) -> "list[_Digest]":
    """A worker's task."""
    options = _native.Options(settings, model is not None)
    return [_native.digest(files, options, model) for files in batch]


class ProgressLine:
    """Progress as one line on standard error, which a terminal and a notebook both rewrite."""

    def __init__(self) -> None:
        self.width = 0

    def __call__(self, stage: str, fraction: float) -> None:
        line = f"spadec: {stage} {fraction:.0%}"
        print(f"\r{line:{self.width}}", end="", file=sys.stderr, flush=True)
        self.width = len(line)

    def clear(self) -> None:
        if self.width:
            print(f"\r{'':{self.width}}\r", end="", file=sys.stderr, flush=True)
