//! The inside of the `spadec` program. It is a library only so that tests and fuzzers can reach it, and none of
//! it is a stable interface.
#![doc(hidden)]
#![forbid(unsafe_code)]

pub mod commands;
pub mod console;
pub mod input;
pub mod output;
pub mod parallel;
pub mod plot;
pub mod random;
pub mod report;
pub mod settings;
pub mod stages;
pub mod study;

use std::ffi::OsString;
use std::panic::{self, AssertUnwindSafe};
use std::process::ExitCode;
use std::sync::{Mutex, OnceLock, PoisonError};

use clap::Parser;

static LAST_PANIC: Mutex<String> = Mutex::new(String::new());
/// The process's own first argument will not do: in the Python package it is the interpreter.
static CALLED_AS: OnceLock<OsString> = OnceLock::new();

pub fn main() -> ExitCode {
    run(std::env::args_os()).into()
}

/// Runs the program with these arguments, of which the first is its name, and gives its exit code.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let mut arguments = arguments.into_iter().peekable();
    if let Some(name) = arguments.peek() {
        CALLED_AS.get_or_init(|| name.clone());
    }
    // A decoder's panic is reported as its patient's error, and any other below.
    panic::set_hook(Box::new(|info| {
        *LAST_PANIC.lock().unwrap_or_else(PoisonError::into_inner) = info.to_string();
    }));
    let command = match commands::Command::try_parse_from(arguments) {
        Ok(command) => command,
        Err(error) => {
            let _ = error.print();
            return if error.use_stderr() { 2 } else { 0 };
        }
    };
    match panic::catch_unwind(AssertUnwindSafe(|| command.run())) {
        Ok(Ok(())) => return 0,
        Ok(Err(error)) => console::error(format_args!("{error:#}")),
        Err(_) => {
            let panic = LAST_PANIC.lock().unwrap_or_else(PoisonError::into_inner);
            console::error(format_args!("a defect in spadec: {panic}"));
        }
    }
    1
}
