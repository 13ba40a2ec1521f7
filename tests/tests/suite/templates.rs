//! Users' templates.

use crate::command_line::encodings;
use crate::support::{Folder, assert_close, exact, rows};

#[test]
fn a_template_sees_the_model_in_any_encoding() {
    let folder = Folder::new();
    let template = "v{{ version }} {{ options.scheme }} <{{ kernels.all.counts.multiplications }}> é\n\
        {% for term in reduced[4][2] %}{% for f in term.factors %}u{{ f.subscript }}^{{ f.power }}{% endfor %}/{{ term.denominator }} {% endfor %}";
    for bytes in encodings(template) {
        folder.write("own.html", bytes);
        let text = folder.run("adomian-gen generate 8 --input taylor --template own.html");
        assert_eq!(text, "v1 blocks <86> é\nu1^1u3^1/1 u2^2/2 ");
    }
}

#[test]
fn a_template_error_gives_its_place_and_leaves_the_output_alone() {
    let folder = Folder::new();
    folder.write("out.f90", "kept");
    for (template, place) in [
        ("one\n  {{ nothing }}", "bad.tera:2:6"),
        ("\n\n{% if %}", "bad.tera:3:"),
        ("{{ 1 | nothing }}", "bad.tera:1:"),
    ] {
        folder.write("bad.tera", template);
        let message = folder.refusal("adomian-gen generate 3 --template bad.tera -o out.f90");
        assert!(message.contains(place), "{message}");
    }
    assert_eq!(folder.read("out.f90"), "kept");
}

#[test]
#[ignore = "needs gfortran"]
fn a_template_alone_makes_a_fortran_module() {
    let output = Folder::new().run(
        "adomian-gen generate 20 --template \"$ROOT/examples/fortran/module.tera\" -o adomian.f90
         gfortran -std=f2008 -Wall -Werror adomian.f90 \"$ROOT/examples/fortran/main.f90\" -o main && ./main",
    );
    let u: Vec<f64> = (1..=20).map(|i| f64::from(i) / 32.0).collect();
    assert_close(&rows(&output).concat(), &exact::polynomials(&u, &[1.0; 21], false), 1e-13, "exp");
}

#[test]
fn a_template_includes_its_siblings_and_the_built_in_ones() {
    let folder = Folder::new();
    folder.write("own.tera", "{% include \"c/main.tera\" %}");
    let body =
        |template: &str| folder.run(&format!("adomian-gen generate 3 {template} | tail -n +3"));
    folder.run("cp -r \"$ROOT/templates/c\" copy; echo '/* mine */' >>copy/kernels.tera");
    assert_eq!(body("--template own.tera"), body(""));
    assert!(body("--template copy/main.tera").contains("/* mine */"));
}
