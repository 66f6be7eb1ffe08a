use super::*;

#[test]
fn every_clean_reference_case_is_read() {
    let cases = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    for group in ["boundary", "claims", "general", "hard", "paper", "ranges", "trap", "typed"] {
        for file in cases.join(group).read_dir().unwrap() {
            let path = file.unwrap().path();
            let read = Model::from_bytes(&std::fs::read(&path).unwrap(), &[]);
            assert!(read.is_ok(), "{}: {}", path.display(), read.unwrap_err());
        }
    }
}
