//! Whether this processor can run this build. See `.cargo/config.toml`.

/// Why it cannot, if the build was made for a newer one.
#[inline(never)]
pub fn unsupported() -> Option<&'static str> {
    #[cfg(all(target_arch = "x86_64", target_feature = "fma"))]
    if !has_what_the_build_uses() {
        return Some(
            "error: this build of stockproof is for a newer processor, with AVX2 or FMA\n  \
             help: build it on this machine, or anywhere with RUSTFLAGS='-C target-cpu=x86-64'\n",
        );
    }
    None
}

/// `is_x86_feature_detected!` is no use here: it takes for granted what the build does.
#[cfg(all(target_arch = "x86_64", target_feature = "fma"))]
fn has_what_the_build_uses() -> bool {
    use std::arch::x86_64::{__cpuid, __cpuid_count};

    /// FMA, the system's support for XSAVE, and AVX.
    const LEAF_1: u32 = 1 << 12 | 1 << 27 | 1 << 28;
    /// BMI1, AVX2 and BMI2.
    const LEAF_7: u32 = if cfg!(target_feature = "bmi2") { 1 << 3 | 1 << 5 | 1 << 8 } else { 0 };
    // The plain test for a set of bits may be compiled to an instruction from BMI1.
    let has = |bits: u32, wanted: u32| std::hint::black_box(bits | !wanted) == u32::MAX;
    has(__cpuid(1).ecx, LEAF_1) && has(__cpuid_count(7, 0).ebx, LEAF_7)
}
