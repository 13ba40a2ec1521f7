//! The generator inside users' builds.

use crate::support::Folder;

#[test]
fn a_split_header_links_from_two_files() {
    let folder = Folder::new();
    folder.write("a.c", "#include \"k.h\"\ndouble first(const double *u) { return k_a18(u); }\n");
    folder.write("b.c", "#include <stdio.h>\n#include \"k.h\"\ndouble first(const double *u);
        int main(void) { double u[19] = {1, 0, 0, 0, 0, 0, 0, 0, 0, 3}; printf(\"%g %g\", first(u), k_a9(u)); return 0; }\n");
    let script = "adomian-gen generate 18 --name k --f u^2 -o k.h --source k.c; cc a.c b.c k.c -o main; ./main";
    assert_eq!(folder.run(script), "9 6");
}

#[test]
fn the_macro_pulls_in_neither_tera_nor_clap() {
    let tree = Folder::new().run(&format!(
        "cd \"$ROOT\"; '{}' tree -p adomian-macros -e normal --prefix none",
        env!("CARGO")
    ));
    let has = |name: &str| tree.lines().any(|line| line.starts_with(name));
    assert_eq!(
        ["syn ", "tera", "clap", "plotters", "serde"].map(has),
        [true, false, false, false, false]
    );
}

#[test]
#[ignore = "needs CMake"]
fn cmake_regenerates_its_header() {
    let folder = Folder::new();
    folder.run("cp -r \"$ROOT/examples/cmake\" source; cmake -S source -B build");
    let build_and_run = "cmake --build build >log; build/demo";
    assert_eq!(folder.run(build_and_run), "8 12 18 13\n");
    folder.write("source/nonlinearity.txt", "u^2");
    assert_eq!(folder.run(build_and_run), "4 4 5 2\n");
}

#[test]
fn a_header_stops_the_build_where_it_would_mislead() {
    let folder = Folder::new();
    let message = |source: &str| {
        folder.write("a.c", source);
        String::from_utf8(folder.attempt("cc -c a.c").stderr).unwrap()
    };
    folder.run("adomian-gen generate 3 -o a.h; adomian-gen generate 4 -o b.h; adomian-gen generate 9 --name f --ode \"y' = y\" -o f.h");
    assert!(message("#include \"a.h\"\n#include \"b.h\"\n").contains("--name"));
    assert!(
        message(
            "#include <float.h>\n#undef DBL_MANT_DIG\n#define DBL_MANT_DIG 24\n#include \"f.h\"\n"
        )
        .contains("--ty f32")
    );
    assert_eq!(
        message("#include <unistd.h>\n#include \"f.h\"\n#include \"a.h\"\n#include \"a.h\"\n"),
        ""
    );
}
