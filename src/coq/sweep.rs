//! Cuts the domain into the stretches of `proofs/coq/Pairs.v`, on which G = phi + price + beta x
//! either rises or stays in a trough.

use std::fmt;

use rug::Rational;

use super::domain::{Tail, rounded};
use super::formula::{Formula, Q, exact};
use super::panel::{boundary, horner, slope};
use super::spline::Spline;
use super::tails::Lift;

/// In each panel.
const SAMPLES: usize = 24;

#[derive(Clone)]
pub enum Level {
    Bottom,
    At(Rational),
    Top,
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bottom => f.write_str("Bottom"),
            Self::At(level) => write!(f, "(At {})", Q(level)),
            Self::Top => f.write_str("Top"),
        }
    }
}

pub enum Stretch {
    Trough { peak: Rational, fall: Rational },
    Rise(Lift),
}

/// The upper levels that count. A place is a panel's index, plus the share of it that is passed.
pub enum Strip {
    UpTo(f64),
    Beyond(f64),
    Only(Rational),
}

pub struct Sweep {
    /// Each with the level where it ends.
    pub stretches: Vec<(Stretch, Level)>,
    /// The least alpha that the stretches allow.
    pub alpha: f64,
    /// How far below its peak G may be, on the left tail and on the right one.
    falls: [f64; 2],
}

#[derive(Clone, Copy)]
struct Point {
    place: f64,
    height: f64,
    slope: f64,
}

/// One panel's formulas in t: the level from the centre, the price, its slope, and the setup.
struct HeightTerms([Formula<f64>; 4]);

/// What G is made of beside phi.
pub struct Outline<'a> {
    pub setup: &'a Formula,
    pub price: &'a Formula,
    pub centre: &'a Rational,
    /// About what the best move loses against phi.
    pub budget: f64,
    /// `None` where the panels reach the end.
    pub tails: [Option<(&'a Tail, &'a Lift)>; 2],
}

/// G on the panels of phi, for any beta.
pub struct Heights<'a> {
    outline: Outline<'a>,
    phi: &'a Spline,
    locals: Vec<HeightTerms>,
}

/// Where a function with one hump between `l` and `r` is greatest.
fn summit(mut l: f64, mut r: f64, f: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..60 {
        let third = (r - l) / 3.0;
        if f(l + third) < f(r - third) { l += third } else { r -= third }
    }
    l.midpoint(r)
}

impl<'a> Heights<'a> {
    pub fn new(outline: Outline<'a>, phi: &'a Spline) -> Self {
        let level = Formula::Line(-outline.centre.clone(), 1.into());
        let locals = phi.0.iter().map(|piece| {
            let (half, middle) = (piece.half(), piece.half() + &piece.l);
            let slope = outline.price.derivative();
            HeightTerms(
                [&level, outline.price, &slope, outline.setup].map(|f| f.local(&middle, &half)),
            )
        });
        Self { locals: locals.collect(), outline, phi }
    }

    fn locate(&self, place: f64) -> (usize, f64) {
        let index = (place as usize).min(self.locals.len() - 1);
        (index, 2.0 * (place - index as f64) - 1.0)
    }

    pub fn place(&self, level: &Rational) -> f64 {
        let (index, t) = self.phi.locate(level);
        index as f64 + t.midpoint(1.0)
    }

    fn level(&self, place: f64) -> Level {
        let (index, t) = self.locate(place);
        let piece = &self.phi.0[index];
        Level::At(rounded(exact(t + 1.0), 1e-12) * piece.half() + &piece.l)
    }

    fn point(&self, place: f64, beta: f64) -> Point {
        let (index, t) = self.locate(place);
        let (phi, [level, price, price_slope, _]) =
            (&self.phi.0[index].coefficients, &self.locals[index].0);
        let half = if let Formula::Line(_, half) = level { *half } else { 0.0 };
        let height = horner(phi, t) + price.at(t) + beta * level.at(t);
        let total = slope(phi, t) / half + price_slope.at(t) + beta;
        // Coq cannot show that a rounded zero is not negative.
        let noise = 1e-13 * phi[1..].iter().map(|c| c.abs()).sum::<f64>() / half;
        Point { place, height, slope: if total.abs() < noise { 0.0 } else { total } }
    }

    fn setup(&self, place: f64) -> f64 {
        let (index, t) = self.locate(place);
        let HeightTerms([.., setup]) = &self.locals[index];
        setup.at(t)
    }

    /// Samples up to the place `last`, with each turning point between them.
    fn points(&self, last: f64, beta: f64) -> Vec<Point> {
        let places = (0..).map(|k| f64::from(k) / SAMPLES as f64).take_while(|place| *place < last);
        let mut samples: Vec<Point> =
            places.chain([last]).map(|place| self.point(place, beta)).collect();
        // A narrow trough on a wide panel shows only as a dip in the slope.
        let dips =
            samples.windows(3).filter(|p| (0.0..p[0].slope.min(p[2].slope)).contains(&p[1].slope));
        let dips =
            dips.map(|p| summit(p[0].place, p[2].place, |place| -self.point(place, beta).slope));
        let dips: Vec<Point> =
            dips.map(|place| self.point(place, beta)).filter(|p| p.slope < 0.0).collect();
        samples.extend(dips);
        samples.sort_by(|p, q| p.place.total_cmp(&q.place));
        let mut points: Vec<Point> = Vec::new();
        for point in samples {
            if let Some(before) = points.last().filter(|before| before.slope * point.slope < 0.0) {
                let same = |place| self.point(place, beta).slope * before.slope.signum() > 0.0;
                let turn = self.point(boundary(before.place, point.place, same), beta);
                points.push(Point { slope: 0.0, ..turn });
            }
            points.push(point);
        }
        points
    }

    /// A place beyond `z` where G is near its highest, and still rising.
    pub fn crest(&self, z: &Rational, beta: f64) -> f64 {
        let (start, points) = (self.place(z), self.points(self.locals.len() as f64, beta));
        let beyond =
            points.windows(3).filter(|p| p[0].place > start && p.iter().all(|p| p.slope > 0.0));
        beyond.max_by(|p, q| p[1].height.total_cmp(&q[1].height)).map_or(start, |p| p[1].place)
    }

    pub fn top(&self, strip: &Strip) -> Level {
        match strip {
            Strip::UpTo(place) => self.level(*place),
            Strip::Beyond(_) => Level::Top,
            Strip::Only(level) => Level::At(level.clone()),
        }
    }

    /// The greatest value of `need` from one place to another.
    fn greatest(from: f64, to: f64, need: impl Fn(f64) -> f64) -> f64 {
        if from > to {
            return f64::NEG_INFINITY;
        }
        let count = ((to - from) * SAMPLES as f64) as usize + 8;
        let place = |k: usize| from + (to - from) * k.min(count) as f64 / count as f64;
        let values: Vec<f64> = (0..=count).map(|k| need(place(k))).collect();
        let is_peak = |k: &usize| {
            (*k == 0 || values[k - 1] < values[*k]) && values[(k + 1).min(count)] <= values[*k]
        };
        let refined = (0..=count)
            .filter(is_peak)
            .map(|k| need(summit(place(k.saturating_sub(1)), place(k + 1), &need)).max(values[k]));
        refined.fold(f64::NEG_INFINITY, f64::max)
    }

    /// The greatest value of phi + price from one level to another.
    pub fn highest(&self, from: &Rational, to: &Rational) -> f64 {
        Self::greatest(self.place(from), self.place(to), |place| self.point(place, 0.0).height)
    }

    /// The least value of phi + price + setup.
    pub fn least_with_setup(&self, from: &Rational, to: &Rational) -> f64 {
        let depth = |place| -self.point(place, 0.0).height - self.setup(place);
        -Self::greatest(self.place(from), self.place(to), depth)
    }

    pub fn sweep(&self, strip: &Strip, beta: f64) -> Sweep {
        let (first, last) = match strip {
            Strip::UpTo(place) => (0.0, *place),
            Strip::Beyond(place) => (*place, self.locals.len() as f64),
            Strip::Only(level) => (self.place(level), self.place(level)),
        };
        let (points, margin) = (self.points(last, beta), self.outline.budget / 32.0);
        let [left, right] = self.outline.tails.map(|tail| tail.map(|(_, lift)| lift));
        let mut stretches =
            Vec::from_iter(left.map(|lift| (Stretch::Rise(lift.clone()), self.level(0.0))));
        let entering = left.map_or(0.0, |lift| 2.0 * lift.bound.to_f64());
        let (mut fall, mut alpha, mut done, mut next) = (entering, f64::NEG_INFINITY, 0.0, 0);
        let height = |place: f64| self.point(place, beta).height;
        while done < last {
            let turn = (next..points.len()).find(|k| points[*k].slope <= 0.0);
            // The trough starts a little early, so that G has a clear slope where it is said to rise.
            let start = turn.map_or(last, |k| {
                let lead = self.outline.budget + 2.0 * fall + 1e-11 * points[k].height.abs();
                let is_close = |place| height(place) > points[k].height - lead;
                boundary(points[k].place, points[k.saturating_sub(2)].place.max(done), is_close)
                    .max(done)
            });
            if start > done {
                stretches.push((Stretch::Rise(Lift::none()), self.level(start)));
                alpha = alpha.max(Self::greatest(done.max(first), start, |p| fall - self.setup(p)));
            }
            let Some(turn) = turn else { break };
            let mut peak = (height(start) + fall).max(points[turn].height);
            // Where G starts flat, the trough must last until it has a clear slope.
            peak += if turn == 0 { margin } else { 0.0 };
            (done, next) = (last, points.len());
            for (k, pair) in points.windows(2).enumerate().skip(turn) {
                if pair[1].height > peak && pair[0].slope >= 0.0 && pair[1].slope > 0.0 {
                    (done, next) =
                        (boundary(pair[0].place, pair[1].place, |p| height(p) <= peak), k + 1);
                    break;
                }
                peak = peak.max(pair[1].height);
            }
            let margin = margin + 1e-12 * peak.abs();
            peak += margin;
            fall = peak - height(done) + margin;
            let need = |place: f64| peak - height(place) - self.setup(place);
            alpha = alpha.max(Self::greatest(start.max(first), done, need));
            let peak = exact(peak) + exact(beta) * self.outline.centre;
            stretches.push((Stretch::Trough { peak, fall: exact(fall) }, self.level(done)));
        }
        if let (Strip::Beyond(_), Some(lift)) = (strip, right) {
            stretches.push((Stretch::Rise(lift.clone()), Level::Top));
            fall += 2.0 * lift.bound.to_f64();
            alpha = alpha.max(fall - self.setup(last));
        } else if let Some((_, end)) = stretches.last_mut() {
            *end = self.top(strip);
        }
        Sweep { stretches, alpha: alpha + margin, falls: [entering, fall] }
    }

    /// Whether `alpha` also suffices on the tails that the strip reaches.
    pub fn suffices(&self, strip: &Strip, sweep: &Sweep, alpha: f64) -> bool {
        let reached = match strip {
            Strip::UpTo(_) => [true, false],
            Strip::Beyond(place) => [*place < 0.0, true],
            Strip::Only(_) => [false; 2],
        };
        let has_room = |tail: &Tail, fall: f64| {
            tail.is_nonnegative(&(self.outline.setup + &Formula::number(exact(alpha - fall))))
        };
        let mut sides = self.outline.tails.into_iter().zip(reached).zip(sweep.falls);
        sides.all(|((tail, reached), fall)| {
            !reached || tail.is_none_or(|(tail, _)| has_room(tail, fall))
        })
    }
}
