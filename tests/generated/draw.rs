//! A drawn model, and the dice.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stockproof::Class;

use crate::term::Term;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Domain {
    #[default]
    Line,
    HalfLine,
    Unit,
    /// The negative half line, which is the mirror image of a stock.
    Negative,
}

/// An inventory model. For a harvest, it is the mirror image.
#[derive(Default)]
pub struct Drawn {
    pub domain: Domain,
    pub drift: Term,
    pub variance: Term,
    pub holding: Term,
    pub ordering: Term,
    pub reflection: f64,
    /// The one level up to which orders go.
    pub target: Option<f64>,
    /// Each end's class, and whether it attracts, where they have a closed form.
    pub ends: Option<[(Class, bool); 2]>,
    /// y*, z* and F*, where they have a closed form.
    pub optimum: Option<[f64; 3]>,
}

pub struct Draw(ChaCha8Rng);

pub fn short(value: f64) -> f64 {
    format!("{value:.1e}").parse().unwrap()
}

impl Draw {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    /// Two significant digits, uniform on a logarithmic scale.
    pub fn size(&mut self, lo: f64, hi: f64) -> f64 {
        short(self.0.random_range(lo.ln()..hi.ln()).exp())
    }

    pub fn pick<T: Copy>(&mut self, all: &[T]) -> T {
        all[self.0.random_range(0..all.len())]
    }

    pub fn kind(&mut self, count: u32) -> u32 {
        self.0.random_range(0..count)
    }
}
