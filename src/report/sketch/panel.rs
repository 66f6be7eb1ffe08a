//! Curves over one window, with a vertical range that a singular end does not flatten.

use super::Axis;

const SAMPLES: usize = 600;

pub struct Curve {
    pub label: String,
    /// A value that is not finite leaves a gap.
    pub points: Vec<[f64; 2]>,
}

/// A level to point out.
#[derive(Clone)]
pub struct Mark {
    pub x: f64,
    pub label: String,
    pub is_witness: bool,
    /// For a family: the certified enclosure of this level, over all values in the ranges.
    pub enclosure: Option<[f64; 2]>,
}

impl Mark {
    pub fn level(x: f64, label: &str) -> Self {
        Self { x, label: label.into(), is_witness: false, enclosure: None }
    }

    pub fn witness(x: f64, of: &str) -> Self {
        Self { is_witness: true, ..Self::level(x, &format!("{of} witness")) }
    }
}

pub struct Panel {
    pub x: Axis,
    pub y: Axis,
    /// The first is the subject, and the others are there for comparison.
    pub curves: Vec<Curve>,
    pub marks: Vec<Mark>,
}

/// Whether most of the change between two points survives any amount of bisection.
fn jumps(f: impl Fn(f64) -> f64, mut left: [f64; 2], mut right: [f64; 2]) -> bool {
    let change = (right[1] - left[1]).abs();
    for _ in 0..40 {
        let x = left[0].midpoint(right[0]);
        let middle = [x, f(x)];
        if (middle[1] - left[1]).abs() > (right[1] - middle[1]).abs() {
            right = middle;
        } else {
            left = middle;
        }
    }
    (right[1] - left[1]).abs() > change / 2.0
}

impl Curve {
    /// `f` across `window` and at each mark in it, with a gap at each jump.
    pub fn of(label: &str, window: Axis, marks: &[Mark], f: impl Fn(f64) -> f64) -> Self {
        let marked =
            marks.iter().map(|mark| mark.x).filter(|x| window.low < *x && *x <= window.high);
        let count = if window.low < window.high { SAMPLES } else { 0 };
        let mut levels: Vec<f64> = window.samples(count).chain(marked).collect();
        levels.sort_by(f64::total_cmp);
        let samples: Vec<[f64; 2]> = levels.into_iter().map(|x| [x, f(x)]).collect();
        let rise = |i: usize| {
            samples.get(i).zip(samples.get(i + 1)).map_or(0.0, |(a, b)| (b[1] - a[1]).abs())
        };
        let mut points = Vec::new();
        for (i, &sample) in samples.iter().enumerate() {
            points.push(sample);
            let stands_out = rise(i) > 3.0 * rise(i.saturating_sub(1)).max(rise(i + 1));
            if stands_out && rise(i) > 1e-9 * sample[1].abs() && jumps(&f, sample, samples[i + 1]) {
                points.push([sample[0], f64::NAN]);
            }
        }
        Self { label: label.to_owned(), points }
    }

    /// The value at a sampled level.
    pub fn at(&self, x: f64) -> Option<f64> {
        self.points.iter().find(|point| point[0] == x && point[1].is_finite()).map(|point| point[1])
    }

    /// The least and greatest values worth showing: a blow-up at an edge is cut off.
    pub fn extent(&self) -> Vec<f64> {
        let finite: Vec<f64> = self.points.iter().map(|p| p[1]).filter(|v| v.is_finite()).collect();
        let (Some(&first), Some(&last)) = (finite.first(), finite.last()) else { return finite };
        let mut sorted = finite;
        sorted.sort_by(f64::total_cmp);
        let quantile = |share: f64| sorted[(share * (sorted.len() - 1) as f64) as usize];
        let side = |extreme: f64, body: f64, opposite: f64| {
            let cut = body + 3.0 * (body - opposite);
            let excess = (extreme - body) / (cut - body);
            let blows_up = excess > 2.0 && (extreme == first || extreme == last || excess > 1e4);
            if blows_up && (cut - body).abs() > 1e-9 * body.abs() { cut } else { extreme }
        };
        vec![
            side(quantile(0.0), quantile(0.35), quantile(0.95)),
            side(quantile(1.0), quantile(0.65), quantile(0.05)),
        ]
    }
}

impl Panel {
    pub fn new(x: Axis, curves: Vec<Curve>, marks: &[Mark]) -> Self {
        let shown = |mark: &&Mark| (-1e-3..=1.001).contains(&x.share(mark.x));
        let marks: Vec<Mark> = marks.iter().filter(shown).cloned().collect();
        let marked = marks.iter().filter_map(|mark| curves.first()?.at(mark.x));
        let body = Axis::around(curves.iter().flat_map(Curve::extent));
        // A witness at a pole has a value only because of rounding.
        let marked = marked.filter(|value| body.share(*value).abs() < 1e6);
        let y = Axis::around(curves.iter().flat_map(Curve::extent).chain(marked));
        Self { x, y, curves, marks }
    }
}

/// A window for the main panel, stretched to the witnesses that are near, and then one around
/// each witness that is not.
pub fn windows(main: Axis, domain: [f64; 2], marks: &[Mark]) -> Vec<Axis> {
    let mut windows = vec![main];
    for x in marks.iter().filter(|mark| mark.is_witness).map(|mark| mark.x) {
        let share = main.share(x);
        let crowded = domain[0] == 0.0 && x > 0.0 && !main.log && share.abs() < 0.01;
        if (-2.0..=3.0).contains(&share) && !crowded {
            let room = 0.1 * (1.0 + (share - 0.5).abs());
            let near = main.part(share - room, share + room).within(domain);
            windows[0].low = windows[0].low.min(near.low);
            windows[0].high = windows[0].high.max(near.high);
        } else if !windows[1..].iter().any(|window| (0.05..0.95).contains(&window.share(x))) {
            let reach = (main.high - main.low).max(1e-7 * x.abs());
            let around = if x > 0.0 && (crowded || main.log) {
                Axis::logarithmic(x / 5.0, x * 5.0)
            } else {
                Axis::linear(x - reach, x + reach)
            };
            windows.extend(Some(around.within(domain)).filter(Axis::is_drawable));
        }
    }
    windows
}
