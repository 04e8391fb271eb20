"""scikit-learn's conventions, and the rest of the estimator."""

import copy
import html
import inspect
import json
import pickle
import subprocess
import sys

import numpy as np
import pandas
import pytest
import sklearn
from conftest import run_program
from numpy.testing import assert_array_equal
from sklearn.base import clone
from sklearn.compose import ColumnTransformer
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import estimator_checks, estimator_html_repr

import spadec


class OnNumbers(spadec.Spadec):
    """scikit-learn's checks bring rows of numbers. Here each row becomes a patient's points."""

    def _work(self, X, model):
        place, X = np.linspace(0, 1, 30), np.asarray(X, float)
        if model is None:
            self.row_shape_ = X.shape[1:]
        elif X.shape[1:] != self.row_shape_:
            raise ValueError("these rows have another length")
        waves = [np.cos(np.outer(place, np.arange(len(row)) + 1)) @ row for row in X]
        return super()._work([spadec.Points(place, it + np.sin(900 * place + it) / 9) for it in waves], model)

    def __sklearn_tags__(self):
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array, tags.input_tags.string, tags.no_validation = True, False, True
        return tags


@pytest.mark.filterwarnings("ignore::spadec.SpadecWarning", "ignore:.*does not inherit", "ignore:Skipping check")
def test_scikit_learns_checks():
    about_matrices = ["estimator_sparse_tag", "estimator_sparse_array", "estimator_sparse_matrix", "fit2d_1sample"]
    exempt = {f"check_{name}": "a cohort is no matrix" for name in about_matrices}
    results = estimator_checks.check_estimator(OnNumbers(basis_size=6), expected_failed_checks=exempt, on_fail=None)
    assert [(it["check_name"], it["exception"]) for it in results if it["status"] == "failed"] == []
    assert sum(it["status"] == "passed" for it in results) >= 30
    for name in ("set_output_transform", "set_output_transform_pandas", "global_output_transform_pandas"):
        getattr(estimator_checks, f"check_{name}")("Spadec", OnNumbers(basis_size=6))


def test_parameters_are_the_programs_flags():
    usage = run_program("fit", "--help").stdout
    flags = {word[2:].replace("-", "_") for line in usage.splitlines() for word in line.split()[:1] if word[:2] == "--"}
    own = inspect.signature(spadec.Spadec).parameters
    assert flags - {"timings"} == set(own) - {"n_jobs", "progress"}
    assert {name: it.default for name, it in own.items()} == spadec.Spadec().get_params()
    assert all(f"{name} : " in spadec.Spadec.__doc__ for name in own)
    assert repr(clone(spadec.Spadec(basis_size=[5, 7]).set_params(n_jobs=2))) == "Spadec(basis_size=[5, 7], n_jobs=2)"


def test_wrong_parameters(table):
    with pytest.raises(TypeError, match="did you mean 'spacing'"):
        spadec.Spadec(spaceing=3)
    with pytest.raises(ValueError, match="did you mean 'frame'"):
        spadec.Spadec().set_params(frames="lesion")
    for wrong in ({"frame": "ball"}, {"spacing": True}, {"basis_size": 2.5}, {"solver": object()}, {"spacing": -1}):
        with pytest.raises(spadec.SpadecError, match=next(iter(wrong))):
            spadec.Spadec(**wrong).fit(table)
    with pytest.raises(spadec.SpadecError, match="`spacing`"):
        spadec.Spadec(frame="lesion", spacing=3).fit(table)
    with pytest.raises(MemoryError):
        spadec.Spadec(memory_limit="2K").fit(table)
    with pytest.raises(NotFittedError):
        spadec.Spadec().transform(table)


@pytest.mark.filterwarnings("ignore:the best basis size")
def test_numpys_values_are_settings(table):
    fit = spadec.Spadec(spacing=np.float32(4), basis_size=np.array([5, 7]), standard_errors=np.True_).fit(table)
    assert [it["basis_size"] for it in fit.summary_["path"]] == [5, 7]
    assert "diagnostics_se_theta_1" in fit.diagnostics()


def test_tables_are_the_programs(program, table, frame):
    estimator = spadec.Spadec(**program.settings).fit(table)
    assert list(estimator.get_feature_names_out()) == list(program.features)
    for cohort in (None, table):
        found = estimator.feature_table(cohort)
        pandas.testing.assert_frame_equal(
            found.astype({"outcome": int}), program.whole, check_dtype=False, check_exact=True
        )
        pandas.testing.assert_frame_equal(estimator.diagnostics(cohort), found.filter(regex="^patient|^diagnostics_"))
    assert estimator.summary_ == json.loads((program.folder / "summary.json").read_text())
    assert list(estimator.eigenvalues_) == estimator.summary_["eigenvalues"]
    assert estimator.model_hash_ == program.whole["diagnostics_model_hash"][0]

    estimator = clone(estimator.set_output(transform="pandas")).fit(frame)
    pandas.testing.assert_frame_equal(estimator.transform(frame[::-3]), program.features[::-3], check_exact=True)
    assert list(estimator.transform(table).index) == list(frame["patient"])


def test_saving_and_pickling(program, table, tmp_path):
    estimator = spadec.Spadec(**program.settings).fit(table)
    estimator.save(tmp_path / "own.spadec")
    assert (tmp_path / "own.spadec").read_bytes() == program.model
    opened = spadec.load(program.folder)
    for other in (opened, pickle.loads(pickle.dumps(estimator)), copy.deepcopy(estimator)):
        assert_array_equal(other.transform(table), program.features)
        assert (other.frame, other.spacing) == (estimator.frame, estimator.spacing)
        with pytest.raises(spadec.SpadecError, match="nothing of its cohort"):
            other.report()
    with pytest.raises(spadec.SpadecError):
        spadec.load(program.model[:-1])
    with pytest.raises(spadec.SpadecError, match="fixed by the model"):
        spadec.load(program.model, spacing=3)
    with pytest.raises(OSError, match="cannot write"):
        estimator.save(tmp_path / "absent" / "own.spadec")


def test_the_report_is_the_programs(program, table, scans, tmp_path):
    report = spadec.Spadec(**program.settings).fit(table).report()
    assert (
        spadec.Spadec(**program.settings).fit({f"P{at}": it for at, it in enumerate(scans)}).report().html
        == report.html
    )
    report.save(tmp_path / "report.html")
    assert (tmp_path / "report.html").read_bytes() == (program.folder / "report.html").read_bytes()
    assert html.unescape(report._repr_html_().split('srcdoc="')[1].split('"')[0]) == report.html


@pytest.mark.filterwarnings("ignore::spadec.SpadecWarning")
def test_in_a_pipeline(frame):
    pipeline = make_pipeline(spadec.Spadec(frame="lesion"), StandardScaler(), LogisticRegression())
    scores = cross_val_score(pipeline, frame, frame["outcome"], cv=3, n_jobs=2, error_score="raise")
    assert list(scores) == [1, 1, 1]
    with sklearn.config_context(enable_metadata_routing=True):
        search = GridSearchCV(pipeline, {"spadec__window": ["around", "roi"]}, cv=2, error_score="raise")
        assert search.fit(frame, frame["outcome"]).score(frame, frame["outcome"]) == 1
    assert "Spadec" in estimator_html_repr(search)

    both = ColumnTransformer([("image", spadec.Spadec(frame="lesion"), ["Image", "Mask"])], remainder="passthrough")
    names = list(both.set_output(transform="pandas").fit_transform(frame))
    assert (names[0], names[-1]) == ("image__mean", "remainder__outcome")


def test_numpy_is_enough(table):
    script = """if True:
        import sys
        sys.modules.update(dict.fromkeys(["sklearn", "pandas", "joblib", "scipy", "nibabel", "SimpleITK"]))
        import spadec
        estimator = spadec.Spadec().set_params(frame="lesion").fit(sys.argv[1])
        print(len(estimator.transform(sys.argv[1])), estimator.diagnostics()["patient"][3])
    """
    assert subprocess.check_output([sys.executable, "-c", script, table], text=True) == "12 P3\n"
