//! An initial value problem, checked and laid out on a tape.

use std::collections::HashMap;

use super::{Atom, Poly, Ring, free_names, is_component};
use crate::error::{Error, Result, suggestion};
use crate::formula::{Expr, Name, Source, System, TIME, parse_formula};
use crate::graph::Value;
use crate::options::declared;
use crate::print::Symbol;
use crate::rational::{Rational, whole};
use crate::series::{Numbers, Scope, Series, Tape};

/// The tape's arguments are the free symbols, then time, then the components of each state value.
pub(super) struct Problem {
    pub system: System,
    pub tape: Tape,
    pub free: Vec<String>,
    /// Each symbol that was set, and its value.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub settings: Vec<(String, Value)>,
    /// The problem and the settings in canonical spelling.
    pub title: String,
    pub start: Rational,
    /// By state value.
    pub initial: Vec<Value>,
    /// By equation: the right side, and its part that has no unknown.
    pub rights: Vec<(Series, Value)>,
}

impl Problem {
    pub fn new(text: &str, settings: &[(String, String)], terms: usize) -> Result<Self> {
        let (set, values): (Vec<String>, Vec<String>) = settings.iter().cloned().unzip();
        let set = declared("set", &set, &[])?;
        let system = System::parse(text, &set)?;
        let sources = values.iter().map(|value| Source::new(value)).collect::<Result<Vec<_>>>()?;
        let values = sources.iter().map(parse_formula).collect::<Result<Vec<_>>>()?;
        let conditions = system.conditions.iter().flat_map(|c| [&c.point, &c.value]);
        let expressions: Vec<&Expr> =
            conditions.chain(system.equations.iter().map(|e| &e.right)).chain(&values).collect();
        let is_variable = |name: &str| name == TIME || system.is_unknown(name);
        let free = free_names(expressions.iter().copied(), |name| {
            is_variable(name) || set.iter().any(|s| s == name)
        });
        let used: Vec<&str> = expressions
            .iter()
            .flat_map(|e| e.names())
            .map(|(name, _)| name.text.as_str())
            .collect();
        if let Some(name) =
            set.iter().find(|name| is_variable(name) || !used.contains(&name.as_str()))
        {
            let nearest = suggestion(name, free.iter().map(String::as_str));
            return Err(Error::input(format!(
                "`{name}` is no symbol of this problem; set only its parameters{nearest}"
            )));
        }
        let unknowns = || system.equations.iter().map(|equation| &equation.leading.text);
        if let Some(name) =
            free.iter().chain(unknowns()).find(|name| unknowns().any(|u| is_component(name, u)))
        {
            return Err(Error::input(format!(
                "`{name}` is also the name of a component; rename it"
            )));
        }

        let mut tape = Tape::new(Numbers::Exact);
        let symbols = free
            .iter()
            .enumerate()
            .map(|(index, name)| (Name::new(name, 0), tape.parameter(index)));
        let advice =
            "a value can use only numbers, free symbols and symbols that were set before it";
        let mut scope =
            Scope { source: &system.source, names: symbols.collect::<HashMap<_, _>>(), advice };
        let (mut title, mut settings) = (system.text.clone(), Vec::new());
        title.extend(
            system.conditions.iter().map(|c| format!("; {}({}) = {}", c.name, c.point, c.value)),
        );
        for ((name, source), value) in set.into_iter().zip(&sources).zip(&values) {
            let series =
                Scope { source, names: scope.names.clone(), advice }.lower(&mut tape, value)?;
            scope.names.insert(Name::new(&name, 0), series);
            title += &format!("; {name} = {value}");
            settings.push((name, tape.start(series)));
        }
        let (start, initial) = initial_values(&system, &scope, &mut tape)?;

        scope.advice = "give it an equation";
        scope.names.insert(Name::new(TIME, 0), tape.parameter(free.len()));
        for (index, name) in system.state().into_iter().enumerate() {
            scope.names.insert(name, tape.variable(free.len() + 1 + index, terms));
        }
        let mut rights = Vec::new();
        for (equation, right) in
            system.equations.iter().zip(scope.lower_system(&mut tape, &system)?)
        {
            let source =
                system.source_term(equation).map(|g| scope.lower(&mut tape, &g)).transpose()?;
            rights.push((right, source.map_or(Value::ZERO, |g| tape.start(g))));
        }
        tape.check_cost(terms)?;
        Ok(Self { system, tape, free, settings, title, start, initial, rights })
    }

    /// The values of the arguments before the state's.
    pub fn scalars(&self, ring: &mut Ring) -> Result<Vec<Vec<Poly>>> {
        let symbol = |name: &String| ring.atom(Atom::Symbol(Symbol::plain(name)));
        let mut scalars: Vec<Poly> = self.free.iter().map(symbol).collect();
        let elapsed = ring.atom(Atom::Time(self.start.clone()));
        scalars.push(ring.sum([&elapsed, &Poly::constant(&self.start)])?);
        Ok(scalars.into_iter().map(|scalar| vec![scalar]).collect())
    }

    /// The degree through which the sum of `terms` components is the solution's Taylor series.
    ///
    /// u_1 starts at the equation's order, and each later component higher by the fewest
    /// integrations between a right side and a value that it reads.
    pub fn settled_degree(&self, terms: usize) -> usize {
        let equations = &self.system.equations;
        let lowest = equations.iter().map(|e| e.leading.primes).min().unwrap_or(1);
        let integrations = |name: &Name| {
            let equation = equations.iter().find(|e| e.leading.text == name.text)?;
            equation.leading.primes.checked_sub(name.primes).filter(|&n| n > 0)
        };
        let names = equations.iter().flat_map(|e| e.right.names());
        let gain = names.filter_map(|(name, _)| integrations(name)).min().unwrap_or(lowest);
        lowest + (terms - 1) * gain - 1
    }
}

fn initial_values(
    system: &System,
    scope: &Scope<'_>,
    tape: &mut Tape,
) -> Result<(Rational, Vec<Value>)> {
    let state = system.state();
    let (mut start, mut values) = (None, vec![None; state.len()]);
    for condition in &system.conditions {
        let (name, refuse) =
            (&condition.name, |message: String| system.source.error(condition.span, message));
        let index = state.iter().position(|own| own == name).ok_or_else(|| {
            let needed: Vec<String> = state.iter().map(Name::to_string).collect();
            refuse(format!(
                "this initial value is surplus; give only those of {}",
                needed.join(", ")
            ))
        })?;
        let point = scope.lower(tape, &condition.point)?;
        let point = tape
            .rational(point)
            .ok_or_else(|| refuse("the starting time must be a rational number".to_owned()))?;
        if *start.get_or_insert_with(|| point.clone()) != point {
            let fix = "give every value at one time, with a symbol for any that is unknown";
            return Err(refuse(format!("this condition is at a second point; {fix}")));
        }
        let value = scope.lower(tape, &condition.value)?;
        if values[index].replace(tape.start(value)).is_some() {
            return Err(refuse(format!("the initial value of {name} is repeated; keep one")));
        }
    }
    let start = start.unwrap_or_else(|| whole(0));
    let missing = |name: &Name| {
        Error::input(format!("an initial value is missing; add it, as in {name}({start}) = 1"))
    };
    let values =
        values.into_iter().zip(&state).map(|(value, name)| value.ok_or_else(|| missing(name)));
    Ok((start.clone(), values.collect::<Result<_>>()?))
}
