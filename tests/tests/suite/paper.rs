//! The paper's tables and the properties that it proves.

use adomian_gen::paper::{adomian_polynomial, reduced_polynomial};
use adomian_gen::{Format, Show};

use crate::support::data;

/// The products of `F_1*u_2 + F_2*(u_1^2/2 + ...)`, multiplied out and sorted.
fn products(text: &str) -> Vec<String> {
    let (mut products, mut outer) = (Vec::new(), String::new());
    for mut term in text.split(" + ") {
        if let Some((factor, rest)) = term.split_once("*(") {
            (outer, term) = (format!("{factor}*"), rest);
        }
        products.push(format!("{outer}{}", term.trim_end_matches(')')));
        if term.ends_with(')') {
            outer.clear();
        }
    }
    products.sort();
    products
}

#[test]
fn the_first_eleven_polynomials_equal_the_papers() {
    for (m, text) in data("tables.json")["A"].as_array().unwrap().iter().enumerate() {
        let spell = |term: adomian_gen::paper::Term| {
            let power = |&(i, n): &(usize, usize)| {
                if n == 1 { format!("*u_{i}") } else { format!("*u_{i}^{n}") }
            };
            let (monomial, coefficient) = (
                term.powers().iter().map(power).collect::<String>(),
                term.coefficient().to_string(),
            );
            format!("F_{}{monomial}{}", term.derivative(), coefficient.strip_prefix('1').unwrap())
        };
        let own: Vec<String> = adomian_polynomial(m).map(spell).collect();
        assert_eq!(products(&own.join(" + ")), products(text.as_str().unwrap()), "A_{m}");
    }
}

#[test]
fn terms_solve_both_diophantine_equations() {
    for (m, k) in
        (0..=24).flat_map(|m| (0..=m + 1).map(move |k| (m, k))).chain([(200, 190), (1000, 2)])
    {
        for term in reduced_polynomial(m, k) {
            let powers = term.powers();
            assert_eq!(powers.iter().map(|&(i, n)| i * n).sum::<usize>(), m);
            assert_eq!(powers.iter().map(|&(_, n)| n).sum::<usize>(), k);
            assert!(powers.iter().all(|&(i, n)| n > 0 && (1..=m - k + 1).contains(&i)));
        }
    }
}

#[test]
fn term_counts_are_the_partition_numbers() {
    assert_eq!([0, 7, 10, 20, 40].map(|m| adomian_polynomial(m).count()), [1, 15, 42, 627, 37_338]);
    assert_eq!(Show::diagonal(6).render(Format::Text).unwrap().matches('!').count(), 11);
    assert!(
        Show::polynomial(100)
            .render(Format::Text)
            .unwrap_err()
            .to_string()
            .contains("190569292 terms")
    );
}
