//! Each refutation's witness, and each proved QVI, evaluated in plain floats.

use serde_json::Value;
use stockproof::Report;

use crate::draw::{Domain, Drawn};
use crate::oracle::Oracle;
use crate::truths::{SLACK, best_pair, require};

/// The step of a finite difference at `x`.
fn step(x: f64) -> f64 {
    1e-4 * x.abs().clamp(1e-2, 1.0)
}

fn differs(a: f64, b: f64, share: f64) -> bool {
    a != b && (!(a - b).is_finite() || (a - b).abs() > share * (a.abs() + b.abs()))
}

fn jumps(f: impl Fn(f64) -> f64, x: f64) -> bool {
    let near = 1e-6 * step(x);
    differs(f(x - near), f(x + near), 1e-7) || differs(f(x), f(x + near), 1e-7)
}

/// The slope of `f` just above `x`, less that just below it.
fn bend(f: impl Fn(f64) -> f64, x: f64) -> f64 {
    let h = step(x);
    (f(x + 2.0 * h) - f(x + h) - f(x - h) + f(x - 2.0 * h)) / h
}

struct Judge<'a> {
    model: &'a Drawn,
    /// y*, z* and F*, with the oracle around them.
    best: Option<([f64; 3], &'a Oracle<'a>)>,
}

impl Judge<'_> {
    fn c1(&self, y: f64, z: f64) -> f64 {
        self.model.ordering.at(y, z)
    }

    /// c1 as a function of y, of z and of the size, each through a typical pair.
    fn sections(&self, at: f64) -> [Box<dyn Fn(f64) -> f64 + '_>; 3] {
        let low = if self.model.domain == Domain::Line { 0.0 } else { 0.001_953_125 };
        [
            Box::new(move |y| self.c1(y, at + 0.0625)),
            Box::new(move |z| self.c1(at - 0.0625, z)),
            Box::new(move |size| self.c1(low, low + size)),
        ]
    }

    /// AG + c0 at a level below y*, with a bound on its rounding error.
    fn r(&self, x: f64, z: f64) -> (f64, f64) {
        let (h, g) = (10.0 * step(x), |y| self.c1(y, z));
        let (slope, curve) =
            ((g(x + h) - g(x - h)) / (2.0 * h), (g(x + h) - 2.0 * g(x) + g(x - h)) / (h * h));
        let (variance, drift) = (self.model.variance.at(x, 0.0), self.model.drift.at(x, 0.0));
        let holding = self.model.holding.at(x, 0.0);
        let error = 1e-14 * (g(x).abs() * (variance / (h * h) + drift.abs() / h) + holding.abs());
        (variance * curve / 2.0 + drift * slope + holding, error)
    }

    /// c1(y, z) + G(z) - G(y) for y below y*, with its error.
    fn second_line(&self, y: f64, z: f64) -> Option<(f64, f64)> {
        let ([best_y, best_z, cost], oracle) = self.best.as_ref()?;
        let [holding, time] = oracle.fall(z.min(*best_z).max(*best_y), z.max(*best_z))?;
        let value = if z <= *best_y {
            self.c1(z, *best_z)
        } else {
            (holding - cost * time) * (z - best_z).signum()
        };
        let scale = holding.abs() + (cost * time).abs() + 1e-6 * self.c1(y, *best_z).abs();
        Some((self.c1(y, z) + value - self.c1(y, *best_z), SLACK * scale))
    }

    /// Whether floats confirm the witness of a refuted clause. `None` if they cannot tell.
    fn confirms(&self, key: &str, code: &str, witness: &[f64]) -> Option<bool> {
        let (model, x) = (self.model, *witness.first()?);
        let best = || self.best.as_ref().map(|(best, _)| *best);
        let of_level = |term: &crate::term::Term| jumps(|level| term.at(level, 0.0), x);
        Some(match (code, key, witness) {
            ("continuous", "2.1", _) => of_level(&model.drift) || of_level(&model.variance),
            ("continuous", "2.3a", _) => of_level(&model.holding),
            ("continuous", ..) => self.sections(x).iter().any(|own| jumps(own, x)),
            ("holding_non_negative", ..) => model.holding.at(x, 0.0) < 0.0,
            ("ordering_finite", ..) => self.sections(x)[2](x).is_infinite(),
            ("separable", _, &[w, x, y, z]) => {
                differs(self.c1(w, z) + self.c1(x, y), self.c1(w, y) + self.c1(x, z), 1e-13)
            }
            ("ordering_monotone", ..) => self.sections(x)[0](x + step(x)) > self.sections(x)[0](x),
            ("smooth_in_y" | "smooth_in_z", ..) => {
                let to_target =
                    |[_, z, _]: [f64; 3]| x < z && bend(|y| self.c1(y, z), x).abs() > 1e-3;
                self.sections(x).iter().any(|own| bend(own, x).abs() > 1e-3)
                    || best().is_some_and(to_target)
            }
            ("g_is_finite", ..) => {
                let [y, z, _] = best().filter(|[y, z, _]| y - x > 1e-6 * (z - y))?;
                x < y && self.c1(x, z).is_infinite()
            }
            ("g_is_continuous", ..) => {
                let (z, h) = (best()?[1], 1e-6 * (best()?[1] - x));
                differs(self.c1(x - h, z), self.c1(x + h, z), 1e-4)
            }
            ("kinks_are_convex", ..) => bend(|y| self.c1(y, best().unwrap()[1]), x) < 0.0,
            // The witness may border a kink, and r then rises on one side of it only.
            ("r_does_not_rise", ..) => {
                let z = best()?[1];
                let r = [-1.0, 0.0, 1.0].map(|side| self.r(x + side * 1e-3 * step(x), z));
                let rise = (r[1].0 - r[0].0).max(r[2].0 - r[1].0);
                (rise.abs() > 10.0 * r[1].1).then_some(rise > 0.0)?
            }
            ("first_line", ..) => {
                let ([_, z, cost], (r, error)) = (best()?, self.r(x, best()?[1]));
                let is_smooth = bend(|y| self.c1(y, z), x).abs() < 1e-3;
                (is_smooth && (r - cost).abs() > error + 1e-5 * cost.abs()).then_some(r < cost)?
            }
            ("second_line", _, &[y, z]) => {
                // The size may be that of a break.
                let sides = [-1e-9, 1e-9].map(|share| self.second_line(y + share * (z - y), z));
                let (value, error) =
                    sides.into_iter().flatten().min_by(|a, b| a.0.total_cmp(&b.0))?;
                (value.abs() > error).then_some(value < 0.0)?
            }
            // From this level, another target beside z* is better.
            ("second_line", ..) => {
                let ([y, z, cost], oracle) = self.best.as_ref()?;
                (y - x > 1e-4 * (z - y)).then_some(())?;
                let slope = |y: f64| {
                    (self.c1(y, z + step(*z)) - self.c1(y, z - step(*z))) / (2.0 * step(*z))
                };
                let [holding, time] = oracle.slopes(*z);
                (slope(x) + holding - cost * time).abs() > SLACK * holding.abs()
                    || differs(slope(x), slope(*y), 1e-9)
            }
            _ => return None,
        })
    }

    /// A proved QVI holds at sampled levels and pairs.
    fn qvi(&self) -> Result<(), String> {
        let Some(([best_y, best_z, cost], oracle)) = &self.best else { return Ok(()) };
        let sampled = oracle.levels().iter().step_by(500).copied();
        let near: Vec<f64> =
            sampled.filter(|x| (x - best_y).abs() < 50.0 * (best_z - best_y)).collect();
        for y in near.iter().copied().filter(|y| y + 20.0 * step(*y) < *best_y && y.abs() > 1e-2) {
            let (r, error) = self.r(y, *best_z);
            require(r >= cost - error - SLACK * cost.abs(), || format!("r({y}) = {r}"))?;
            for z in near.iter().copied().filter(|z| *z > y && self.model.target.is_none()) {
                let fails = self.second_line(y, z).filter(|(value, error)| *value < -error - 1e-9);
                require(fails.is_none(), || format!("the second line at {y}, {z} is {fails:?}"))?;
            }
        }
        Ok(())
    }
}

/// How many witnesses were confirmed, or the first that was contradicted.
pub fn examine(
    model: &Drawn,
    oracle: &Oracle,
    report: &Report,
    json: &Value,
) -> Result<usize, String> {
    let best = best_pair(report).map(|best| (best, oracle));
    let (judge, mut confirmed) = (Judge { model, best }, 0);
    let sign = if json["optimum"]["reward"].is_null() { 1.0 } else { -1.0 };
    for (key, verdict) in json["verdicts"].as_object().unwrap() {
        if key == "qvi" && verdict["status"] == "proved" {
            judge.qvi()?;
        }
        let middle = |ends: &Value| {
            let [lo, hi] = [0, 1].map(|end| ends[end].as_str().unwrap().parse::<f64>().unwrap());
            sign * lo.midpoint(hi)
        };
        let witness: Vec<f64> =
            verdict["witness"].as_array().into_iter().flatten().map(middle).collect();
        let code = verdict["code"].as_str().unwrap().trim_end_matches(".fails");
        match judge.confirms(key, code, &witness).filter(|_| verdict["status"] == "refuted") {
            Some(false) => return Err(format!("{key} does not fail as {verdict} says")),
            Some(true) => confirmed += 1,
            None => {}
        }
    }
    Ok(confirmed)
}
