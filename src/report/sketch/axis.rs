//! A stretch of a linear or logarithmic axis.

#[derive(Clone, Copy, Debug)]
pub struct Axis {
    pub low: f64,
    pub high: f64,
    pub log: bool,
}

impl Axis {
    pub fn linear(low: f64, high: f64) -> Self {
        Self { low, high, log: false }
    }

    pub fn logarithmic(low: f64, high: f64) -> Self {
        Self { low, high, log: true }
    }

    /// The finite `values` with a margin. Values that differ only by rounding count as one.
    pub fn around(values: impl IntoIterator<Item = f64>) -> Self {
        let finite = values.into_iter().filter(|value| value.abs() < 1e300);
        let hull = finite.map(|v| (v, v)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (low, high) = hull.unwrap_or((0.0, 0.0));
        let size = low.abs().max(high.abs());
        let margin = match high - low {
            _ if size < 1e-290 => 1.0,
            spread if spread <= 1e-11 * size => size / 2.0,
            spread => 0.07 * spread,
        };
        Self::linear(low - margin, high + margin)
    }

    /// Whether floats can tell a few thousand points on it apart.
    pub fn is_drawable(&self) -> bool {
        let width = self.high - self.low;
        width.is_finite()
            && width > 1e-290_f64.max(1e-11 * self.low.abs())
            && (!self.log || self.low > 0.0)
    }

    /// The value a `share` of the way along.
    pub fn at(&self, share: f64) -> f64 {
        if self.log {
            (self.low.ln() + share * (self.high.ln() - self.low.ln())).exp()
        } else {
            self.low + share * (self.high - self.low)
        }
    }

    /// The inverse of [`Self::at`].
    pub fn share(&self, value: f64) -> f64 {
        if self.log {
            (value.ln() - self.low.ln()) / (self.high.ln() - self.low.ln())
        } else {
            (value - self.low) / (self.high - self.low)
        }
    }

    /// The stretch between two shares, which may lie outside this one.
    pub fn part(&self, from: f64, to: f64) -> Self {
        Self { low: self.at(from), high: self.at(to), ..*self }
    }

    /// The part inside `[low, high]`.
    pub fn within(&self, [low, high]: [f64; 2]) -> Self {
        Self { low: self.low.max(low), high: self.high.min(high), ..*self }
    }

    /// The middles of `count` equal cells, so that no point falls on a singular end.
    pub fn samples(self, count: usize) -> impl Iterator<Item = f64> {
        (0..count).map(move |i| self.at((i as f64 + 0.5) / count as f64))
    }
}
