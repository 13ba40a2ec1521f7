//! The `solve` command.

use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::progress::Progress;
use super::{arguments, plot, resolve, warn};
use crate::error::{Error, Result};
use crate::symbolic::Solve;
use crate::text_file::refuse_repeats;

/// The problem with its settings. None of the `outputs` may overwrite another, or the problem's file.
pub(super) fn request(given: &arguments::Problem, outputs: [&Option<PathBuf>; 2]) -> Result<Solve> {
    refuse_repeats(
        given
            .problem
            .strip_prefix('@')
            .filter(|name| *name != "-")
            .map(Path::new)
            .into_iter()
            .chain(outputs.into_iter().flatten().map(PathBuf::as_path)),
    )?;
    let request = given.var.iter().fold(Solve::new(resolve(&given.problem)?), Solve::var);
    Ok(assignments("--set a=1,b=9.8", &given.set)?
        .into_iter()
        .fold(request, |request, (name, value)| request.set(name, value)))
}

pub(super) fn solve(given: arguments::Solve) -> Result<ExitCode> {
    let format = given.format.parse()?;
    given.plot.as_deref().map_or(Ok(()), plot::check_name)?;
    let mut request = request(&given.problem, [&given.plot, &given.emit])?;
    request = given.terms.into_iter().fold(request, Solve::terms);
    request = given.degree.into_iter().fold(request, Solve::degree);
    request = given.imaginary.into_iter().fold(request, Solve::imaginary);
    request = given.emit.into_iter().fold(request, Solve::emit);
    request = given
        .method
        .map(|method| method.parse())
        .transpose()?
        .into_iter()
        .fold(request, Solve::method);
    request = assignments("--guess \"y'(0)=10\"", &given.guess)?
        .into_iter()
        .fold(request, |request, (name, value)| request.guess(name, value));
    request = assignments("--at x=0.5,t=0.1", &given.at)?
        .into_iter()
        .fold(request, |request, (name, value)| request.at(name, value));
    if let Some(text) = &given.expand {
        let parsed =
            text.split_once('=').and_then(|(name, power)| Some((name, power.trim().parse().ok()?)));
        let (name, power) =
            parsed.ok_or_else(|| Error::input("--expand takes a symbol and a power, as in a=3"))?;
        request = request.expand(name, power);
    }
    if let Some(text) = &given.pade {
        let parsed = text
            .trim_matches(['[', ']', ' '])
            .split_once(['/', ','])
            .and_then(|(l, m)| l.trim().parse().ok().zip(m.trim().parse().ok()));
        let (l, m) =
            parsed.ok_or_else(|| Error::input("--pade takes two whole degrees, as in 4/4"))?;
        request = request.pade(l, m);
    }
    let across = given
        .across
        .as_deref()
        .map(|text| {
            text.split_once("..").ok_or_else(|| Error::input("--across takes a range, as in 0..pi"))
        })
        .transpose()?;
    let mut progress = Progress::new();
    let mut solution = request.run_with_progress(move |done, total| {
        progress.show(|| format!("{done} of {total} components"))
    })?;
    solution.warnings().iter().for_each(|warning| warn(warning));
    if let Some(path) = &given.plot {
        let panels = solution.panels(given.to.as_deref(), across)?;
        plot::write(solution.title(), &panels, path)?;
    }
    solution.write(format, io::stdout().lock())?;
    Ok(ExitCode::SUCCESS)
}

/// Splits at the commas and semicolons outside brackets, and then at each `=`.
fn assignments<'a>(example: &str, lists: &'a [String]) -> Result<Vec<(&'a str, &'a str)>> {
    let items = lists.iter().flat_map(|list| {
        let mut depth = 0;
        list.split(move |c: char| {
            depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
            depth == 0 && ",;".contains(c)
        })
    });
    let refusal = |item: &str| {
        Error::input(format!(
            "`{}` sets nothing; write {example}, with a point in decimals",
            item.escape_debug()
        ))
    };
    items
        .filter(|item| !item.trim().is_empty())
        .map(|item| item.split_once('=').ok_or_else(|| refusal(item)))
        .collect()
}
