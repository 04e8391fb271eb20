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
import lesion_speed
import scale
import side_by_side
import study_size
import trust
from measure import ROOT, TARGET, Bench

EXPERIMENTS: dict[str, Callable[[Bench], None]] = {
    "baseline": study_size.against_baseline,
    "cohorts": default_fits.default_fits,
    "predict": default_fits.predictions,
    "extraction": extraction.against_pyradiomics,
    "profile": extraction.scale_profile,
    "dicom": dicom.against_simpleitk,
    "patients": scale.patients,
    "thousand": scale.thousand_patients,
    "sites": scale.sites,
    "shapes": scale.shapes,
    "controls": scale.control_points,
    "ct": scale.ct,
    "lesion-speed": lesion_speed.against_pyradiomics,
    "lesion-scale": lesion_speed.many_patients,
    "frames": side_by_side.frames,
    "settings": trust.settings,
    "texture": trust.texture,
    "edge": trust.soft_edge,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with reference/ and the cohorts")
    parser.add_argument("experiments", nargs="*", help=f"of {', '.join(EXPERIMENTS)} (default: all)")
    parser.add_argument("--earlier", type=Path, help="an earlier build of the program, to compare with")
    parser.add_argument("--repeats", type=int, default=3, help="rounds of a timing")
    parser.add_argument("--built", type=Path, help="a folder with spadec and libspadec_ffi.so, in place of a new build")
    parser.add_argument(
        "--keep", type=Path, help="keep the work here; `frames` reuses what it finds, whatever built it"
    )
    args = parser.parse_args()
    if unknown := set(args.experiments) - set(EXPERIMENTS):
        parser.error(f"there is no experiment {', '.join(sorted(unknown))}")
    if not args.built:
        subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    built = (args.built or TARGET / "release").resolve()
    for name in args.experiments or EXPERIMENTS:
        print(f"\n== {name}", flush=True)
        with tempfile.TemporaryDirectory() as temporary:
            work = (args.keep or Path(temporary)).resolve() / name
            work.mkdir(parents=True, exist_ok=True)
            EXPERIMENTS[name](Bench(args.data.resolve(), built, work, args.repeats, args.earlier))


if __name__ == "__main__":
    main()
