//! The `wgram` command.

mod command;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use command::console::Console;
use command::line::Command;
use command::report::{Failure, Status};

fn main() -> ExitCode {
    let command = Command::parse();
    let mut console = Console::new();
    let outcome = match command {
        Command::Check(options) => command::check::check(&options, &mut console),
        Command::Expand(options) => command::expand::expand(&options, &mut console),
        Command::Explain(options) => command::explain::explain(&options, &mut console),
        Command::Run(options) => command::run::run(&options, &mut console),
        Command::Profile(options) => command::profile::profile(&options, &mut console),
        Command::Trace(options) => command::trace::trace(&options, &mut console),
        Command::Tree(options) => command::tree::tree(&options, &mut console),
        Command::Testing(command) => command.run(&mut console),
        Command::Editing(command) => command.run(Command::command(), &mut console),
    };
    // A failure to write explains an interrupted run, but does not hide any other.
    let written = console.finish().map_err(Failure::from);
    let outcome = match outcome {
        Ok(()) | Err(Failure { status: Status::PipeClosed, .. }) => written,
        failure => failure,
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            // There is nobody left to tell if standard error is closed too.
            _ = write!(std::io::stderr(), "{}", failure.message);
            ExitCode::from(failure.status as u8)
        }
    }
}
