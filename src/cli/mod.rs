//! The command line, one file a subcommand.

mod bench;
mod bound;
mod convert;
mod evaluate;
mod export;
mod files;
mod inspect;
mod options;
mod output_flags;
mod serve;
mod service;
mod signals;
mod solve;
mod watch;
mod worker;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Plans routes for vehicles that serve streets.
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    serve: serve::Args,
}

#[derive(Subcommand)]
enum Command {
    /// Run the HTTP API and workers (the default)
    Serve(serve::Args),
    /// Run workers only
    Worker(worker::Args),
    /// Solve one file, with no database
    Solve(solve::Args),
    /// Prove a lower bound on the cost of every plan
    Bound(bound::Args),
    /// Check a plan against an instance and count its cost, or check a certificate
    Evaluate(evaluate::Args),
    /// Write a saved plan in any format, without searching again
    Export(export::Args),
    /// Show how a file is read: its layers, columns, lengths and connected parts
    Inspect(inspect::Args),
    /// Write a file of any format as a JSON instance
    Convert(convert::Args),
    /// Run algorithms over files and seeds, and tabulate the results
    Bench(bench::Args),
}

/// A message for the user that ends the command.
type Failure = Box<dyn std::error::Error + Send + Sync>;

/// Runs the `arcroute` command.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    let outcome = match cli.command {
        None => serve::run(cli.serve),
        Some(Command::Serve(args)) => serve::run(args),
        Some(Command::Worker(args)) => worker::run(args),
        Some(Command::Bench(args)) => bench::run(&args),
        Some(Command::Solve(args)) => solve::run(&args),
        Some(Command::Bound(args)) => bound::run(&args),
        Some(Command::Inspect(args)) => inspect::run(&args),
        Some(Command::Convert(args)) => convert::run(&args),
        Some(Command::Evaluate(args)) => evaluate::run(&args),
        Some(Command::Export(args)) => export::run(&args),
    };
    outcome.unwrap_or_else(|failure| {
        eprintln!("error: {failure}");
        ExitCode::FAILURE
    })
}
