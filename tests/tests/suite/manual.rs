//! Runs the manual's `console` examples, after saving each C example as `main.c`.

use crate::support::{Folder, root};

#[test]
fn console_examples_print_what_the_manual_shows() {
    let docs = std::fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut examples = 0;
    for page in docs
        .filter(|path| path.extension().is_some_and(|end| end == "md"))
        .chain([root().join("README.md")])
    {
        let (folder, text) = (Folder::new(), std::fs::read_to_string(&page).unwrap());
        for block in text.split("```").skip(1).step_by(2) {
            match block.split_once('\n').unwrap() {
                ("c", code) => folder.write("main.c", code),
                ("jinja", code) => folder.write("own.tera", code),
                ("console", session) => {
                    let (commands, shown): (Vec<&str>, Vec<&str>) =
                        session.lines().partition(|line| line.starts_with("$ "));
                    let script: Vec<&str> = commands.iter().map(|line| &line[2..]).collect();
                    let output = folder.attempt(&format!("exec 2>&1\n{}", script.join("\n")));
                    let printed = String::from_utf8(output.stdout).unwrap();
                    assert_eq!(
                        printed.lines().collect::<Vec<_>>(),
                        shown,
                        "{}: {script:?}",
                        page.display()
                    );
                    assert_eq!(output.status.success(), !printed.starts_with("error"));
                    examples += 1;
                }
                _ => {}
            }
        }
    }
    assert!(examples >= 10);
}
