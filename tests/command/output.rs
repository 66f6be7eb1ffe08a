//! Files, pipes and terminals.

use std::fs;

use crate::{BROWNIAN, Run, command, run, run_on, scratch};

#[test]
fn a_name_cannot_steer_the_terminal() {
    let model = fs::read_to_string(BROWNIAN).unwrap();
    let model = model.replace("name = \"", r#"name = "\u001b[2J\u009b\u202e"#);
    for format in [&["classify", "-"][..], &["classify", "-", "--json"]] {
        let stdout = run_on(&model, format).exits(0).stdout;
        assert!(stdout.contains("[2J") && !stdout.contains(['\u{1b}', '\u{9b}', '\u{202e}']));
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let sweep = ["sweep", BROWNIAN, "--vary", "k1=1:2:1000000000"];
    for (args, code) in [(&["certify", BROWNIAN][..], 0), (&["completions", "zsh"], 0), (&sweep, 3)]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ended = Run::from(command(args).stdout(writer).output().unwrap());
        assert_eq!(ended.exits(code).stderr, "");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_reported() {
    let full = || fs::File::options().write(true).open("/dev/full").unwrap();
    Run::from(command(&["new"]).stdout(full()).output().unwrap()).is_refused("cannot write");
    Run::from(command(&["--help"]).stdout(full()).output().unwrap()).is_refused("cannot write");
    Run::from(command(&["certify", "absent"]).stderr(full()).output().unwrap()).exits(2);
    run(&["certify", BROWNIAN, "--certificate", "/dev/full"]).is_refused("cannot write /dev/full");
    run(&["sweep", BROWNIAN, "--vary", "k1=1:2:2", "--out", "/dev/full"])
        .is_refused("cannot write");
}

#[test]
#[cfg(unix)]
fn a_failed_write_leaves_the_old_file() {
    let (folder, path) = scratch("proof.json");
    fs::write(&path, "old").unwrap();
    let script = "trap '' XFSZ; ulimit -f 1; exec \"$0\" certify \"$1\" --certificate \"$2\"";
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", script, crate::BINARY, BROWNIAN, &path]);
    Run::from(shell.output().unwrap()).is_refused("cannot write");
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn a_certificate_is_an_ordinary_file() {
    let (folder, path) = scratch("proof.json");
    run(&["certify", BROWNIAN, "--certificate", &path]).exits(0);
    let ordinary = fs::File::create(folder.path().join("ordinary")).unwrap();
    assert_eq!(
        fs::metadata(&path).unwrap().permissions(),
        ordinary.metadata().unwrap().permissions()
    );
    let printed = run(&["certify", BROWNIAN, "--certificate", "-"]).exits(0).stdout;
    assert_eq!(printed, fs::read_to_string(&path).unwrap());
}

#[test]
fn the_model_file_is_never_written_over() {
    let (_folder, path) = scratch("model.toml");
    fs::copy(BROWNIAN, &path).unwrap();
    run(&["certify", &path, "--certificate", &path]).is_refused("is the model file");
    run(&["sweep", &path, "--vary", "k1=1:2:2", "--out", &path]).is_refused("untouched");
    assert_eq!(fs::read(path).unwrap(), fs::read(BROWNIAN).unwrap());
}

#[test]
fn a_read_only_file_is_never_written_over() {
    let (_folder, path) = scratch("kept");
    fs::write(&path, "").unwrap();
    let mut permissions = fs::metadata(&path).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    for flag in ["--certificate", "--html", "--latex"] {
        run(&["certify", BROWNIAN, flag, &path]).is_refused("read-only");
    }
    for flag in ["--out", "--html"] {
        run(&["sweep", BROWNIAN, "--vary=k1=1,2", flag, &path]).is_refused("read-only");
    }
    assert_eq!(fs::read(path).unwrap(), b"");
}
