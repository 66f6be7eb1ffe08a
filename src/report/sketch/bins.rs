//! The results of a sweep, gathered into a fixed number of bins.

use std::cmp::Reverse;

use super::Axis;
use crate::report::findings::{Status, Verdicts};

const VERDICTS: usize = Verdicts::KEYS.len();
/// The most bins along the axis of a plot in one parameter, and along each of a plot in two.
const MOST: [u64; 2] = [150, 48];

/// One varied parameter.
pub struct Dimension {
    pub name: String,
    pub from: f64,
    pub to: f64,
    /// How many different values it takes.
    pub count: u64,
    pub spacing: Spacing,
}

/// How the values of a parameter lie between its ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spacing {
    Even,
    Logarithmic,
    /// Anyhow. Each is drawn at the nearest of this many evenly spaced places.
    Scattered(u64),
}

impl Dimension {
    /// How many places a point can have along it.
    pub fn places(&self) -> u64 {
        if let Spacing::Scattered(places) = self.spacing { places } else { self.count }
    }
}

/// What a sweep found at one point.
pub struct Sample {
    pub statuses: [Status; VERDICTS],
    /// The enclosures of y*, z* and F*; or of a band's four levels, its start and its cost.
    pub figures: Vec<Option<[f64; 2]>>,
}

/// What holds of all the points in a bin: the worst statuses, and the hulls of the enclosures.
pub type Bin = Sample;

pub struct Bins {
    pub dimensions: Vec<Dimension>,
    /// The one or two dimensions that are plotted, each with its number of bins.
    pub shown: Vec<(usize, u64)>,
    bins: Vec<Option<Bin>>,
    /// For each verdict, how many points have each of [`Self::STATUSES`].
    pub counts: [[u64; 4]; VERDICTS],
    /// The points in the whole sweep.
    size: u64,
    /// Whether any bin holds more than one point.
    pub is_coarse: bool,
}

impl Bins {
    /// From best to worst.
    pub const STATUSES: [Status; 4] =
        [Status::Proved, Status::NotApplicable, Status::Undecided, Status::Refuted];

    pub fn worse(a: Status, b: Status) -> Status {
        Self::STATUSES[Self::rank(a).max(Self::rank(b))]
    }

    fn rank(status: Status) -> usize {
        Self::STATUSES.iter().position(|other| *other == status).unwrap_or_default()
    }

    /// Bins along the two dimensions with the most points. Any others are folded into them.
    pub fn new(dimensions: Vec<Dimension>, size: u64) -> Self {
        let mut chosen: Vec<usize> = (0..dimensions.len()).collect();
        chosen.sort_by_key(|&i| Reverse(dimensions[i].count));
        chosen.truncate(dimensions.iter().filter(|d| d.count > 1).count().clamp(1, 2));
        chosen.sort_unstable();
        let most = MOST[usize::from(chosen.len() > 1)];
        let shown: Vec<_> = chosen.iter().map(|&i| (i, dimensions[i].places().min(most))).collect();
        let bins = (0..shown.iter().map(|(_, count)| count).product()).map(|_| None).collect();
        Self { dimensions, shown, bins, counts: Default::default(), size, is_coarse: false }
    }

    /// Adds the point with these places along the dimensions.
    pub fn add(&mut self, indices: &[u64], sample: Sample) {
        for (counts, status) in self.counts.iter_mut().zip(sample.statuses) {
            counts[Self::rank(status)] += 1;
        }
        let place = self.shown.iter().fold(0, |place, &(i, bins)| {
            place * bins + indices[i] * bins / self.dimensions[i].places()
        });
        let slot = &mut self.bins[place as usize];
        let Some(bin) = slot else { return *slot = Some(sample) };
        self.is_coarse = true;
        for (worst, status) in bin.statuses.iter_mut().zip(sample.statuses) {
            *worst = Self::worse(*worst, status);
        }
        let hull = |a: [f64; 2], b: [f64; 2]| [a[0].min(b[0]), a[1].max(b[1])];
        for (figure, other) in bin.figures.iter_mut().zip(sample.figures) {
            *figure = figure.zip(other).map(|(a, b)| hull(a, b));
        }
    }

    /// The points added, and the points in the whole sweep.
    pub fn points(&self) -> [u64; 2] {
        [self.counts[0].iter().sum(), self.size]
    }

    /// The rising axis of a plotted dimension, with half a step to spare at each end.
    pub fn axis(&self, which: usize) -> Axis {
        let dimension = &self.dimensions[self.shown[which].0];
        let Dimension { from, to, spacing, .. } = *dimension;
        let half = 1.0 / (2 * (dimension.places() - 1)).max(1) as f64;
        let log = spacing == Spacing::Logarithmic;
        Axis { low: from.min(to), high: from.max(to), log }.part(-half, 1.0 + half)
    }

    /// Each bin that has a point, with the shares of each plotted axis that it covers.
    pub fn filled(&self) -> impl Iterator<Item = ([[f64; 2]; 2], &Bin)> {
        self.bins.iter().enumerate().filter_map(|(place, bin)| {
            let (mut rest, mut shares) = (place as u64, [[0.0, 1.0]; 2]);
            for (which, &(i, bins)) in self.shown.iter().enumerate().rev() {
                let (Dimension { from, to, .. }, count) =
                    (&self.dimensions[i], self.dimensions[i].places());
                let edge = |k: u64| (k * count).div_ceil(bins) as f64 / count as f64;
                let [low, high] = [rest % bins, rest % bins + 1].map(edge);
                shares[which] = if from <= to { [low, high] } else { [1.0 - high, 1.0 - low] };
                rest /= bins;
            }
            Some((shares, bin.as_ref()?))
        })
    }
}
