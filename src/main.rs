//! The `arcroute` command.

fn main() -> std::process::ExitCode {
    arcroute::cli_main()
}
