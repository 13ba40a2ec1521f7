//! The `adomian-gen` command. It is no part of the library's interface.

mod arguments;
mod plot;

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use clap::{CommandFactory, Parser};

use crate::error::{Error, ErrorKind, Result};
use crate::files::text;
use crate::options::{Builder, split_list};
use crate::print::write_failed;
use crate::symbolic::{Show, Solve};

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
    written.map_err(write_failed)?;
    Ok(ExitCode::SUCCESS)
}

/// The argument itself, or the text of `@FILE` or `@-`.
fn resolve(argument: &str) -> Result<String> {
    let text = match argument.strip_prefix('@') {
        Some("-") => text::read(io::stdin(), "standard input"),
        Some(path) => text::read_file(Path::new(path)),
        None => Ok(argument.to_owned()),
    }?;
    match text.trim().is_empty() {
        true => Err(Error::input(format!("`{argument}` is empty; give a formula or equations"))),
        false => Ok(text),
    }
}

/// Refuses an output that would overwrite the `@FILE` that it is made from.
fn keep_input(argument: &str, output: &Path) -> Result<()> {
    crate::files::refuse_repeats(
        argument.strip_prefix('@').map(Path::new).into_iter().chain([output]),
    )
}

fn generate(given: arguments::Generate) -> Result<ExitCode> {
    for argument in given.f.iter().chain(&given.ode) {
        given
            .output
            .iter()
            .chain(&given.source)
            .try_for_each(|output| keep_input(argument, output))?;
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
            let also =
                given.source.map(|source| format!(" or {}", source.display())).unwrap_or_default();
            Ok(fail(
                FAILED,
                format!(
                    "{}{also} is not up to date; run the command without --check",
                    path.display()
                ),
            ))
        }
    }
}

fn show(given: arguments::Show) -> Result<ExitCode> {
    let request = match given.diagonal {
        Some(j) => Show::diagonal(j),
        None => Show::polynomial(given.order.unwrap_or_default()).all(given.all),
    };
    let request = given.k.into_iter().fold(request, Show::k);
    let request = given.f.as_deref().map(resolve).transpose()?.into_iter().fold(request, Show::f);
    let request = given.vars.as_deref().map(split_list).into_iter().fold(request, Show::vars);
    request.write(given.format.parse()?, io::stdout().lock())?;
    Ok(ExitCode::SUCCESS)
}

fn solve(given: arguments::Solve) -> Result<ExitCode> {
    let format = given.format.parse()?;
    let mut request = Solve::new(resolve(&given.problem)?);
    request = given.terms.into_iter().fold(request, Solve::terms);
    request = given.degree.into_iter().fold(request, Solve::degree);
    for assignment in given.set.iter().flat_map(|list| assignments(list)) {
        let (name, value) = assignment.split_once('=').ok_or_else(|| {
            let form = "write --set a=1,b=9.8, with a point in decimals";
            Error::input(format!("`{}` sets nothing; {form}", assignment.escape_debug()))
        })?;
        request = request.set(name, value);
    }
    if let Some(text) = &given.expand {
        let parsed =
            text.split_once('=').and_then(|(name, power)| Some((name, power.trim().parse().ok()?)));
        let (name, power) =
            parsed.ok_or_else(|| Error::input("--expand takes a symbol and a power, as in a=3"))?;
        request = request.expand(name, power);
    }
    let (started, mut shown) = (Instant::now(), false);
    let solution = request.run_with_progress(|done, total| {
        if started.elapsed().as_secs() >= 1 && io::stderr().is_terminal() {
            shown = write!(io::stderr(), "\r{done} of {total} components").is_ok();
        }
    });
    if shown {
        // The result matters more than a tidy progress line.
        let _ = write!(io::stderr(), "\r\x1b[K");
    }
    let solution = solution?;
    if let Some((path, end)) = given.plot.zip(given.to) {
        keep_input(&given.problem, &path)?;
        plot::write(&solution, &end, &path)?;
    }
    solution.write(format, io::stdout().lock())?;
    Ok(ExitCode::SUCCESS)
}

/// Splits at the commas and semicolons outside brackets.
fn assignments(list: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    let separates = move |c: char| {
        depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
        depth == 0 && ",;".contains(c)
    };
    list.split(separates).filter(|item| !item.trim().is_empty())
}
