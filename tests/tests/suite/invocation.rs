//! The macro as users call it.

use adomian_macros::adomian;

adomian!(3, functions = [all, batch],);

#[test]
fn without_fma_a_file_compiles_where_unsafe_code_is_forbidden() {
    let folder = crate::support::Folder::new();
    let modules = [
        "order=20|fma=off",
        "order=4|ty=generic|input=taylor|functions=all,batch",
        "order=9|fma=off|ode=y' = sin(y)|functions=batch",
        "order=9|fma=off|ode=y[i]' = sin(i*y[i]) for i = 1..40",
    ];
    let text = |(index, options)| {
        crate::support::builder(&format!("name=k{index}|{options}"))
            .lang(adomian_gen::Lang::Rust)
            .generate()
            .unwrap()
    };
    folder.write(
        "lib.rs",
        "#![forbid(unsafe_code)]\n".to_owned()
            + &modules.iter().enumerate().map(text).collect::<String>(),
    );
    assert_eq!(
        folder.run(
            "rustc --edition 2024 -Ctarget-cpu=native --crate-type lib --emit metadata lib.rs 2>&1"
        ),
        ""
    );
}

#[test]
fn it_works_inside_functions_and_other_macros() {
    macro_rules! forward {
        ($order:expr, $name:ident, $ty:ty, $formula:literal, $vis:vis) => {
            adomian!($order, name = $name, ty = $ty, f = $formula, vars = [r#in], vis = $vis);
        };
    }
    forward!(2_usize, square, f32, "in^2", pub(crate));
    adomian!(0, name = zero, ty = double);
    assert_eq!(square::all(&[3.0, 1.0, 5.0]), [9.0_f32, 6.0, 31.0]);
    assert_eq!(
        (zero::ORDER, zero::a0(&[], &[4.0]), zero::Sequence::new(&[4.0]).push(1.0)),
        (0, 4.0, None)
    );
}

#[test]
fn a_batch_takes_any_length_and_alignment() {
    let numbers: Vec<f64> = (0..9100).map(|i| f64::from(i % 17) - 8.0).collect();
    for length in (0..20).chain([9001]) {
        let row = |k: usize| &numbers[k..k + length];
        let (u, d) = ([0, 1, 2].map(row), [3, 4, 5, 6].map(row));
        let mut a = [(); 4].map(|()| vec![f64::NAN; length + 2]);
        adomian::batch(u, d, a.each_mut().map(|row| &mut row[1..=length])).unwrap();
        assert!(a.iter().all(|row| row[0].is_nan() && row[length + 1].is_nan()));
        for i in 0..length {
            assert_eq!(
                a.each_ref().map(|row| row[i + 1]),
                adomian::all(&u.map(|row| row[i]), &d.map(|row| row[i]))
            );
        }
    }
}

#[test]
fn unequal_lengths_are_an_error_before_anything_is_written() {
    let (long, mut a) = (&[1.0; 9][..], [[7.0; 9]; 4]);
    let error = adomian::batch(
        [long; 3],
        [long, long, long, &long[1..]],
        a.each_mut().map(|row| &mut row[..]),
    )
    .unwrap_err();
    assert_eq!((error.expected, error.found, a), (9, 8, [[7.0; 9]; 4]));
}

#[test]
fn errors_point_at_their_tokens() {
    let script = r#"cd "$ROOT/tests/ui"
        rustc --edition 2024 --extern adomian_macros="$MACRO" options.rs 2>&1 | diff options.stderr -"#;
    assert_eq!(crate::support::Folder::new().run(script), "");
}
