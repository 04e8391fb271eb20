//! What reaches Python from work that runs without the GIL.

use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use spadec_io::Step;

/// Taking the GIL can mean waiting for another thread, so it is not done more often than this.
const PAUSE: Duration = Duration::from_millis(100);

type Note = (usize, &'static str, String);

#[derive(Default)]
pub struct Watch {
    /// Called with a stage's name and the share of it that is done.
    progress: Option<Py<PyAny>>,
    exception: Mutex<Option<PyErr>>,
    warnings: Mutex<Vec<Note>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Watch {
    pub fn new(progress: Option<Py<PyAny>>) -> Self {
        Self {
            progress,
            ..Self::default()
        }
    }

    /// Ends the work, which then raises this exception.
    pub fn stop(&self, exception: PyErr) {
        locked(&self.exception).get_or_insert(exception);
    }

    pub fn take_exception(&self) -> Option<PyErr> {
        locked(&self.exception).take()
    }

    /// A warning from where the job cannot be reached.
    pub fn warn(&self, row: usize, code: &'static str, text: String) {
        locked(&self.warnings).push((row, code, text));
    }

    pub fn take_warnings(&self) -> Vec<Note> {
        std::mem::take(&mut locked(&self.warnings))
    }

    /// To call often, with the step if it is known. It shows progress, and breaks on Ctrl-C.
    pub fn observer(&self) -> impl FnMut(Option<Step>) -> ControlFlow<()> {
        let (mut since, mut stage) = (Instant::now(), "");
        move |step| {
            let shown = self.progress.as_ref().zip(step);
            let is_new = shown.is_some_and(|(_, step)| step.name() != stage);
            if is_new || since.elapsed() >= PAUSE {
                let told = Python::attach(|py| {
                    if let Some((progress, step)) = shown {
                        stage = step.name();
                        progress.call1(py, (stage, step.fraction()))?;
                    }
                    py.check_signals()
                });
                told.unwrap_or_else(|exception| self.stop(exception));
                since = Instant::now();
            }
            match *locked(&self.exception) {
                Some(_) => ControlFlow::Break(()),
                None => ControlFlow::Continue(()),
            }
        }
    }
}
