//! What the manual allows is taken, and what runs away is refused within 1 GiB.

use crate::support::{Folder, assert_close, rows};

fn joined(count: usize, gap: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(gap)
}

fn is_refused(folder: &Folder, arguments: &str) {
    let message = folder.refusal(&format!("ulimit -v 1048576; adomian-gen {arguments}"));
    assert!(message.contains("limit"), "{arguments:.80}: {message}");
}

#[test]
fn runaway_formulas_are_refused() {
    let folder = Folder::new();
    is_refused(&folder, &format!("show 0 --f '{}u{}'", "abs(".repeat(30), ")".repeat(30)));
    is_refused(
        &folder,
        &format!(
            "solve \"y' = a30*y; y(0) = 1\" --set '{}'",
            joined(30, ",", |i| format!("a{}=sin(a{i})+cos(a{i})", i + 1))
        ),
    );
    is_refused(&folder, "generate 20 --ode \"x[i]' = x[i] for i = 0..2000\"");
}

#[test]
#[ignore = "takes a minute without optimisation"]
fn runaway_products_and_templates_are_refused() {
    let folder = Folder::new();
    is_refused(
        &folder,
        &format!(
            "show 1 --f '({})^2*({})*u'",
            joined(400, "+", |i| format!("a{i}")),
            joined(2500, "*", |i| format!("b{i}"))
        ),
    );
    let endless = |body: &str| {
        format!("{}{body}{}", "{% for i in range(end=99999) %}".repeat(2), "{% endfor %}".repeat(2))
    };
    for template in
        [endless(""), format!("{{% set all %}}{}{{% endset %}}", endless(&"a".repeat(999)))]
    {
        folder.write("own.tera", template);
        is_refused(&folder, "generate 3 --template own.tera");
    }
}

#[test]
fn the_documented_sizes_are_taken() {
    let folder = Folder::new();
    folder.write(
        "own.tera",
        format!("{{% if false %}}{}{{% else %}}last{{% endif %}}", "{% elif false %}".repeat(6000)),
    );
    assert_eq!(folder.run("adomian-gen generate 3 --template own.tera"), "last");
    assert_eq!(folder.run("adomian-gen show 1000 --f u^2").matches("u_").count(), 1001);
    assert!(
        folder
            .run(&format!("adomian-gen generate 2 --f '{}u{}'", "sin(".repeat(64), ")".repeat(64)))
            .contains("adomian_all")
    );
    let decayed = folder.run("adomian-gen run \"x[i]' = -x[i]^2 for i = 1..2000; x[i](0) = 1 for i = 1..2000\" --to 0.01 --points 2 | tail -1 | cut -d, -f2001");
    assert_close(&rows(&decayed)[0], &[1.0 / 1.01], 1e-15, "the last of 2,000");
}
