//! The spelled code that the built-in templates arrange. It is no part of the stable data model.

use serde::Serialize;

use super::translate::translate;
use crate::emit::Unit;
use crate::emit::parts::{Vectors, ensemble_part, looped_sizes, parts};
use crate::emit::spelling::{Language, Spelling};
use crate::error::Result;
use crate::options::{EntryPoint, Options, Type};
use crate::plan::schedule::Block;
use crate::plan::{Argument, Kernels, Module, pushed_and_given};
use crate::stepper::FAILURES;

#[derive(Default, Serialize)]
pub(super) struct Code<'a> {
    /// The faster units, then the module's own.
    units: Vec<UnitCode>,
    calls: Vec<&'a str>,
    /// Tells two headers of one name apart.
    fingerprint: u32,
    pushed: &'a [Argument],
    given: &'a [Argument],
    /// The arrays in a sequence, each with its length.
    sequence_arrays: Vec<(&'static str, usize)>,
    ensemble: Option<&'static str>,
    stack_bytes: usize,
    /// The name, cause and message of each.
    failures: Vec<(String, &'static str, &'static str)>,
}

#[derive(Serialize)]
struct UnitCode {
    unit: Unit,
    prefix: String,
    parts: Vec<PartCode>,
    /// The rest is empty in the loop form.
    all: Option<Function>,
    each: Vec<Option<Function>>,
    init: Option<Function>,
    stages: Vec<Function>,
    points: Option<Function>,
}

#[derive(Serialize)]
struct PartCode {
    name: &'static str,
    prefix: String,
    /// 0 for single numbers, and none for the widest vector.
    bits: Option<usize>,
    is_stepper: bool,
    text: String,
}

#[derive(Serialize)]
pub(super) struct Function {
    /// Indented lines, each after a line break.
    body: String,
    outputs: Vec<String>,
}

impl<'a> Code<'a> {
    pub fn new(options: &Options, module: &'a Module, language: Language) -> Result<Self> {
        let units = Unit::faster(options)
            .iter()
            .chain([&Unit::OWN])
            .map(|&unit| UnitCode::new(options, module, language, unit));
        let fingerprint = options
            .command()
            .bytes()
            .fold(17_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(16_777_619))
            >> 2
            | 1;
        let code = Self {
            units: units.collect::<Result<_>>()?,
            calls: module.calls().into_iter().collect(),
            fingerprint,
            ..Self::default()
        };
        Ok(match module {
            Module::Kernels(kernels) => {
                let ((pushed, given), (terms, cells)) =
                    (pushed_and_given(options, &kernels.arrays), looped_sizes(options, kernels));
                let sequence_arrays = match kernels.straight() {
                    Some(straight) => straight
                        .sequence
                        .iter()
                        .map(|sequence| ("state", sequence.state_size.max(1)))
                        .collect(),
                    None => vec![("series", terms), ("cells", cells)],
                };
                Self { pushed, given, sequence_arrays, ..code }
            }
            Module::Integrator(integrator) => {
                let shouted = |name: &str| {
                    name.chars()
                        .flat_map(|c| {
                            c.is_uppercase()
                                .then_some('_')
                                .into_iter()
                                .chain([c.to_ascii_uppercase()])
                        })
                        .collect()
                };
                let failures = FAILURES
                    .iter()
                    .map(|&(name, cause, message)| (shouted(name), cause, message))
                    .collect();
                Self {
                    ensemble: ensemble_part(options, integrator),
                    stack_bytes: integrator.stack_bytes(options),
                    failures,
                    ..code
                }
            }
        })
    }
}

impl UnitCode {
    fn new(options: &Options, module: &Module, language: Language, unit: Unit) -> Result<Self> {
        let spelling = Spelling::new(options, language, &unit.prefix(options));
        let parts = if language == Language::C { parts(module, &spelling)? } else { Vec::new() };
        let translated = parts.iter().map(|part| PartCode {
            name: part.name,
            prefix: part.spelling.part.clone(),
            bits: match part.vectors {
                Vectors::None => Some(0),
                Vectors::Bits(bits) => Some(bits),
                Vectors::Widest => Some(unit.bits).filter(|&bits| bits > 0),
            },
            is_stepper: matches!(module, Module::Integrator(_)),
            text: translate(part),
        });
        let mut code = Self {
            unit,
            prefix: spelling.unit.clone(),
            parts: translated.collect(),
            all: None,
            each: Vec::new(),
            init: None,
            stages: Vec::new(),
            points: None,
        };
        if let Module::Kernels(kernels) = module {
            code.add_straight(kernels, &spelling);
        }
        Ok(code)
    }

    fn add_straight(&mut self, kernels: &Kernels, spelling: &Spelling<'_>) {
        let Some(straight) = kernels.straight() else {
            return;
        };
        let names = |lists: &[&'_ [Argument]]| -> Vec<String> {
            lists.iter().copied().flatten().map(|argument| argument.name.clone()).collect()
        };
        let (arguments, is_python) =
            (names(&[&kernels.arrays, &kernels.params]), spelling.language == Language::Python);
        self.all = Some(Function::new(spelling, &straight.all, &arguments, is_python, 1));
        self.each = straight
            .each
            .iter()
            .map(|each| Some(Function::new(spelling, each.body.as_ref()?, &arguments, true, 1)))
            .collect();
        if let Some(sequence) = &straight.sequence {
            let with_state =
                |lists: &[&[Argument]]| [names(lists), vec!["state".to_owned()]].concat();
            self.init = Some(Function::new(
                spelling,
                &sequence.init,
                &with_state(&[&sequence.given, &kernels.params]),
                true,
                1 + usize::from(is_python),
            ));
            self.stages = sequence
                .stages
                .iter()
                .map(|stage| {
                    Function::new(spelling, stage, &with_state(&[&sequence.pushed]), true, 1)
                })
                .collect();
        }
        if spelling.options.emits(EntryPoint::Batch) && spelling.options.ty != Type::Generic {
            let packed = Spelling {
                is_packed: true,
                part: format!("{}_points", spelling.unit),
                ..spelling.clone()
            };
            self.points = Some(Function::new(&packed, &straight.all, &arguments, false, 2));
        }
    }
}

impl Function {
    /// C is told of the `arguments` that the block does not use.
    pub fn new(
        spelling: &Spelling<'_>,
        block: &Block,
        arguments: &[String],
        returns: bool,
        depth: usize,
    ) -> Self {
        let unused = arguments
            .iter()
            .filter(|name| spelling.language == Language::C && !block.uses.contains(name.as_str()));
        let (body, indent) =
            (spelling.block(block, returns), format!("\n{}", "    ".repeat(depth)));
        let lines = unused.map(|name| format!("(void){name};")).chain(body.lines);
        Self { body: lines.map(|line| indent.clone() + &line).collect(), outputs: body.outputs }
    }
}
