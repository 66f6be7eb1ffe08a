//! A thread whose doubles do not behave as the lemmas assume proves nothing.

use std::arch::asm;

use stockproof::{CheckError, Class, Model, Options, Policy, certify, check, classify, evaluate};

use crate::{Certificate, LINE, model};

/// Fields of the MXCSR register, each with a word of the error that it must cause.
const MODES: [(u32, &str); 5] = [
    (1 << 15, "flushes"),
    (1 << 6, "flushes"),
    (1 << 13, "rounding mode"),
    (2 << 13, "rounding mode"),
    (3 << 13, "rounding mode"),
];

/// Runs `work` on a thread that has `mode` set, as have the threads that it starts.
fn in_mode(mode: u32, work: impl FnOnce() + Send) {
    const DEFAULT: u32 = 0x1f80;
    std::thread::scope(|scope| {
        scope.spawn(|| {
            // SAFETY: this does what a foreign library may do, to a thread that ends with the test.
            unsafe { asm!("ldmxcsr [{}]", in(reg) &(DEFAULT | mode), options(nostack)) };
            work();
        });
    });
}

#[test]
fn each_entry_point_refuses() {
    let text = model("-1", "1e-310 + x^2", LINE, "x^2", "1");
    let certificate = Certificate::honest(&model("-1", "1", LINE, "x^2", "1")).0.to_string();
    let (model, options): (Model, _) = (text.parse().unwrap(), Options::new());
    for (mode, cause) in MODES {
        in_mode(mode, || {
            let errors = [
                certify(&model, &options).err(),
                evaluate(&model, &Policy::levels("-1", "1"), &options).err(),
            ];
            assert!(errors.into_iter().all(|error| error.unwrap().to_string().contains(cause)));
            let replayed = check(&certificate, &options).err();
            assert!(matches!(replayed, Some(CheckError::Arithmetic(why)) if why.contains(cause)));
            // This one cannot fail, so it is the kernel's own check that stops it.
            assert_eq!(classify(&model, &options).boundaries().left.class, Class::Undecided);
        });
    }
}
