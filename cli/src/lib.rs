//! The inside of the `spadec` program. It is a library only so that tests and fuzzers can reach it, and none of
//! it is a stable interface.
#![doc(hidden)]
#![forbid(unsafe_code)]

pub mod commands;
pub mod console;
pub mod input;
pub mod memory;
pub mod output;
pub mod parallel;
pub mod plot;
pub mod random;
pub mod report;
pub mod study;
pub mod table;

use std::process::ExitCode;

use clap::Parser;

pub fn main() -> ExitCode {
    match commands::Command::parse().run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            console::error(format_args!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}
