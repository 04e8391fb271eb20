//! The spadec program.

fn main() {}
