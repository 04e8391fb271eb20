"""Warnings, progress, Ctrl-C, threads and forks."""

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
from dataclasses import replace

import numpy as np
import pytest
from conftest import run_program

import spadec

# Far more work than any test waits for.
ENDLESS = {"spacing": 1.5, "search": "all", "solver": "em", "select": "cv", "threads": 1}
on_posix = pytest.mark.skipif(os.name != "posix", reason="needs fork and signals")


@pytest.fixture
def ctrl_c():
    """A shell makes what it starts in the background ignore Ctrl-C."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


def test_a_warning_has_its_patient_and_the_callers_line(program, scans):
    scans[5] = replace(scans[5], image=1000 * scans[5].image, patient="Bq")
    for work in (spadec.Spadec(**program.settings).fit, spadec.load(program.model).transform):
        with pytest.warns(spadec.SpadecWarning) as caught:
            work(scans)
        warning = pickle.loads(pickle.dumps(caught[0].message))
        assert (warning.patients, caught[0].filename) == (["Bq"], __file__)
        assert str(warning).startswith("patient Bq: ") and "scale" in warning.code


def test_an_error_names_every_patient_and_can_be_pickled(frame):
    frame.loc[[2, 9], "Image"] = "absent.nii"
    with pytest.raises(spadec.SpadecError, match="2 of 12 patients could not be used") as caught:
        spadec.Spadec().fit(frame)
    assert pickle.loads(pickle.dumps(caught.value)).patients == ["P2", "P9"]


def test_progress_only_on_request(program, table, capfd):
    spadec.Spadec(**program.settings).fit(table)
    assert capfd.readouterr() == ("", "")
    spadec.Spadec(**program.settings, progress=True).fit(table)
    assert "spadec: checking patients 0%" in capfd.readouterr().err


def test_an_exception_in_progress_ends_the_work(table):
    estimator = spadec.Spadec(**ENDLESS, progress=lambda stage, _: 1 / ("patients" in stage))
    with pytest.raises(ZeroDivisionError):
        estimator.fit(table)
    assert not hasattr(estimator, "n_components_")


@on_posix
def test_another_thread_runs_during_a_fit_and_ctrl_c_stops_it(table, ctrl_c):
    # The timer needs the GIL to send its signal.
    timer = threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT))
    estimator = spadec.Spadec(**ENDLESS)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        estimator.fit(table)
    assert not hasattr(estimator, "n_components_")


def fitted(settings, table):
    return spadec.Spadec(**settings, threads=2).fit(table).to_bytes()


@on_posix
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_fork_after_a_fit_can_fit(program, table):
    assert fitted(program.settings, table) == program.model
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(fitted, (program.settings, table)).get(120) == program.model


def test_threads_share_a_model(program, scans):
    model, results = spadec.load(program.model), []
    threads = [threading.Thread(target=lambda: results.append(model.transform(scans))) for _ in range(3)]
    for step in (threading.Thread.start, threading.Thread.join):
        list(map(step, threads))
    np.testing.assert_array_equal(results, [program.features] * 3)


def test_the_programs_exit_codes():
    assert run_program("--version").stdout == f"spadec {spadec.__version__}\n"
    assert [run_program(*it).returncode for it in (["check", "absent.csv"], ["nonsense"])] == [1, 2]


@on_posix
def test_ctrl_c_ends_the_program(tmp_path, ctrl_c):
    os.mkfifo(tmp_path / "table.csv")
    command = [sys.executable, "-m", "spadec", "check", tmp_path / "table.csv"]
    process = subprocess.Popen(command)
    # Opening the pipe waits until the program reads it.
    with open(tmp_path / "table.csv", "w"):
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == -signal.SIGINT
