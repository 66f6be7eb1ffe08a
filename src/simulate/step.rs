//! One step of a path, by Heun's scheme on the clock of [`Process`].

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Exp1, StandardNormal};

use super::process::Process;

/// Steps after which a cycle is taken to be endless.
pub const CYCLE_STEPS: u64 = 30_000_000;
/// Steps between looks at the time.
pub const CLOCK_STEPS: u64 = 1 << 10;
/// The change in drift that a step may meet, as a share of the step's own speed.
const TOLERANCE: f64 = 0.04;
/// Bits of a distance that are dropped to give its zone. Each octave has 16 zones.
pub const ZONE_SHIFT: u32 = 48;
pub const ZONES: usize = 1 << (63 - ZONE_SHIFT);
pub const NO_STEP: &str = "the drift is undefined or the variance is not positive";

/// Time and cost are taken at one uniformly drawn instant of a step, if the path lasts that long.
/// That is unbiased for kinks, narrow wells and integrable singularities alike.
pub struct Step {
    pub clock: f64,
    pub change: f64,
    /// The share of the clock before that instant, and the change until then.
    pub share: f64,
    pub first: f64,
}

impl Step {
    /// `inside` gives the level at which to read the drift. `None` where that has no value.
    pub fn draw(
        process: &Process,
        random: &mut ChaCha8Rng,
        x: f64,
        reach: f64,
        inside: impl Fn(f64) -> f64,
    ) -> Option<Self> {
        let pull = process.pull(inside(x));
        let clock = reach * reach.min(1.0 / pull.abs());
        let noise = clock.sqrt() * random.sample::<f64, _>(StandardNormal);
        let correction = (process.pull(inside(x + pull * clock + noise)) - pull) * clock / 2.0;
        let change = pull * clock + noise + correction.clamp(-reach, reach);
        let (share, bridge): (f64, f64) = (random.random(), random.sample(StandardNormal));
        let first = share * change + (share * (1.0 - share) * clock).sqrt() * bridge;
        change.is_finite().then_some(Self { clock, change, share, first })
    }
}

/// Whether the drift is nearly constant over a step from `x`, between two limits.
pub fn is_even(process: &Process, [lowest, highest]: [f64; 2], x: f64, reach: f64) -> bool {
    const PROBES: u32 = 8;
    let from = (x - 2.0 * reach).max(lowest);
    let width = ((x + 2.0 * reach).min(highest) - from) / f64::from(PROBES);
    let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
    for probe in 0..PROBES {
        // An undefined drift is passed over here, and reported if a path meets it.
        let pull = process.pull(from + (f64::from(probe) + 0.5) * width);
        (low, high) = (low.min(pull), high.max(pull));
    }
    high - low <= TOLERANCE * (1.0 / reach).max(low.abs().min(high.abs()))
}

/// How far a bridge that starts `gap` above a level dips below it, or 0.
pub fn overshoot(random: &mut ChaCha8Rng, gap: f64, change: f64, clock: f64) -> f64 {
    // The chance of a touch is exp(-2 gap (gap + change) / clock).
    if gap * (gap + change) > 15.0 * clock {
        return 0.0;
    }
    let draw: f64 = random.sample(Exp1);
    let lowest = (change - (change * change + 2.0 * clock * draw).sqrt()) / 2.0;
    (-lowest - gap).max(0.0)
}
