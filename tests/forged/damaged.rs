//! A quick, seeded stand-in for the fuzzer: damage never makes `check` panic or say more.

use rand::{RngExt, SeedableRng, seq::IndexedRandom};
use stockproof::{Model, Options, certify, check};

#[test]
fn a_damaged_certificate_is_declined_or_proves_the_same() {
    let options = Options::new();
    let report = certify(&Model::load("models/brownian.toml").unwrap(), &options).unwrap();
    let certificate = report.certificate().unwrap();
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let pieces = ["", "0", "9", "-", "e999", "\"", ",", "[", "}", "null", "\\"];
    let mut declined = 0;
    for _ in 0..100 {
        let mut bytes = certificate.clone().into_bytes();
        let at = random.random_range(0..bytes.len());
        bytes.splice(at..=at, pieces.choose(&mut random).unwrap().bytes());
        match check(&String::from_utf8_lossy(&bytes), &options) {
            Ok(replayed) => assert_eq!(replayed.status(), report.status()),
            Err(_) => declined += 1,
        }
    }
    assert!(declined > 20, "only {declined} were declined");
}
