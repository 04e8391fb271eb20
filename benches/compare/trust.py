"""What makes the sarcoma features repeat and keeps them uncorrelated; docs/validation.md has the results."""

from pathlib import Path

import numpy as np
import SimpleITK as sitk
from scipy import ndimage

from cohorts import Array
from extraction import pyradiomics, read_scans
from measure import Bench, Run
from tables import read, thetas

SETTINGS = [
    "",
    "--select cv",
    "--basis-size 300",
    "--basis-size 100",
    "--basis-size 30",
    "--basis-size 10",
    "--basis-size 100 --outside-weight 0.001",
    "--basis-size 100 --outside-weight 0.1",
    "--basis-size 100 --outside-weight 0.5",
    "--basis-size 100 --max-components 10",
    "--basis-size 100 --max-components 5",
    "--basis-size 30 --max-components 5 --outside-weight 0.1",
]
BAND_EDGES = [0, 0.1, 0.3, 0.5, 0.7, 0.9, 1 + 1e-9]


def concordance(before: Array, after: Array) -> float:
    """The median over the columns of Lin's coefficient."""
    spread = before.var(0) + after.var(0) + (before.mean(0) - after.mean(0)) ** 2
    return float(np.median(1 - ((before - after) ** 2).mean(0) / spread))


def bands(features: Array) -> str:
    pairs = abs(np.atleast_2d(np.corrcoef(features.T))[np.triu_indices(features.shape[1], 1)])
    return " ".join(f"{count / len(pairs):.1%}" for count in np.histogram(pairs, BAND_EDGES)[0])


def describe(bench: Bench, name: str, fit: Run, table: Path) -> None:
    spadec = bench.built / "spadec"
    rows = read(bench.run("stability", spadec, "stability", fit.output, table).output / "perturbed.csv")
    before, *afters = (
        thetas([row for row in rows if row["perturbation"] == change]) for change in ("none", "grow", "shrink", "shift")
    )
    extracted = read(bench.run("features.csv", spadec, "extract", fit.output, table).output)
    print(
        f"  {name}: grow, shrink, shift",
        *(f"{concordance(before, after):.2f}" for after in afters),
        f"| first five, grow {concordance(before[:, :5], afters[0][:, :5]):.2f}",
        f"| R2 {np.median([float(row['diagnostics_r_squared']) for row in extracted]):.2f}",
        f"| bands {bands(before)}",
        flush=True,
    )


def halves(bench: Bench) -> list[Path]:
    """Every other one of the 40 patients, and the rest."""
    folder = bench.data / "sarcoma-pet"
    rows = read(folder / "cohort.csv") + read(folder / "new.csv")
    lines = [f"{row['patient']},{folder / row['Image']},{folder / row['Mask']}\n" for row in rows]
    tables = [bench.work / "seen.csv", bench.work / "unseen.csv"]
    for start, table in enumerate(tables):
        table.write_text("patient,Image,Mask\n" + "".join(lines[start::2]))
    return tables


def settings(bench: Bench) -> None:
    cohort, (seen, unseen) = bench.data / "sarcoma-pet/cohort.csv", halves(bench)
    for flags in SETTINGS:
        print(flags or "default settings")
        describe(bench, "34 fitted", bench.fit("all", cohort, *flags.split()), cohort)
        describe(bench, "20 unseen", bench.fit("half", seen, *flags.split()), unseen)


def grown(mask: sitk.Image) -> sitk.Image:
    result = sitk.GetImageFromArray(ndimage.binary_dilation(sitk.GetArrayFromImage(mask)).astype(np.uint8))
    result.CopyInformation(mask)
    return result


def texture(bench: Bench) -> None:
    """pyradiomics under the same growth, with its default bins of 25 SUV and with bins that suit PET."""
    scans = read_scans(bench.data / "sarcoma-pet/cohort.csv")
    for width in (25, 0.25):
        peer = pyradiomics(binWidth=width, additionalInfo=False)
        before, after = (
            np.array([list(peer.execute(image, change(mask)).values()) for image, mask in scans], dtype=float)
            for change in (sitk.Image, grown)
        )
        varies = before.std(0) > 0
        before, after = before[:, varies], after[:, varies]
        print(f"bin width {width}: {varies.sum()} features, grow {concordance(before, after):.2f}, {bands(before)}")


def soft_edge(bench: Bench) -> None:
    """Thetas from the voxels, whose weight rises from the ROI's edge over some millimetres."""
    cohort = bench.data / "sarcoma-pet/cohort.csv"
    fit, widths = bench.fit("all", cohort, "--basis-size", "100"), (0, 10, 20, 40)
    summary = fit.summary()
    prior = np.diag(summary["noise_variance"] / np.array(summary["eigenvalues"]))

    def extract(image: sitk.Image, mask: sitk.Image) -> list[Array]:
        files = [bench.work / name for name in ("image.nii", "mask.nii")]
        for volume, file in zip((image, mask), files, strict=True):
            sitk.WriteImage(volume, str(file))
        patient = ["--image", files[0], "--mask", files[1], "--patient", "p"]
        folder = bench.run("maps", bench.built / "spadec", "inspect", fit.output, *map(str, patient)).output
        inside = sitk.GetArrayFromImage(mask) > 0
        maps = (sitk.ReadImage(str(folder / f"p_component_{h + 1}.nii.gz")) for h in range(len(prior)))
        g, z = np.array([sitk.GetArrayFromImage(it)[inside] for it in maps]), sitk.GetArrayFromImage(image)[inside]
        depth = ndimage.distance_transform_edt(inside, sampling=mask.GetSpacing()[::-1])[inside]
        voxel = np.prod(mask.GetSpacing()) / summary["spacing"] ** 3
        weights = (voxel * np.minimum(1, depth / max(width, 1e-9)) for width in widths)
        return [np.linalg.solve(g * w @ g.T + prior, g * w @ (z - np.average(z, weights=w))) for w in weights]

    results = np.array([[extract(image, mask), extract(image, grown(mask))] for image, mask in read_scans(cohort)])
    for at, width in enumerate(widths):
        print(f"edge of {width} mm: grow {concordance(results[:, 0, at], results[:, 1, at]):.2f}")
