//! The paper's recursion for Lu + Ru + Nu = g, with L the highest derivative:
//!
//! ```text
//! u_0 = the initial values + L^-1 g,    u_{m+1} = -L^-1 (R u_m + A_m).
//! ```

use super::problem::Problem;
use super::ring::Small;
use super::{Atom, Poly, Ring, Solution};
use crate::error::{Error, Result};
use crate::formula::normalized_name;
use crate::graph::{Algebra, Evaluator, Input, Value};
use crate::print::Symbol;

const DEFAULT_TERMS: usize = 6;
const MAX_TERMS: usize = 200;
const MAX_DEGREE: usize = 400;
/// Without a degree, a series is cut where the sum stops being exact, but not before this.
const LEAST_DEFAULT_DEGREE: usize = 10;

/// A request to decompose an initial value problem exactly.
///
/// ```
/// use adomian_gen::{Format, Solve};
///
/// let solution = Solve::new("y' = 1 + y^2; y(0) = 0").terms(3).run()?;
/// assert!(solution.render(Format::Text)?.contains("y = t + t^3/3 + 2 t^5/15"));
/// # Ok::<(), adomian_gen::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Solve {
    problem: String,
    terms: usize,
    degree: Option<usize>,
    settings: Vec<(String, String)>,
    expansion: Option<(String, usize)>,
}

impl Solve {
    /// Equations and initial values, separated by `;` or line ends.
    pub fn new(problem: impl Into<String>) -> Self {
        Self {
            problem: problem.into(),
            terms: DEFAULT_TERMS,
            degree: None,
            settings: Vec::new(),
            expansion: None,
        }
    }

    /// The number of components. The default is 6.
    pub fn terms(mut self, terms: usize) -> Self {
        self.terms = terms;
        self
    }

    /// Cuts the components after this power of time. By default they are cut only if one is no polynomial.
    pub fn degree(mut self, degree: usize) -> Self {
        self.degree = Some(degree);
        self
    }

    /// Gives a symbol an exact value, such as `pi/2`.
    pub fn set(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.settings.push((name.into().trim().to_owned(), value.into()));
        self
    }

    /// Expands the results in a small symbol, up to this power of it.
    pub fn expand(mut self, name: impl Into<String>, power: usize) -> Self {
        self.expansion = Some((name.into(), power));
        self
    }

    /// Runs the recursion.
    ///
    /// # Errors
    /// If the problem is refused, or its expressions grow past the limits.
    pub fn run(&self) -> Result<Solution> {
        self.run_with_progress(|_, _| {})
    }

    /// Calls `progress` with the number of components done, and their total.
    pub(crate) fn run_with_progress(
        &self,
        mut progress: impl FnMut(usize, usize),
    ) -> Result<Solution> {
        if !(1..=MAX_TERMS).contains(&self.terms) {
            return Err(Error::input(format!("`terms` must be from 1 to {MAX_TERMS}")));
        }
        if self.degree.max(self.expansion.as_ref().map(|e| e.1)) > Some(MAX_DEGREE) {
            return Err(Error::input(format!(
                "the degree is past the limit of {MAX_DEGREE}; lower it"
            )));
        }
        let mut problem = Problem::new(&self.problem, &self.settings, self.terms)?;
        (1..self.terms - 1).for_each(|k| problem.tape.advance(k));
        let settled = problem.settled_degree(self.terms);
        let mut ring = self.ring(&problem, self.degree)?;
        let mut components = self.recursion(&problem, &mut ring, &mut progress);
        if self.degree.is_none() && ring.small[0].cut {
            ring = self.ring(&problem, Some(settled.clamp(LEAST_DEFAULT_DEGREE, MAX_DEGREE)))?;
            components = self.recursion(&problem, &mut ring, &mut progress);
        }
        Solution::new(problem, ring, components?, settled)
    }

    /// A ring whose first small atom is time.
    fn ring(&self, problem: &Problem, degree: Option<usize>) -> Result<Ring> {
        let mut ring = Ring::default();
        let mut small = vec![(Atom::Time(problem.start.clone()), degree)];
        if let Some((name, power)) = &self.expansion {
            let name = normalized_name(name.trim()).filter(|name| problem.free.contains(name));
            let name = name.ok_or_else(|| {
                Error::input("`expand` needs a free symbol of the problem; check its name")
            })?;
            small.push((Atom::Symbol(Symbol::plain(&name)), Some(*power)));
        }
        for (atom, degree) in small {
            let (atom, degree) = (ring.intern(atom), degree.map(|degree| degree as i64));
            ring.small.push(Small { atom, degree, cut: false });
        }
        Ok(ring)
    }

    /// The components of each state value.
    fn recursion(
        &self,
        problem: &Problem,
        ring: &mut Ring,
        progress: &mut impl FnMut(usize, usize),
    ) -> Result<Vec<Vec<Poly>>> {
        let mut inputs = problem.scalars(ring)?;
        let (first, time) = (inputs.len(), ring.small[0].atom);
        inputs.resize(first + problem.initial.len(), Vec::new());
        let mut evaluator = Evaluator::new();
        let mut evaluate = |ring: &mut Ring, inputs: &[Vec<Poly>], root: Value| {
            let input = |input: Input| inputs[input.argument][input.order].clone();
            evaluator.evaluate(&problem.tape.graph, ring, root, input)
        };
        for m in 0..self.terms {
            let mut lowest = 0;
            for (equation, &(right, source)) in problem.system.equations.iter().zip(&problem.rights)
            {
                let source = evaluate(ring, &inputs, source)?;
                let mut derivative = match m {
                    0 => source,
                    1 => {
                        let whole = evaluate(ring, &inputs, problem.tape.start(right))?;
                        ring.sum([&whole, &Ring::negate(&source)])?
                    }
                    _ => evaluate(ring, &inputs, problem.tape.coefficients(right)[m - 1])?,
                };
                // Each derivative is integrated on its own, so cutting one costs the others nothing.
                for index in (lowest..lowest + equation.leading.primes).rev() {
                    let initial = evaluate(
                        ring,
                        &inputs,
                        if m == 0 { problem.initial[index] } else { Value::ZERO },
                    )?;
                    derivative = ring.sum([&initial, &derivative.integral(time)])?;
                    inputs[first + index].push(derivative.clone());
                }
                lowest += equation.leading.primes;
            }
            progress(m + 1, self.terms);
        }
        // With one component nothing has looked at the right sides yet, and they may be singular.
        for &(right, _) in &problem.rights {
            evaluate(ring, &inputs, problem.tape.start(right))?;
        }
        Ok(inputs.split_off(first))
    }
}
