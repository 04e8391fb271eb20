"""The two frames beside pyradiomics and plain features, on unseen patients; docs/validation.md has the results."""

from collections.abc import Callable

import numpy as np
from scipy import stats

from cohorts import Array
from measure import Bench
from methods import Half, with_pyradiomics, with_spadec
from studies import CHANGES, Study, studies, versions

Methods = dict[str, list[Half]]
FOLDS, ROUNDS, RIDGE_C, DRAWS = 5, 10, 0.1, 4000


def all_methods(bench: Bench, study: Study) -> Methods:
    work = bench.work / study.name
    cases = versions(study, work)
    around, roi = (
        with_spadec(bench, work / window, cases, "--frame", "lesion", "--window", window)
        for window in ("around", "roi")
    )
    return {
        "volume alone": [half.only(slice(2, 3)) for half in around],
        "five plain": [half.only(slice(5)) for half in around],
        "lesion, first 13": [half.only(slice(13)) for half in around],
        "lesion, thetas": [half.only(slice(13, None)) for half in around],
        "lesion": around,
        "lesion, roi": roi,
        "world": with_spadec(bench, work / "world", cases),
        "pyradiomics": with_pyradiomics(study, work / "pyradiomics", cases, resampled=False),
        "pyradiomics, resampled": with_pyradiomics(study, work / "resampled", cases, resampled=True),
    }


def shared_patients(methods: Methods, *names: str) -> list[list[str]]:
    """For each half, the unseen patients for whom every method has features in all these versions."""
    return [
        sorted(set.intersection(*(set(half.unseen[name]) for half in halves for name in names)))
        for halves in zip(*methods.values(), strict=True)
    ]


def wins(half: Half, patients: list[str], outcomes: dict[str, bool]) -> Array:
    """How often each malignant unseen patient scores above each benign one. The mean is the AUC.

    A patient's score comes from a regression on the fitted half and on the other folds of the unseen half.
    """
    # Imported late, as only this experiment needs it.
    from sklearn.linear_model import LogisticRegression
    from sklearn.model_selection import StratifiedKFold
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler

    known, known_truth = half.matrix(half.fitted, list(half.fitted)), [outcomes[it] for it in half.fitted]
    unseen, truth = half.matrix(half.unseen["plain"], patients), np.array([outcomes[it] for it in patients])
    result = np.zeros((truth.sum(), (~truth).sum()))
    for seed in range(ROUNDS):
        scores = np.empty(len(truth))
        for train, test in StratifiedKFold(FOLDS, shuffle=True, random_state=seed).split(unseen, truth):
            model = make_pipeline(StandardScaler(), LogisticRegression(C=RIDGE_C, solver="newton-cholesky"))
            model.fit(np.r_[known, unseen[train]], np.r_[known_truth, truth[train]])
            scores[test] = model.decision_function(unseen[test])
        result += (1 + np.sign(scores[truth][:, None] - scores[~truth])) / (2 * ROUNDS)
    return result


def resampled_aucs(table: Array, seed: int) -> Array:
    """Draws each outcome's patients with replacement. One seed gives every method the same draws."""
    random = np.random.default_rng(seed)
    malignant, benign = (random.multinomial(n, np.full(n, 1 / n), DRAWS) / n for n in table.shape)
    return np.asarray((malignant @ table * benign).sum(1))


def discrimination(methods: Methods, outcomes: dict[str, bool]) -> None:
    patients = shared_patients(methods, "plain")
    print(f"AUC in {sum(map(len, patients))} patients, and the lesion frame's lead, with 95% intervals")
    aucs, draws = {}, {}
    for name, halves in methods.items():
        tables = [wins(half, scored, outcomes) for half, scored in zip(halves, patients, strict=True)]
        aucs[name] = np.mean([table.mean() for table in tables])
        draws[name] = np.mean([resampled_aucs(table, seed) for seed, table in enumerate(tables)], axis=0)
    for name in methods:
        own, lead = (np.quantile(it, [0.025, 0.975]) for it in (draws[name], draws["lesion"] - draws[name]))
        print(
            f"  {name:24} {aucs[name]:.3f} ({own[0]:.3f} to {own[1]:.3f})"
            f"  {aucs['lesion'] - aucs[name]:+.3f} ({lead[0]:+.3f} to {lead[1]:+.3f})"
        )


def concordances(values: Array) -> Array:
    """Lin's coefficient for each column, from values by version (two), patient and column."""
    before, after = values
    spread = before.var(0) + after.var(0) + (before.mean(0) - after.mean(0)) ** 2
    return np.asarray(1 - ((before - after) ** 2).mean(0) / spread)


def intraclass(values: Array) -> Array:
    """The one-way ICC of a single reader for each column, as the readers differ between patients."""
    readers = len(values)
    between, within = readers * values.mean(0).var(0, ddof=1), values.var(0, ddof=1).mean(0)
    return np.asarray((between - within) / (between + (readers - 1) * within))


def agreement(methods: Methods, measure: Callable[[Array], Array], *names: str) -> None:
    """Each half is measured by itself, since thetas belong to their model."""
    patients = shared_patients(methods, "plain", *names)
    print(f"{', '.join(names)} in {sum(map(len, patients))} patients: median, least, share of 0.9 or more, refused")
    for method, halves in methods.items():
        found: list[float] = []
        for half, kept in zip(halves, patients, strict=True):
            values = np.array([half.matrix(half.unseen[name], kept) for name in ("plain", *names)])
            found.extend(measure(values[..., values[0].std(0) > 0]))
        refused = sum(len(half.unseen["plain"].keys() - half.unseen[name].keys()) for half in halves for name in names)
        print(
            f"  {method:24} {np.median(found):.3f} {min(found):6.3f} {np.mean(np.array(found) >= 0.9):4.0%} {refused}"
        )


def correlations(methods: Methods) -> None:
    patients = shared_patients(methods, "plain")
    count = len(patients[0])
    chance = 2 * stats.t.cdf(0.1 * np.sqrt((count - 2) / (1 - 0.1**2)), count - 2) - 1
    print(f"pairs of features: below 0.1 ({chance:.0%} of independent ones), above 0.9, median")
    for method, halves in methods.items():
        if len(halves[0].columns) == 1:
            continue
        found = []
        for half, kept in zip(halves, patients, strict=True):
            values = half.matrix(half.unseen["plain"], kept)
            matrix = np.asarray(np.corrcoef(values[:, values.std(0) > 0].T))
            found.append(abs(matrix[np.triu_indices(len(matrix), 1)]))
        pairs = np.concatenate(found)
        print(f"  {method:24} {np.mean(pairs < 0.1):4.0%} {np.mean(pairs > 0.9):5.1%} {np.median(pairs):.2f}")


def between_models(name: str, halves: list[Half]) -> None:
    """Each patient's first 13 features from the model that saw them, and from the one that did not."""
    first, second = halves
    models = [half.fitted | half.unseen["plain"] for half in halves]
    patients = [*first.fitted, *second.fitted]
    found = concordances(np.array([first.only(slice(13)).matrix(model, patients) for model in models]))
    print(f"{name}: the first 13 agree between the two models by {np.median(found):.3f}, least {found.min():.3f}")


def frames(bench: Bench) -> None:
    for study in studies(bench.data):
        methods = all_methods(bench, study)
        print(f"\n{study.name}:", ", ".join(f"{k} {[len(it.columns) for it in v]}" for k, v in methods.items()))
        if outcomes := study.outcomes():
            discrimination(methods, outcomes)
        for change in CHANGES:
            agreement(methods, concordances, change)
        if study.other_readers:
            agreement(methods, intraclass, *study.other_readers)
        correlations(methods)
        for name in ("lesion", "lesion, roi"):
            between_models(name, methods[name])
