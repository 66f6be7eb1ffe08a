//! The commands that the docs show work, and the output that they show is real.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{BINARY, run_on};

fn markdown(folder: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "md")).collect()
}

fn pages() -> Vec<PathBuf> {
    [vec!["README.md".into(), "CONTRIBUTING.md".into()], markdown("docs")].concat()
}

/// The language and the body of each fenced block.
fn blocks(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

/// Runs a line in a shell that finds the command, and gives what it prints.
fn shell(line: &str, folder: &Path) -> String {
    let home = Path::new(BINARY).parent().unwrap().display();
    let path = format!("{home}:{}", std::env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    let output = shell.args(["-c", line]).env("PATH", path).current_dir(folder).output().unwrap();
    let refutes = ["inverted-coefficient", "k4=0:"].iter().any(|mark| line.contains(mark));
    let messages = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(refutes.into()), "{line}\n{messages}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
#[ignore = "long: `make test-long`"]
fn commands_run_and_print_what_is_shown() {
    let mut count = 0;
    for page in pages() {
        let folder = tempfile::tempdir().unwrap();
        std::os::unix::fs::symlink(
            Path::new("models").canonicalize().unwrap(),
            folder.path().join("models"),
        )
        .unwrap();
        let (text, mut printed) = (fs::read_to_string(&page).unwrap(), String::new());
        for (language, body) in blocks(&text) {
            match language {
                // These need a cluster, or the engine that has tests of its own.
                "sh" if body.contains("#SBATCH") || body.contains("symbolica") => {}
                "sh" => {
                    let script = body.replace("\\\n", " ");
                    let ours = |line: &&str| {
                        ["stockproof", "parallel", "awk", "grep"]
                            .iter()
                            .any(|verb| line.starts_with(verb))
                    };
                    count += script.lines().filter(ours).count();
                    printed = script
                        .lines()
                        .filter(ours)
                        .map(|line| shell(line, folder.path()))
                        .collect();
                }
                "text" => {
                    for line in body.lines().filter(|line| *line != "...") {
                        assert!(printed.lines().any(|real| real == line), "{page:?}: {line}");
                    }
                }
                "toml" if let Some((name, _)) = body.split_once(".toml\n") => {
                    let name = format!("{}.toml", name.trim_start_matches("# "));
                    fs::write(folder.path().join(name), body).unwrap();
                }
                "toml" if body.contains("[process]") => {
                    drop(run_on(body, &["certify", "-"]).exits(0))
                }
                _ => {}
            }
        }
    }
    assert!(count > 20, "only {count} commands were found");
}

#[test]
fn links_lead_to_files_and_headings() {
    for page in [pages(), markdown("proofs")].concat() {
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        // Mathematics has brackets too, as in I[f](t).
        for link in links.filter(|link| !link.starts_with("https:") && link.len() > 1) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let path = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let target = fs::read_to_string(path).unwrap_or_else(|_| panic!("{page:?}: {link}"));
            let mut headings = target.lines().filter(|line| line.starts_with('#'));
            let slug = |line: &str| {
                line.trim_start_matches(['#', ' '])
                    .to_lowercase()
                    .replace(' ', "-")
                    .replace('.', "")
            };
            assert!(
                anchor.is_empty() || headings.any(|line| slug(line) == anchor),
                "{page:?}: {link}"
            );
        }
    }
}
