//! `spadec._native`, which only the Python package calls. `python/spadec/_native.pyi` has its types.

mod array;
mod errors;
mod fit;
mod job;
mod model;
mod predict;
mod scan;
mod settings;
mod sheet;
mod watch;
mod workers;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::io::Write;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        fit::Fit,
        job::Job,
        model::Model,
        settings::{Options, settings},
        sheet::Sheet,
        workers::digest,
    };

    #[pymodule_export]
    const VERSION: &str = spadec::VERSION;

    #[pymodule_init]
    fn init(_module: &Bound<'_, PyModule>) -> PyResult<()> {
        // A panic becomes an exception, and must not be printed too. The hook is this library's alone.
        std::panic::set_hook(Box::new(|_| {}));
        Ok(())
    }

    /// Runs the `spadec` program, and gives its exit code.
    #[pyfunction]
    fn program(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        let code = py.detach(|| spadec_cli::run(arguments));
        // Only a program whose `main` is Rust's does this by itself.
        let _ = std::io::stdout().flush();
        code
    }
}
