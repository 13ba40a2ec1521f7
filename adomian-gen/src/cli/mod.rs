//! The `adomian-gen` command. It is no part of the library's interface.

mod arguments;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::error::{Error, ErrorKind, Result};
use crate::files::text;
use crate::options::Builder;

use arguments::{Arguments, Command};

const FAILED: u8 = 1;
const REFUSED: u8 = 2;

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Generate(arguments) => generate(*arguments),
        Command::Show(arguments) => show(arguments),
        Command::Solve(arguments) => solve(arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "adomian-gen", &mut script);
            print(&script)
        }
    };
    outcome.unwrap_or_else(|error| match error.kind() {
        ErrorKind::Write(io::ErrorKind::BrokenPipe) => ExitCode::SUCCESS,
        ErrorKind::Write(_) => fail(FAILED, error),
        ErrorKind::Input => fail(REFUSED, error),
    })
}

fn fail(status: u8, message: impl std::fmt::Display) -> ExitCode {
    // With standard error closed too, the status is all that is left to report.
    let _ = writeln!(io::stderr(), "error: {message}");
    ExitCode::from(status)
}

fn print(bytes: &[u8]) -> Result<ExitCode> {
    let mut out = io::stdout().lock();
    let written = out.write_all(bytes).and_then(|()| out.flush());
    written.map_err(|cause| Error::write("the output", &cause))?;
    Ok(ExitCode::SUCCESS)
}

/// The argument itself, or the text of `@FILE` or `@-`.
fn resolve(argument: &str) -> Result<String> {
    match argument.strip_prefix('@') {
        Some("-") => text::read(io::stdin(), "standard input"),
        Some(path) => text::read_file(Path::new(path)),
        None => Ok(argument.to_owned()),
    }
}

/// Refuses an output that would overwrite the `@FILE` that it is made from.
fn keep_input(argument: &str, output: &Path) -> Result<()> {
    crate::files::refuse_repeats(argument.strip_prefix('@').map(Path::new).into_iter().chain([output]))
}

fn generate(given: arguments::Generate) -> Result<ExitCode> {
    for argument in given.f.iter().chain(&given.ode) {
        given.output.iter().chain(&given.source).try_for_each(|output| keep_input(argument, output))?;
    }
    let options = [
        ("order", Some(given.order)),
        ("name", given.name),
        ("ty", given.ty),
        ("input", given.input),
        ("functions", given.functions),
        ("scheme", given.scheme),
        ("fma", given.fma),
        ("dispatch", given.dispatch),
        ("f", given.f.as_deref().map(resolve).transpose()?),
        ("ode", given.ode.as_deref().map(resolve).transpose()?),
        ("vars", given.vars),
        ("params", given.params),
        ("math", given.math),
        ("vis", given.vis),
    ];
    let mut builder = Builder::new(0);
    for (name, value) in options {
        if let Some(value) = value {
            builder = builder.set(name, &value)?;
        }
    }
    if let Some(lang) = given.lang {
        builder = builder.lang(lang.parse()?);
    }
    builder = given.source.iter().fold(builder, Builder::source);
    builder = given.template.iter().fold(builder, Builder::template);
    match given.output {
        None => print(builder.generate()?.as_bytes()),
        Some(path) if !given.check => builder.write(path).map(|_| ExitCode::SUCCESS),
        Some(path) if builder.check(&path)? => Ok(ExitCode::SUCCESS),
        Some(path) => {
            let also = given.source.map(|source| format!(" or {}", source.display())).unwrap_or_default();
            Ok(fail(FAILED, format!("{}{also} is not up to date; run the command without --check", path.display())))
        }
    }
}
fn show(_: arguments::Show) -> Result<ExitCode> { todo!() }
fn solve(_: arguments::Solve) -> Result<ExitCode> { todo!() }
