//! The spadec program.

fn main() -> std::process::ExitCode {
    spadec_cli::main()
}
