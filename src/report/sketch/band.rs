//! The figures for a band: its value function, each line of the QVI, and a path.

use rug::Rational;

use super::figure::{Drawing, Figure, Subject};
use super::{Axis, Curve, Mark, Panel};
use crate::kernel::basis::context::Options;
use crate::model::floats::{Formula, Values, constant, ends, values_at};
use crate::model::{Model, Parameter};
use crate::number::{Big, Float, Interval};
use crate::report::findings::Findings;
use crate::search;
use crate::simulate::band::{Levels, path};
use crate::statement::{Ast, Band, Role};

const SAMPLES: usize = 240;
/// The margin beside the levels of interest, as a share of their spread.
const MARGIN: f64 = 0.3;
const NAMES: [[&str; 2]; 2] = [["y↑", "z↑"], ["y↓", "z↓"]];

/// The model at the middle of every range.
fn middle(model: &Model) -> Option<Model> {
    let mut statement = model.clone().without_claims().statement().clone();
    for (_, parameter) in &mut statement.parameters {
        if let Parameter::Range(low, high) = parameter {
            let sum = Ast::Sum(vec![low.clone(), high.clone()]);
            *parameter = Parameter::Value(Ast::Product(vec![
                (Role::Factor, sum),
                (Role::Divisor, 2.into()),
            ]));
        }
    }
    Model::from_statement(statement, None).ok()
}

/// The best band and its value function, in costs.
struct Scene<'a> {
    model: &'a Model,
    band: &'a Band,
    values: Values,
    levels: Levels,
    /// The least cost per unit time, or 0 under a discount.
    average: f64,
    window: Axis,
    marks: Vec<Mark>,
    /// Each level, with phi and its slope there.
    rows: Vec<[f64; 3]>,
}

/// The figures, and why any is missing.
pub fn figures(model: &Model, findings: &Findings) -> (Vec<Figure>, Option<&'static str>) {
    if findings.all_policies.as_ref().is_none_or(|all| all.value().is_none()) {
        return (Vec::new(), None);
    }
    match middle(model).and_then(|model| drawn(&model)) {
        Some(figures) => (figures, None),
        None => (
            Vec::new(),
            Some("The value function was not found on a range of levels, so nothing is drawn."),
        ),
    }
}

fn drawn(model: &Model) -> Option<Vec<Figure>> {
    let (statement, options) =
        (model.statement(), Options { digits: 4, bits: 256, ..Options::default() });
    let (band, facts) = (statement.band()?, search::verdicts(model, &options).0);
    let (best, values) = (facts.best_band()?, values_at(statement, 0.0));
    let domain = ends(statement, &values);
    let level = |range: &Interval<Big>| {
        let is_there =
            |end: &f64| (range.mid().approx() - end).abs() <= 1e-14 * end.abs() && end.is_finite();
        domain.into_iter().find(is_there).unwrap_or(range.mid().approx())
    };
    let restart = band.restart.as_ref().map(|level| constant(level, &values));
    let levels = [(&best.up, None), (&best.down, restart)].map(|(side, fixed)| {
        let side = side.as_ref()?;
        let z = fixed.unwrap_or_else(|| level(&side.z));
        Some([if side.is_barrier { z } else { level(&side.y) }, z])
    });
    let start = best.start.as_ref().map(level);
    let path = path(model, levels, start).unwrap_or_default();

    let mut places: Vec<f64> = levels.iter().flatten().flatten().copied().chain(start).collect();
    let mut visited: Vec<f64> = path.iter().map(|[_, x]| *x).collect();
    visited.sort_by(f64::total_cmp);
    places.extend([1, 9].into_iter().filter_map(|tenth| visited.get(visited.len() * tenth / 10)));
    let window = Axis::around(places).part(-MARGIN, 1.0 + MARGIN).within(domain);
    let mut marks: Vec<Mark> = Vec::new();
    for ([y, z], [trigger, target]) in
        levels.iter().zip(NAMES).filter_map(|(side, names)| Some(((*side)?, names)))
    {
        marks.push(Mark::level(y, trigger));
        marks.extend((y != z).then(|| Mark::level(z, target)));
    }
    let mut grid: Vec<f64> =
        window.samples(SAMPLES).chain(marks.iter().map(|mark| mark.x)).collect();
    grid.sort_by(f64::total_cmp);
    grid.retain(|x| domain[0] < *x && *x < domain[1]);
    let exact: Vec<Rational> =
        grid.iter().map(|x| Rational::from_f64(*x)).collect::<Option<_>>()?;
    let table = search::band::given::tabulate(statement, &facts, &exact, &options).ok()?;
    let float =
        |value: &Option<Interval<Big>>| value.as_ref().map_or(f64::NAN, |it| it.mid().approx());
    let rows: Vec<_> = grid
        .iter()
        .zip(&table.rows)
        .map(|(x, [value, slope])| [*x, float(value), float(slope)])
        .collect();
    (window.is_drawable() && rows.iter().any(|row| row[1].is_finite())).then_some(())?;

    let sign = if model.is_harvest() { -1.0 } else { 1.0 };
    let average = if start.is_some() {
        0.0
    } else {
        sign * float(facts.all_policies.as_ref()?.money.amount())
    };
    let scene = Scene { model, band, values, levels, average, window, marks, rows };
    let value = if start.is_some() { Subject::DiscountedValue } else { Subject::RelativeValue };
    let mut figures = vec![scene.figure(value, "V(x)", |[_, value, _]| sign * value)];
    figures.push(scene.waiting());
    figures.extend((0..2).filter_map(|side| scene.moving(side)));
    figures.extend(scene.path(path));
    Some(figures)
}

impl Scene<'_> {
    fn figure(&self, subject: Subject, label: &str, f: impl Fn([f64; 3]) -> f64) -> Figure {
        let points = self.rows.iter().map(|row| [row[0], f(*row)]).collect();
        let mut curves = vec![Curve { label: label.into(), points }];
        if !matches!(subject, Subject::DiscountedValue | Subject::RelativeValue) {
            let points = vec![[self.window.low, 0.0], [self.window.high, 0.0]];
            curves.push(Curve { label: "0".into(), points });
        }
        let panel = Panel::new(self.window, curves, &self.marks);
        Figure { subject, drawing: Drawing::Panels(vec![panel]), beyond: None }
    }

    /// The cost of a move to `z` that leads away from a side, as a function of where it starts.
    fn cost_to(&self, side: usize, z: f64) -> Option<Formula> {
        let cost = if side == 0 {
            self.band.up.clone()?
        } else {
            self.band.as_cost(self.band.down.as_ref()?)
        };
        let mut values = self.values.clone();
        values.insert("z".into(), z);
        Some(Formula::new(&cost, &values))
    }

    /// The first line, A phi - r phi + c0 - L. Beyond a trigger phi bends as the cost of the move does.
    fn waiting(&self) -> Figure {
        let (statement, band) = (self.model.statement(), self.band);
        let compiled = |formula: &Ast| Formula::new(formula, &self.values);
        let running = band.running.as_ref().map_or(Ast::from(0), |rate| band.as_cost(rate));
        let [drift, variance, running] =
            [&statement.drift, &statement.noise.variance(), &running].map(compiled);
        let discount = band.discount_rate.as_ref().map_or(0.0, |rate| constant(rate, &self.values));
        let costs = [0, 1].map(|side| self.cost_to(side, self.levels[side]?[1]));
        let step = 1e-3 * (self.window.high - self.window.low);
        self.figure(Subject::Waiting, "loss per unit time", |[x, value, slope]| {
            let is_beyond =
                |side: &usize| self.levels[*side].is_some_and(|[y, _]| [x < y, y < x][*side]);
            let Some(cost) = (0..2).find(is_beyond).and_then(|side| costs[side].as_ref()) else {
                return 0.0;
            };
            let bend = (cost.at(x + step) - 2.0 * cost.at(x) + cost.at(x - step)) / (step * step);
            let generator = variance.at(x) / 2.0 * bend + drift.at(x) * slope;
            generator - discount * value + running.at(x) - self.average
        })
    }

    /// The second line, for the moves away from one side.
    fn moving(&self, side: usize) -> Option<Figure> {
        let (way, step) = ([1.0, -1.0][side], 1e-6 * (self.window.high - self.window.low));
        let restart =
            self.band.restart.as_ref().filter(|_| side == 1).map(|it| constant(it, &self.values));
        let small = |x: f64, size: f64| Some(self.cost_to(side, x + way * size)?.at(x));
        let centre = self.window.at(0.5);
        if restart.is_none() && small(centre, 0.0)?.abs() <= 1e-9 * small(centre, 1e5 * step)?.abs()
        {
            let loss =
                |[x, _, slope]: [f64; 3]| small(x, step).unwrap_or(f64::NAN) / step + way * slope;
            return Some(self.figure(
                [Subject::PushUp, Subject::PushDown][side],
                "loss per unit moved",
                loss,
            ));
        }
        let nearest = |level: f64| {
            self.rows.iter().min_by(|a, b| (a[0] - level).abs().total_cmp(&(b[0] - level).abs()))
        };
        let targets: Vec<[f64; 2]> = match restart {
            Some(level) => {
                vec![nearest(level).map(|[x, value, slope]| [level, value + slope * (level - x)])?]
            }
            None => self.rows.iter().map(|[z, value, _]| [*z, *value]).collect(),
        };
        let moves: Vec<_> = targets
            .iter()
            .map(|[z, value]| Some((*z, *value, self.cost_to(side, *z)?)))
            .collect::<Option<_>>()?;
        Some(self.figure(
            [Subject::MoveUp, Subject::MoveDown][side],
            "loss of the best move",
            |[x, value, _]| {
                let allowed = moves.iter().filter(|(z, ..)| (z - x) * way >= 0.0);
                allowed.map(|(_, after, cost)| cost.at(x) + after - value).fold(f64::NAN, f64::min)
            },
        ))
    }

    fn path(&self, points: Vec<[f64; 2]>) -> Option<Figure> {
        let time = Some(Axis::linear(0.0, points.last()?[0])).filter(Axis::is_drawable)?;
        let line = |which: usize, label: &str| {
            let sides = self.levels.iter().flatten().filter(|[y, z]| which == 0 || y != z);
            let lines = sides.flat_map(|side| {
                [[time.low, side[which]], [time.high, side[which]], [f64::NAN; 2]]
            });
            Curve { label: label.into(), points: lines.collect() }
        };
        let mut curves =
            vec![Curve { label: "stock".into(), points }, line(0, "trigger"), line(1, "target")];
        curves.retain(|curve| !curve.points.is_empty());
        let y = Axis::around(curves.iter().flat_map(|curve| &curve.points).map(|[_, x]| *x));
        let panel = Panel { x: time, y, curves, marks: Vec::new() };
        Some(Figure { subject: Subject::Path, drawing: Drawing::Panels(vec![panel]), beyond: None })
    }
}
