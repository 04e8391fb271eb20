"""Workers change where patients are read, and nothing else."""

import warnings

import joblib
import nibabel
import numpy as np
import pandas
import pytest
from conftest import write
from distributed import Client, LocalCluster, get_task_stream
from numpy.testing import assert_array_equal

import spadec
from spadec import _native, _work


@pytest.fixture(scope="module")
def client():
    local = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        Client(cluster, set_as_default=False) as it,
    ):
        yield it


def outcome(work):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", spadec.SpadecWarning)
        result = work()
    own = (it.message for it in caught if it.category is spadec.SpadecWarning)
    return result, [(it.code, it.patients, str(it)) for it in own]


def test_a_dask_cluster_gives_the_serial_model(program, table, client, monkeypatch):
    # The workers have another working folder.
    monkeypatch.chdir(table.parent)
    with client.as_current(), joblib.parallel_config(backend="dask"), get_task_stream(client) as stream:
        estimator = spadec.Spadec(**program.settings, n_jobs=-1).fit(table.name)
        features = estimator.transform(table.name)
    assert estimator.to_bytes() == program.model
    assert_array_equal(features, program.features)
    assert any("digest" in str(task["key"]) for task in stream.data)


def test_a_worker_returns_only_moments(pairs):
    [digest] = _work.digest([(*pairs[0], None)], {"frame": "lesion"}, None)
    assert [name for name, value in digest.items() if value] == ["moments"]


def test_the_files_are_not_read_here(program, frame, tmp_path, monkeypatch):
    copies = frame.assign(Image=[tmp_path / it.name for it in frame["Image"]])
    real = _native.digest
    monkeypatch.setattr(_native, "digest", lambda it, *rest: real((it[1].with_name(it[0].name), *it[1:]), *rest))
    with joblib.parallel_config(backend="threading", n_jobs=2):
        assert_array_equal(spadec.load(program.model).transform(copies), program.features)
        if "frame" in program.settings:
            assert spadec.Spadec(**program.settings).fit(copies).to_bytes() == program.model


def test_workers_give_the_serial_warnings_and_errors(program, frame, tmp_path):
    image = nibabel.load(frame["Image"][4])
    frame.loc[4, "Image"] = write(tmp_path / "becquerels.nii", 1000 * image.get_fdata(), image.affine)
    mask = nibabel.load(frame["Mask"][7])
    frame.loc[7, "Mask"] = write(tmp_path / "nan.nii", np.where(mask.get_fdata(), 1, np.nan), mask.affine)

    def work(n_jobs):
        estimator = spadec.Spadec(**program.settings, n_jobs=n_jobs, progress=lambda *_: None).fit(frame)
        return estimator.to_bytes(), spadec.load(program.model, n_jobs=n_jobs).transform(frame).tolist()

    serial = outcome(lambda: work(1))
    assert {"P4", "P7"} <= {patient for _, patients, _ in serial[1] for patient in patients}
    assert outcome(lambda: work(2)) == serial

    frame.loc[2, "Image"] = tmp_path / "absent.nii"
    errors = [outcome(lambda n=n: pytest.raises(spadec.SpadecError, work, n))[0].value for n in (1, 2)]
    assert (str(errors[0]), ["P2"]) == (str(errors[1]), errors[1].patients)
    with warnings.catch_warnings(), pytest.raises(spadec.SpadecError, match="patient P2: .*absent.nii"):
        warnings.simplefilter("ignore")
        spadec.load(program.model, n_jobs=2).transform(frame)


def test_workers_keep_the_figures_of_pet(shared, table):
    case = shared / "dicom/real/pet_001_bqml"
    cohort = [spadec.Scan(case / "image", case / "rtstruct.dcm", label="GTV_Mass")]
    model = spadec.Spadec(frame="lesion").fit(table)
    serial, spread = (outcome(lambda n=n: model.set_params(n_jobs=n).feature_table(cohort)) for n in (1, 2))
    assert serial[0]["diagnostics_pet_units"][0] == "BQML"
    pandas.testing.assert_frame_equal(serial[0], spread[0], check_exact=True)
    assert serial[1] == spread[1]
