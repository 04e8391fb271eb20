"""Measures the program beside its peers and at scale; docs/performance.md and validation.md have the results.

python3 benches/compare DATA [EXPERIMENT...]
"""

import argparse
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

import default_fits
import dicom
import extraction
import scale
import study_size
import trust
from measure import ROOT, TARGET, Bench

EXPERIMENTS: dict[str, Callable[[Bench], None]] = {
    "baseline": study_size.against_baseline,
    "cohorts": default_fits.default_fits,
    "predict": default_fits.predictions,
    "extraction": extraction.against_pyradiomics,
    "dicom": dicom.against_simpleitk,
    "patients": scale.patients,
    "thousand": scale.thousand_patients,
    "sites": scale.sites,
    "shapes": scale.shapes,
    "controls": scale.control_points,
    "ct": scale.ct,
    "settings": trust.settings,
    "texture": trust.texture,
    "edge": trust.soft_edge,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with reference/ and the cohorts")
    parser.add_argument("experiments", nargs="*", help=f"of {', '.join(EXPERIMENTS)} (default: all)")
    parser.add_argument("--repeats", type=int, default=3, help="rounds against the baseline")
    parser.add_argument("--earlier", type=Path, help="an earlier build of the program, for cohorts and predict")
    args = parser.parse_args()
    if unknown := set(args.experiments) - set(EXPERIMENTS):
        parser.error(f"there is no experiment {', '.join(sorted(unknown))}")
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    built = TARGET / "release"
    for name in args.experiments or EXPERIMENTS:
        print(f"\n== {name}", flush=True)
        with tempfile.TemporaryDirectory() as work:
            EXPERIMENTS[name](Bench(args.data.resolve(), built, Path(work), args.repeats, args.earlier))


if __name__ == "__main__":
    main()
