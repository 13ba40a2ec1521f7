//! Every public item of `adomian-gen` 0.1.0.

use adomian_gen::paper::{Term, adomian_polynomial, reduced_polynomial};
use adomian_gen::{
    Builder, EntryPoint, Error, ErrorKind, Fma, Format, Input, Lang, Math, Scheme, Show, Solution,
    Solve, Type,
};

fn words<T>(choices: &[T]) -> String
where
    T: Copy + Ord + std::hash::Hash + std::fmt::Debug + std::fmt::Display + Send + Sync,
    T: std::str::FromStr<Err = Error>,
{
    assert!(choices.is_sorted());
    assert!(choices.iter().all(|choice| choice.to_string().parse::<T>().unwrap() == *choice));
    choices.iter().map(T::to_string).collect::<Vec<_>>().join(" ")
}

#[test]
fn choices_keep_their_words() {
    use {EntryPoint::*, Format::*, Scheme::*};
    assert_eq!(words(&[Type::F64, Type::F32, Type::Generic]), "f64 f32 generic");
    assert_eq!(words(&[Input::Derivatives, Input::Taylor]), "derivatives taylor");
    assert_eq!(words(&[All, Each, Sequence, Batch]), "all each sequence batch");
    let schemes = words(&[Auto, Expanded, Horner, Blocks, Graeffe]);
    assert_eq!(schemes, "auto expanded horner blocks graeffe");
    assert_eq!(words(&[Fma::Auto, Fma::Off]), "auto off");
    assert_eq!(words(&[Math::Std, Math::Libm]), "std libm");
    assert_eq!(words(&[Lang::C, Lang::Rust]), "c rust");
    let formats = words(&[Text, Latex, Sympy, Mathematica, Maple, Json]);
    assert_eq!(formats, "text latex sympy mathematica maple json");
}

fn shared<T: Clone + std::fmt::Debug + Send + Sync>(value: T) -> T {
    value
}

#[test]
fn the_builder_keeps_its_methods() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    let folder = tempfile::tempdir()?;
    let path = |name: &str| folder.path().join(name);
    let any = shared(Builder::new(3).name("k").ty(Type::F32).input(Input::Taylor))
        .functions([EntryPoint::All, EntryPoint::Batch])
        .scheme(Scheme::Horner)
        .fma(Fma::Off)
        .dispatch(true)
        .set("order", "4")?;
    assert!(any.generate()?.contains("void k_all(const float u[4], const float d[5], float a[5])"));
    let split = any.clone().lang(Lang::C).source(path("k.c"));
    assert!(split.write(path("k.h"))? && split.check(path("k.h"))? && !split.write(path("k.h"))?);
    std::fs::write(path("own.tera"), "{{ options.order }}")?;
    assert_eq!(any.template(path("own.tera")).generate()?, "4");
    let known = Builder::new(2).f("k*exp(v)").vars(["v"]).params(["k"]).math(Math::Libm).vis("pub");
    assert!(known.tokens()?.to_string().contains("pub mod adomian"));
    assert!(Builder::new(4).ode("y' = y").lang(Lang::Rust).generate()?.contains("fn integrate"));

    let refused: Error = Builder::new(500).tokens().unwrap_err();
    assert_eq!((refused.kind(), refused.option()), (ErrorKind::Input, Some("order")));
    let unwritten = Builder::new(1).write(path("missing/k.h")).unwrap_err();
    assert_eq!(unwritten.kind(), ErrorKind::Write(std::io::ErrorKind::NotFound));
    Ok(())
}

#[test]
fn the_paper_and_the_symbolic_requests_keep_their_methods() -> Result<(), Error> {
    let term: Term = reduced_polynomial(4, 2).last().unwrap();
    assert_eq!((term.powers(), term.derivative()), (&[(2, 2)][..], 2));
    assert_eq!(term.coefficient(), num_rational::BigRational::new(1.into(), 2.into()));
    assert!(adomian_polynomial(4).any(|other| other == term));

    let mut bytes = Vec::new();
    shared(Show::polynomial(1).all(true).f("x*y").vars(["x", "y"])).write(Format::Text, &mut bytes)?;
    assert!(String::from_utf8_lossy(&bytes).contains("A_0 = x_0 y_0"));
    assert_eq!(Show::polynomial(2).k(2).render(Format::Text)?, "Z_{2,2} = u_1^2/2\n");
    assert!(Show::diagonal(0).render(Format::Text)?.starts_with("Z_{m,m} = "));

    let request = shared(Solve::new("y' = k*sin(y); y(0) = a").terms(5).degree(3));
    let solution: Solution = request.set("k", "2").expand("a", 1).run()?;
    assert_eq!((solution.cut_after_degree(), solution.exact_through_degree()), (Some(3), 3));
    bytes.clear();
    solution.write(Format::Sympy, &mut bytes)?;
    assert_eq!(bytes, solution.render(Format::Sympy)?.as_bytes());
    let _: &dyn std::fmt::Debug = &solution;
    Ok(())
}

/// Later releases give these words a meaning, but only where this one refused them.
#[test]
fn plain_words_stay_names() -> Result<(), Error> {
    let words = "gamma min max sum int if for and or D i inf sign mod sec erf sinc conj heaviside";
    for word in words.split(' ') {
        let declared = Builder::new(3).params([word]);
        declared.clone().f(format!("{word}*u + {word}^2 u + u {word}")).tokens()?;
        declared.ode(format!("y' = {word} y + {word}^2 y - y {word}")).tokens()?;
        Builder::new(3).ode(format!("{word}'(t) = -{word}(t)")).tokens()?;
        let free = Solve::new(format!("y' = {word}*y; y(0) = 1")).terms(2).run()?;
        assert!(free.render(Format::Text)?.contains(&format!("y_1 = {word} t\n")));
        let unknown = Solve::new(format!("{word}' = 2; {word}(0) = 1")).terms(1).run()?;
        assert!(unknown.render(Format::Text)?.contains(&format!("{word} = 1 + 2 t\n")));
    }
    for problem in [
        "y' = Sin[y]; y[0] = 1",
        "y'[t] == Sin[y[t]], y[0] == 1",
        "sin(y) = y_t\ny(0) = 1",
        "dy/dt = sin{y}; y(0) = 1",
    ] {
        let text = Solve::new(problem).terms(2).run()?.render(Format::Text)?;
        assert!(text.contains("y_1 = t sin(1)\n"), "{text}");
    }
    let text = Solve::new("a = y'; y(0) = 0").terms(1).run()?.render(Format::Text)?;
    assert!(text.contains("y = a t\n"), "{text}");
    Ok(())
}
