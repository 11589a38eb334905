//! The `lrbuild` command, built here because Cargo gives a test only its own package's binaries.

fn main() -> std::process::ExitCode {
    lrbuild::run_command_line()
}
