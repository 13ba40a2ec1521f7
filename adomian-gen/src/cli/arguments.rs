//! The command line's grammar. Values stay text here; the library validates them.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

const EXAMPLES: &str = r#"Examples:
  adomian-gen generate 10 -o adomian.h
  adomian-gen generate 8 --name flux --f "nu*u*ux" --vars u,ux --params nu -o flux.rs
  adomian-gen generate 20 --name pendulum --ode "u'' = -b*sin(u)" --params b -o pendulum.h
  adomian-gen show 7 --format latex
  adomian-gen solve "u'' = -b*sin(u); u(0) = a; u'(0) = 0" --terms 11

A formula, equations or a problem can come from a file as @FILE, or from standard input as @-.
Exit status: 0 for success, 1 for a stale --check or a failed write, 2 for refused input."#;

/// Adomian polynomials as straight-line Rust and C, or as exact formulas.
#[derive(Parser)]
#[command(name = "adomian-gen", version, after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Generate code for A_0 to A_N, or an integrator of order N
    #[command(after_help = EXAMPLES)]
    Generate(Box<Generate>),
    /// Print a polynomial exactly
    #[command(after_help = EXAMPLES)]
    Show(Show),
    /// Decompose an initial value problem exactly
    #[command(after_help = EXAMPLES)]
    Solve(Solve),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub(super) struct Generate {
    /// The order, from 0 to 128
    #[arg(value_name = "N", allow_negative_numbers = true)]
    pub order: String,
    /// The Rust module, and the prefix of every C name [default: adomian]
    #[arg(long)]
    pub name: Option<String>,
    /// f64, f32 or generic [default: f64]
    #[arg(long)]
    pub ty: Option<String>,
    /// What d[k] holds: derivatives, or taylor if divided by k! [default: derivatives]
    #[arg(long)]
    pub input: Option<String>,
    /// Entry points, from all, each, sequence and batch [default: all,each,sequence]
    #[arg(long, value_name = "LIST")]
    pub functions: Option<String>,
    /// auto, expanded, horner, blocks or graeffe [default: auto]
    #[arg(long)]
    pub scheme: Option<String>,
    /// auto fuses where the hardware does; off gives the same bits in Rust and C [default: auto]
    #[arg(long)]
    pub fma: Option<String>,
    /// Let batch pick its vector width at run time
    #[arg(long, value_name = "BOOL", num_args = 0..=1, default_missing_value = "true")]
    pub dispatch: Option<String>,
    /// A formula for F
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    pub f: Option<String>,
    /// Differential equations to integrate
    #[arg(long, value_name = "EQUATIONS", allow_hyphen_values = true)]
    pub ode: Option<String>,
    /// The variables of --f, in argument order [default: u]
    #[arg(long, value_name = "LIST")]
    pub vars: Option<String>,
    /// The run-time scalars of --f or --ode, in argument order
    #[arg(long, value_name = "LIST")]
    pub params: Option<String>,
    /// Where Rust gets sin, exp and so on: std or libm [default: std]
    #[arg(long)]
    pub math: Option<String>,
    /// The Rust module's visibility, such as pub [default: private]
    #[arg(long)]
    pub vis: Option<String>,
    /// c or rust [default: by the extension of -o, else c]
    #[arg(long)]
    pub lang: Option<String>,
    /// Write here, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Put the C definitions here, and only declarations in the header
    #[arg(long, value_name = "FILE", requires = "output")]
    pub source: Option<PathBuf>,
    /// Write nothing, and exit with 1 if a file is not up to date
    #[arg(long, requires = "output")]
    pub check: bool,
    /// Render this Tera template in place of the built-in one
    #[arg(long, value_name = "FILE")]
    pub template: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct Show {
    /// The order of A_M
    #[arg(value_name = "M", required_unless_present = "diagonal", allow_negative_numbers = true)]
    pub order: Option<usize>,
    /// Print every order up to M
    #[arg(long)]
    pub all: bool,
    /// Print the reduced polynomial Z_{M,K}
    #[arg(long)]
    pub k: Option<usize>,
    /// Print Z_{m,m-J} for general m
    #[arg(long, value_name = "J", conflicts_with_all = ["order", "all", "k", "f", "vars"])]
    pub diagonal: Option<usize>,
    /// A formula for F; names that are no variables are free symbols
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    pub f: Option<String>,
    /// The variables of --f [default: u]
    #[arg(long, value_name = "LIST", requires = "f")]
    pub vars: Option<String>,
    /// text, latex, sympy, mathematica, maple or json
    #[arg(long, default_value = "text")]
    pub format: String,
}

#[derive(Args)]
pub(super) struct Solve {
    /// Equations and initial values, separated by `;` or line ends
    #[arg(allow_hyphen_values = true)]
    pub problem: String,
    /// The number of components [default: 6]
    #[arg(long, value_name = "N")]
    pub terms: Option<usize>,
    /// Cut the components after this power of time [default: only if one is no polynomial]
    #[arg(long, value_name = "D")]
    pub degree: Option<usize>,
    /// Exact values for symbols, as in a=pi/2,b=9.8
    #[arg(long, value_name = "LIST")]
    pub set: Vec<String>,
    /// Expand the results in a small symbol up to a power, as in a=3
    #[arg(long, value_name = "NAME=POWER")]
    pub expand: Option<String>,
    /// text, latex, sympy, mathematica, maple or json
    #[arg(long, default_value = "text")]
    pub format: String,
    /// Draw partial sums against the stepped solution
    #[arg(long, value_name = "FILE.svg", requires = "to")]
    pub plot: Option<PathBuf>,
    /// The time at which the plot ends
    #[arg(long, value_name = "T", requires = "plot", allow_hyphen_values = true)]
    pub to: Option<String>,
}
