//! The figures for a report, each with the witnesses that belong on it.

use super::figure::{Drawing, Figure, Subject};
use super::floats::Floats;
use super::panel::windows;
use super::scene::{Policy, Scene};
use super::{Axis, Contours, Curve, Mark, Panel, band, harvest, march};
use crate::expr::Var;
use crate::kernel::basis::clause::Clause;
use crate::kernel::control::mirror::as_inventory;
use crate::model::Work;
use crate::model::{Claim, Model, Noise};
use crate::report::findings::{Enclosure, Findings, Status, Verdict, Verdicts};

/// The most nodes that the formulas may have together. Each is evaluated some 50,000 times.
const NODES: usize = 5_000;
const TOO_LARGE: &str = "The formulas are past the size limit for plots.";

/// The figures, and why any of the usual five is missing.
pub fn figures(model: &Model, findings: &Findings) -> (Vec<Figure>, Option<&'static str>) {
    if model.admit(Work::Plot).is_err() {
        return (Vec::new(), None);
    } else if model.statement().band().is_some() {
        let mut nodes =
            model.statement().formulas().into_iter().flat_map(|(_, formula, _)| formula.nodes());
        return match nodes.nth(NODES) {
            Some(_) => (Vec::new(), Some(TOO_LARGE)),
            None => band::figures(model, findings),
        };
    }
    let statement = as_inventory(model.statement());
    let (Some(costs), Some(verdicts)) = (statement.costs(), &findings.verdicts) else {
        return (Vec::new(), None);
    };
    let (Noise::Diffusion(noise) | Noise::Variance(noise)) = &statement.noise;
    let formulas = [&statement.drift, noise, &costs.holding, &costs.ordering];
    if formulas.iter().flat_map(|formula| formula.nodes()).nth(NODES).is_some() {
        return (Vec::new(), Some(TOO_LARGE));
    }
    let Some(scene) = Scene::new(Floats::new(&statement, costs), findings) else {
        return (Vec::new(), Some("Floating point cannot resolve the levels of this model."));
    };
    if let Some(harvest) = model.statement().harvest() {
        let missing = "The value, the density and the reward are drawn only for a proved best pair that floating point reproduces.";
        return (
            harvest::figures(&scene, harvest.restart.is_some()),
            scene.policy.is_none().then_some(missing),
        );
    }
    let artist = Artist { scene: &scene, verdicts, value_claim: findings.claims.get(&Claim::G) };
    let undefined = verdicts.minimiser.status() == Status::NotApplicable;
    let mut figures = vec![artist.holding()];
    if let Some(policy) = scene.policy {
        figures.extend([artist.value(policy), artist.generator(policy), artist.density(policy)]);
    }
    let contours = if undefined { None } else { artist.cost() };
    let missing = match (scene.policy, &findings.optimum, &contours) {
        (Some(_), _, Some(_)) => None,
        _ if undefined => Some("The cost $F$ is undefined, so no plot that needs it is drawn."),
        (None, None, Some(_)) => Some(
            "$G$, $AG + c_0$ and the density need a minimiser, and none is proved. $F$ may be lower outside its plot.",
        ),
        (None, Some(_), _) => Some(
            "Floating point does not reproduce the certified policy, so no plot that needs it is drawn.",
        ),
        (_, _, None) => Some("Floating point gives no values of $F$, so some plots are not drawn."),
    };
    figures.extend(contours.filter(|_| scene.policy.is_some() == findings.optimum.is_some()));
    if scene.policy.is_none() || !verdicts.diffusion.witness().is_empty() {
        figures.push(artist.coefficients());
    }
    figures.extend(artist.tariff().into_iter().chain(artist.ordering()));
    (figures, missing)
}

fn middles(verdict: &Verdict) -> Vec<f64> {
    verdict.witness().iter().map(Enclosure::nearest).map(|[low, high]| low.midpoint(high)).collect()
}

/// The size of an order that a verdict's witness names, if that is what it is.
fn size(verdict: &Verdict) -> Option<f64> {
    match middles(verdict)[..] {
        [size] if verdict.variable == Some(Var::Size) => Some(size),
        [y, z] if verdict.clause == Clause::BreakIsAttained => Some(z - y),
        _ => None,
    }
}

/// The stock levels that a verdict's witness names.
fn levels(verdict: &Verdict) -> Vec<f64> {
    if size(verdict).is_some() { Vec::new() } else { middles(verdict) }
}

fn witnesses(key: &str, levels: &[f64]) -> Vec<Mark> {
    levels.iter().map(|level| Mark::witness(*level, key)).collect()
}

struct Artist<'a> {
    scene: &'a Scene<'a>,
    verdicts: &'a Verdicts,
    value_claim: Option<&'a Verdict>,
}

impl Artist<'_> {
    /// The policy's levels, then `witnesses`.
    fn marks(&self, witnesses: Vec<Mark>) -> Vec<Mark> {
        let levels = self.scene.policy.map(|best| self.scene.marks([best.y, best.z]));
        [levels.unwrap_or_default(), witnesses].concat()
    }

    fn figure(
        &self,
        subject: Subject,
        (main, domain): (Axis, [f64; 2]),
        marks: &[Mark],
        curves: impl Fn(Axis) -> Vec<Curve>,
    ) -> Figure {
        let panel = |window| Panel::new(window, curves(window), marks);
        let panels = windows(main, domain, marks).into_iter().map(panel).collect();
        Figure { subject, drawing: Drawing::Panels(panels), beyond: None }
    }

    fn usual(&self) -> (Axis, [f64; 2]) {
        (self.scene.window, self.scene.floats.domain)
    }

    fn holding(&self) -> Figure {
        let marks = self.marks(witnesses("2.3a", &levels(&self.verdicts.holding)));
        self.figure(Subject::Holding, self.usual(), &marks, |window| {
            vec![Curve::of("c₀(x)", window, &marks, |x| self.scene.floats.holding.at(x))]
        })
    }

    fn coefficients(&self) -> Figure {
        let floats = &self.scene.floats;
        let marks = self.marks(witnesses("2.1", &levels(&self.verdicts.diffusion)));
        self.figure(Subject::Coefficients, self.usual(), &marks, |window| {
            vec![
                Curve::of("variance", window, &marks, |x| floats.variance.at(x)),
                Curve::of("drift", window, &marks, |x| floats.drift.at(x)),
            ]
        })
    }

    /// The witness of `qvi`, if it is against the second line of (3.35), or if it is not.
    fn qvi_witness(&self, second_line: bool) -> Vec<Mark> {
        let ours = (self.verdicts.qvi.clause == Clause::SecondLine) == second_line;
        if ours { witnesses("QVI", &levels(&self.verdicts.qvi)) } else { Vec::new() }
    }

    fn value(&self, policy: Policy) -> Figure {
        let claimed = witnesses("claim's", &self.value_claim.map(levels).unwrap_or_default());
        let (scene, marks) = (self.scene, self.marks([self.qvi_witness(true), claimed].concat()));
        self.figure(Subject::Value, self.usual(), &marks, |window| {
            let known = window.within([f64::NEG_INFINITY, scene.window.high]);
            let waiting = window.within([policy.y, policy.z]);
            vec![
                Curve::of("G(x)", known, &marks, |x| scene.value(policy, x)),
                Curve::of("c₁(x, z*)", waiting, &[], |x| scene.floats.ordering(x, policy.z)),
            ]
        })
    }

    fn generator(&self, Policy { y, z, cost }: Policy) -> Figure {
        let (window, domain) = self.usual();
        let mut witnesses = witnesses("3.8", &levels(&self.verdicts.monotone));
        witnesses.extend(self.qvi_witness(false));
        let marks = self.marks(witnesses);
        let generator = self.scene.floats.generator_below(z);
        // Everything happens below y*, so those levels get most of the room.
        let share = window.share(y);
        let main = window.part(-share / 2.0, 1.0).within(domain);
        let main = Some(main.part(0.0, (1.5 * main.share(y)).min(1.0))).filter(Axis::is_drawable);
        self.figure(Subject::Generator, (main.unwrap_or(window), domain), &marks, |window| {
            let below = window.within([f64::NEG_INFINITY, y]);
            let mut curve = Curve::of("AG + c₀", below, &marks, &generator);
            if y < window.high {
                curve.points.extend([
                    [y, f64::NAN],
                    [y.max(window.low), cost],
                    [window.high, cost],
                ]);
            }
            // Around a distant witness, F* may lie so far below as to flatten the curve.
            if window.high < y
                && matches!(curve.extent()[..], [low, high] if low - cost > 2.0 * (high - low))
            {
                return vec![curve];
            }
            let points = vec![[window.low, cost], [window.high, cost]];
            vec![curve, Curve { label: "F*".into(), points }]
        })
    }

    fn density(&self, Policy { y, z, .. }: Policy) -> Figure {
        let Scene { floats, window, potentials, .. } = self.scene;
        let window = window.part(window.share(y) - 0.08, 1.0).within([window.low, window.high]);
        let (points, mass) = march::density(floats, window, [y, z], potentials.fall(y, z)[0]);
        // The density may be unbounded at an end of the domain.
        let body = points.iter().filter(|point| (0.02..0.98).contains(&window.share(point[0])));
        let peak = body.map(|point| point[1]).fold(0.0, f64::max);
        let curves = vec![Curve { label: "π(x)".into(), points }];
        let panel = Panel::new(window, curves, &self.marks(Vec::new()));
        let panel = Panel { y: Axis::around([0.0, peak]).within([0.0, f64::MAX]), ..panel };
        let beyond = Some(1.0 - mass);
        Figure { subject: Subject::Density, drawing: Drawing::Panels(vec![panel]), beyond }
    }

    fn cost(&self) -> Option<Figure> {
        let Scene { floats, window, potentials, policy, enclosures } = self.scene;
        let [ys, zs] = policy.map_or([*window; 2], |Policy { y, z, .. }| {
            let (y, z) = (window.share(y), window.share(z));
            [window.part(0.0, y + 0.8 * (z - y)), window.part(y + 0.2 * (z - y), 1.0)]
        });
        let contours = Contours {
            best: policy.map(|policy| [policy.y, policy.z]),
            enclosure: *enclosures,
            witnesses: levels(&self.verdicts.unique).as_chunks().0.to_vec(),
            ..Contours::new(ys, zs, |y, z| potentials.cost(floats, y, z))?
        };
        Some(Figure { subject: Subject::Cost, drawing: Drawing::Contours(contours), beyond: None })
    }

    /// c1 against the size of an order, if it is in pieces or some witness is a size.
    fn tariff(&self) -> Option<Figure> {
        let (Scene { floats, window, policy, .. }, verdicts) = (self.scene, self.verdicts);
        let mut found: Vec<(f64, String)> = Vec::new();
        for (key, verdict) in [
            ("2.3b", &verdicts.ordering),
            ("minimiser", &verdicts.minimiser),
            ("3.8", &verdicts.monotone),
            ("QVI", &verdicts.qvi),
        ] {
            let Some(size) = size(verdict) else { continue };
            match found.iter_mut().find(|(other, _)| (other - size).abs() <= 1e-6 * size) {
                Some((_, keys)) => *keys = format!("{keys}, {key}"),
                None => found.push((size, key.to_owned())),
            }
        }
        if found.is_empty() && !(policy.is_some() && floats.has_tariff()) {
            return None;
        }
        let best = policy.map(|Policy { y, z, .. }| Mark::level(z - y, "z* − y*"));
        let witnesses = found.iter().map(|(size, keys)| Mark::witness(*size, keys));
        let marks: Vec<Mark> = best.into_iter().chain(witnesses).collect();
        let (subject, label, z, widest) = match *policy {
            Some(Policy { y, z, .. }) => (Subject::Tariff, "c₁(z* − size, z*)", z, 2.5 * (z - y)),
            None => {
                (Subject::OrderSize, "c₁(z − size, z)", window.at(0.99), window.high - window.low)
            }
        };
        let sizes = [0.0, z - floats.domain[0]];
        let main = Axis::linear(0.0, widest).within(sizes);
        Some(self.figure(subject, (main, sizes), &marks, |window| {
            vec![Curve::of(label, window, &marks, |size| floats.ordering_at_best(z - size, z))]
        }))
    }

    /// A view of c1 that suits the levels at which Condition 2.3(b) fails, if there are any.
    fn ordering(&self) -> Option<Figure> {
        let (floats, verdict) = (&self.scene.floats, &self.verdicts.ordering);
        let (window, domain @ [a, b]) = self.usual();
        let negative = witnesses("minimiser", &levels(&self.verdicts.minimiser));
        let (levels, width) = (levels(verdict), window.high - window.low);
        let c1 = |y, z| if a < y && y <= z && z < b { floats.ordering(y, z) } else { f64::NAN };
        Some(match levels[..] {
            [] if negative.is_empty() => return None,
            [w, x, y, z] => {
                let marks = witnesses("2.3b", &[y, z]);
                let main = Axis::linear(x, z).part(0.0, 1.2).within(domain);
                let main = Some(main).filter(Axis::is_drawable).unwrap_or(window);
                self.figure(Subject::Separation, (main, domain), &marks, |window| {
                    vec![Curve::of("c₁(w, ·) − c₁(x, ·)", window, &marks, |t| {
                        c1(w, t) - c1(x, t)
                    })]
                })
            }
            _ => {
                let marks = self.marks([witnesses("2.3b", &levels), negative].concat());
                let d = width / 10.0;
                self.figure(Subject::Ordering, self.usual(), &marks, |window| {
                    vec![
                        Curve::of("c₁(x, x)", window, &marks, |x| c1(x, x)),
                        Curve::of("c₁(x − d, x)", window, &marks, |x| c1(x - d, x)),
                        Curve::of("c₁(x, x + d)", window, &marks, |x| c1(x, x + d)),
                    ]
                })
            }
        })
    }
}
