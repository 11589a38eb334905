//! The `lrbuild` command.

fn main() -> std::process::ExitCode {
    lrbuild::run_command_line()
}
