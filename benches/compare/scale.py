"""How time and memory grow with patients and sites."""

import numpy as np

from cohorts import Array, ball, blobs, lattice, read_points, variations, write_ct, write_points
from measure import Bench
from tables import read, thetas

PATIENTS = 22


def patients(bench: Bench) -> None:
    real = read_points(bench.study)
    few, many = (
        bench.fit(
            f"N={count}",
            write_points(bench.work / "points.csv", variations(real, count)),
            *bench.study_sizes,
            "--max-components",
            "20",
        )
        for count in (PATIENTS, 10 * PATIENTS)
    )
    print(many.over(few))


def thousand_patients(bench: Bench) -> None:
    bench.fit("N=1000", write_points(bench.work / "points.csv", variations(read_points(bench.study), 1000)))


def sites(bench: Bench) -> None:
    few, many = (
        bench.fit(
            f"n={count}", write_points(bench.work / "points.csv", blobs(ball(count), PATIENTS)), "--basis-size", "300"
        )
        for count in (20_000, 200_000)
    )
    print(many.over(few))


def scattered(count: int) -> Array:
    return np.random.default_rng(3).uniform(size=(count, 3))


def shapes(bench: Bench) -> None:
    domains = {"512 x 512": lattice(512, 512), "signal": lattice(100_000), "scattered": scattered(50_000)}
    for name, domain in domains.items():
        bench.fit(name, write_points(bench.work / "points.csv", blobs(domain, PATIENTS)))


def control_points(bench: Bench) -> None:
    """The default number of control points against the exact basis, where both can be had."""
    tables = {
        "sarcoma": bench.study,
        "512 x 512": write_points(bench.work / "slices.csv", blobs(lattice(512, 512), PATIENTS)),
        "scattered": write_points(bench.work / "scattered.csv", blobs(scattered(50_000), PATIENTS)),
    }
    for name, table in tables.items():
        exact, coarse = (
            bench.fit(f"{name} {count}", table, "--basis-size", "300", "--control-points", count)
            for count in ("1000000", "5000")
        )
        a, b = exact.summary(), coarse.summary()
        pairs = zip(*(thetas(read(run.output / "features.csv")).T for run in (exact, coarse)), strict=False)
        correlations = [abs(np.corrcoef(first, second)[0, 1]) for first, second in pairs]
        eigenvalues = np.array(b["eigenvalues"][:5]) / a["eigenvalues"][:5]
        print(
            f"noise variance {b['noise_variance'] / a['noise_variance'] - 1:+.2%}, "
            f"first five eigenvalues within {abs(eigenvalues - 1).max():.2%}, thetas correlate by "
            f"{np.median(correlations):.4f} (median) and {min(correlations):.4f} (least)"
        )


def ct(bench: Bench) -> None:
    scans, table = [write_ct(bench.work, index) for index in range(6)], bench.work / "cohort.csv"
    for count, threads in ((6, "1"), (6, "2"), (60, "2")):
        table.write_text("patient,Image,Mask\n" + "".join(f"p{j},{scans[j % 6]}\n" for j in range(count)))
        # A small basis, so that the peak is that of reading.
        bench.fit(f"N={count} threads {threads}", table, "--basis-size", "20", "--threads", threads)
