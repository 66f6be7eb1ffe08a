//! Imports run one way: the trusted code names nothing untrusted, and no modules form a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

const TRUSTED: [&str; 4] = ["kernel", "expr", "number", "statement"];
/// The one other module that trusted code may name. It holds only constants.
const CONSTANTS: &str = "limits";

/// The source files under a folder, but for the modules that only tests compile.
fn sources(folder: &Path) -> Vec<PathBuf> {
    let parent = fs::read_to_string(folder.join("mod.rs"))
        .or_else(|_| fs::read_to_string(folder.join("lib.rs")))
        .or_else(|_| fs::read_to_string(folder.with_extension("rs")))
        .unwrap();
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let is_code = |path: &PathBuf| match path.is_dir() {
        true => path.join("mod.rs").exists() || path.with_extension("rs").exists(),
        false => path.extension().is_some_and(|extension| extension == "rs"),
    };
    let is_test = |path: &PathBuf| {
        let declared = format!("mod {};", path.file_stem().unwrap().display());
        let lines: Vec<&str> = parent.lines().collect();
        lines.windows(2).any(|pair| pair[0] == "#[cfg(test)]" && pair[1].ends_with(&declared))
    };
    paths
        .filter(|path| !is_test(path) && is_code(path))
        .flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] })
        .collect()
}

/// A file's module path, and its code without comments or a module of tests.
fn read(path: &Path) -> (Vec<String>, String) {
    let parts = path.with_extension("");
    let parts = parts.iter().skip(1).map(|part| part.display().to_string());
    let text = fs::read_to_string(path).unwrap();
    let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
    let code: Vec<&str> = lines.filter(|line| !line.trim().starts_with("//")).collect();
    (parts.filter(|part| part != "mod").collect(), code.join("\n"))
}

/// Every path that starts at `crate` or `super` in the code of a `module`, from the crate's root.
fn named(module: &[String], code: &str) -> BTreeSet<Vec<String>> {
    let spaced = ["{", "}", ",", "::"]
        .iter()
        .fold(code.to_owned(), |code, mark| code.replace(mark, &format!(" {mark} ")));
    let spaced = spaced.replace(|c: char| !c.is_alphanumeric() && !"_{},: \n".contains(c), " ; ");
    let (mut all, mut path, mut groups) = (BTreeSet::new(), None::<Vec<String>>, Vec::new());
    let mut continues = false;
    for token in spaced.split_whitespace() {
        match (token, &mut path) {
            ("::", _) => {}
            ("crate", _) => path = Some(Vec::new()),
            ("super", Some(own)) if continues => drop(own.pop()),
            ("super", _) => path = Some(module[..module.len() - 1].to_vec()),
            ("{", Some(own)) if continues => groups.push(own.clone()),
            (",", _) if !groups.is_empty() => path = groups.last().cloned(),
            ("}", _) => path = groups.pop().and(None),
            (name, Some(own)) if continues => {
                own.push(name.to_owned());
                all.insert(own.clone());
            }
            _ => path = None,
        }
        continues = token == "::" || !groups.is_empty() && ["{", ","].contains(&token);
    }
    all
}

fn trusted() -> impl Iterator<Item = (Vec<String>, String)> {
    TRUSTED.iter().flat_map(|root| sources(&Path::new("src").join(root))).map(|path| read(&path))
}

#[test]
fn trusted_code_names_only_trusted_code() {
    for (module, code) in trusted() {
        for path in named(&module, &code) {
            let root = path[0].as_str();
            assert!(TRUSTED.contains(&root) || root == CONSTANTS, "{module:?} names {path:?}");
        }
    }
}

#[test]
fn the_simulation_names_no_rule_of_the_kernel() {
    for (module, code) in sources(Path::new("src/simulate")).into_iter().map(|path| read(&path)) {
        for path in named(&module, &code) {
            assert!(!["kernel", "search"].contains(&path[0].as_str()), "{module:?} names {path:?}");
        }
    }
}

#[test]
fn the_index_of_lemmas_lists_every_trusted_file() {
    let index = fs::read_to_string("proofs/README.md").unwrap();
    let (mut listed, mut folder) = (Vec::new(), "");
    // A folder stands for all of its files, unless a colon and some of their names follow it.
    let pieces: Vec<&str> = index.split('`').collect();
    for pair in pieces[1..].chunks_exact(2) {
        match (pair[0], pair[1].starts_with(':')) {
            (name, true) => folder = name,
            (name, false) => listed.extend([name.to_owned(), format!("{folder}{name}")]),
        }
    }
    let paths = TRUSTED.iter().flat_map(|root| sources(&Path::new("src").join(root)));
    for path in paths.filter(|path| !path.starts_with("src/kernel/tactics")) {
        let is_listed = listed.iter().any(|name| path.starts_with(Path::new("src").join(name)));
        assert!(is_listed || path.ends_with("mod.rs"), "proofs/README.md lacks {path:?}");
    }
}

type Imports = BTreeMap<Vec<String>, BTreeSet<Vec<String>>>;

/// For each file of the kernel, the others that it names.
fn kernel_imports() -> Imports {
    let files: BTreeMap<_, _> = trusted().filter(|(module, _)| module[0] == "kernel").collect();
    let has_rules = |path: &Vec<String>| {
        files.get(path).is_some_and(|code| code.contains("fn ") || code.contains("enum "))
    };
    let imports = |(module, code): (&Vec<String>, &String)| {
        let others = named(module, code).into_iter().filter(|path| path != module);
        (module.clone(), others.filter(has_rules).collect())
    };
    files.iter().map(imports).collect()
}

#[test]
fn the_kernel_has_layers_and_no_circle() {
    let left = kernel_imports();
    assert!(left.values().map(BTreeSet::len).sum::<usize>() > 300);
    // The kernel's own page lists its layers in their order.
    let page = fs::read_to_string("src/kernel/mod.rs").unwrap();
    let layer = |module: &[String]| page.find(&format!(". [`{}`]:", module[1])).unwrap();
    for (module, other) in left.iter().flat_map(|(own, all)| all.iter().map(move |to| (own, to))) {
        assert!(layer(other) <= layer(module), "{module:?} names {other:?}");
    }
    assert_no_circle(left);
}

/// Takes away each module that imports none that are left, or that none of them imports.
fn assert_no_circle(mut left: Imports) {
    while let Some((module, _)) = left.iter().find(|(module, imported)| {
        imported.iter().all(|other| !left.contains_key(other))
            || left.values().all(|imported| !imported.contains(*module))
    }) {
        left.remove(&module.clone());
    }
    assert!(left.is_empty(), "a circle runs through some of {:?}", left.keys());
}

/// An import between two folders counts as one between the two that lie side by side above them.
/// A module and those inside it may name each other.
#[test]
fn no_modules_side_by_side_form_a_circle() {
    let files: BTreeMap<_, _> = sources(Path::new("src")).iter().map(|path| read(path)).collect();
    // What `lib.rs` exports, by the path of its home.
    let root = files[&vec!["lib".to_owned()]].replace("pub use ", "use crate::");
    let exports = named(&[], &root);
    let mut imports = Imports::new();
    for (module, code) in &files {
        for mut path in named(module, code) {
            if path.len() == 1 && !files.contains_key(&path) {
                let home = exports.iter().find(|export| export.last() == path.last());
                path = home.unwrap_or(&path).clone();
            }
            let shared = module.iter().zip(&path).take_while(|(a, b)| a == b).count();
            if let (Some(from), Some(to)) = (module.get(..=shared), path.get(..=shared)) {
                imports.entry(from.to_vec()).or_default().insert(to.to_vec());
            }
        }
    }
    assert!(imports[&vec!["coq".to_owned()]].contains(&vec!["report".to_owned()]));
    assert_no_circle(imports);
}

/// Only `analysis` may hold a derivative as a plain formula, which has a value at its kinks.
#[test]
fn no_rule_takes_a_derivative_out_of_its_type() {
    let is_inside =
        |module: &[String]| module.get(1).is_some_and(|own| own == "analysis" || own == "tactics");
    for (module, code) in trusted().filter(|(module, _)| module[0] == "kernel") {
        assert!(!code.contains(".as_guess") && !code.contains("::as_guess"), "{module:?}");
        assert!(is_inside(&module) || !code.contains(".derivative("), "{module:?}");
    }
}

#[test]
fn every_way_to_import_is_seen() {
    let module = ["kernel", "file"].map(String::from);
    for code in [
        "use crate::search;",
        "use crate::{\n    limits::{A, B},\n    search as other,\n};",
        "use super::super::search::certify;",
        "fn f() { g(1, crate::search::certify()) }",
    ] {
        assert!(named(&module, code).contains(&vec!["search".to_owned()]), "{code}");
    }
    assert!(
        named(&module, "use std::fmt;\npub(crate) fn search() {}\npub(super) fn f() {}").is_empty()
    );
}
