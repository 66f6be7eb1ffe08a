//! The trusted code names none of the code that proposes or estimates.

use std::fs;
use std::path::{Path, PathBuf};

const TRUSTED: [&str; 3] = ["src/kernel", "src/expr", "src/number"];
const UNTRUSTED: [&str; 4] = ["search", "derive", "sketch", "simulate"];

/// The source files under a folder, but for the modules that only tests compile.
fn sources(folder: &Path) -> Vec<PathBuf> {
    let parent = fs::read_to_string(folder.join("mod.rs"))
        .or_else(|_| fs::read_to_string(folder.with_extension("rs")))
        .unwrap();
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let is_test = |path: &PathBuf| {
        parent.contains(&format!("#[cfg(test)]\nmod {};", path.file_stem().unwrap().display()))
    };
    paths
        .filter(|path| !is_test(path))
        .flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] })
        .collect()
}

/// The untrusted modules in the `use` items of some code, or at the head of a path in it.
fn untrusted_names(code: &str) -> Vec<&'static str> {
    let code: Vec<&str> = code.lines().filter(|line| !line.trim().starts_with("//")).collect();
    let is_named = |name: &&str| {
        code.join("\n").split(';').any(|item| {
            let mut words = item.split(|c: char| !c.is_alphanumeric() && c != '_');
            item.contains(&format!("{name}::"))
                || words.any(|word| word == "use") && words.any(|word| word == *name)
        })
    };
    UNTRUSTED.into_iter().filter(is_named).collect()
}

#[test]
fn the_kernel_does_not_import_the_search() {
    let files: Vec<PathBuf> = TRUSTED.iter().flat_map(|root| sources(Path::new(root))).collect();
    assert!(files.iter().any(|path| path.ends_with("optimum/pairs.rs")));
    for path in files {
        let names = untrusted_names(&fs::read_to_string(&path).unwrap());
        assert!(names.is_empty(), "{} names {names:?}", path.display());
    }
}

#[test]
fn every_way_to_import_is_seen() {
    for code in [
        "use crate::search;",
        "use crate::{\n    limits,\n    search as other,\n};",
        "use super::super::search::certify;",
        "fn f() { crate::search::certify() }",
    ] {
        assert_eq!(untrusted_names(code), ["search"], "{code}");
    }
    assert!(untrusted_names("use std::fmt;\n// search::certify\n#[derive(Debug)]").is_empty());
}
