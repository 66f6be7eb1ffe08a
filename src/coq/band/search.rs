//! Finds a floor or a ceiling: panels between two edges, and a wing on each side.

use rug::Rational;

use super::beyond::Beyond;
use super::element::{Node, SLOPE};
use super::function::Function;
use super::mesh::{Equation, Mesh, Quantity, Solution, height};
use super::setting::{Action, Rule, Setting, Targets};
use super::wing::{Bound, Edge, Wing};
use crate::coq::Refusal;
use crate::coq::domain::{Side, short};
use crate::coq::formula::{Formula, exact};
use crate::coq::panel::Panel;
use crate::coq::problem::decimal_unit;
use crate::coq::spline::Spline;

/// How far the mesh goes on a side that waits.
#[derive(Clone, Copy)]
struct Extent {
    /// A crude tail must count for only exp(-depth) of what it would in the band.
    depth: f64,
    /// Toward an infinite end it also covers this many units of length, since a flat tail needs a high cost.
    reach: f64,
}

/// Each is tried in turn.
const EXTENTS: [Extent; 5] = [
    Extent { depth: 22.0, reach: 0.0 },
    Extent { depth: 32.0, reach: 1.0 },
    Extent { depth: 48.0, reach: 8.0 },
    Extent { depth: 72.0, reach: 64.0 },
    Extent { depth: 120.0, reach: 4096.0 },
];
/// How many slopes are tried at the edge of a tail.
const RUNGS: i32 = 32;

/// One attempt.
struct Search<'a> {
    setting: &'a Setting,
    bound: Bound,
    extent: Extent,
    actions: [Option<Action>; 2],
}

impl<'a> Search<'a> {
    fn new(setting: &'a Setting, bound: Bound, extent: Extent) -> Self {
        let mut search = Self { setting, bound, extent, actions: [None, None] };
        search.actions = setting.actions.each_ref().map(|action| {
            // A ceiling's slope is claimed inside the domain only.
            let Action { y, z } = action.as_ref()?;
            let [y, z] = [y, z].map(|x| search.reachable(x, bound == Bound::Ceiling && y == z));
            Some(Action { y, z })
        });
        search
    }

    /// The level itself, or one just inside the domain if it is an end that the panels must keep away from.
    fn reachable(&self, x: &Rational, avoids_ends: bool) -> Rational {
        let is_there = |side: &Side| {
            let end = &self.setting.ends[*side as usize];
            end.level.as_ref() == Some(x) && (avoids_ends || !end.is_plain)
        };
        let gap = decimal_unit(self.setting.size * (-self.extent.depth).exp());
        Side::BOTH.into_iter().find(is_there).map_or(x.clone(), |side| x - gap * side.direction())
    }

    /// The nodes from `x` out to the edge of the mesh, on a side that waits.
    fn outskirts(&self, side: Side, mut x: Rational) -> Option<Vec<Node>> {
        let (setting, end) = (self.setting, &self.setting.ends[side as usize]);
        if let Some(level) = end.level.as_ref().filter(|_| end.is_plain) {
            return Some(vec![Node { x: level.clone(), latitude: 1.0 }]);
        }
        if let Some(level) = end.level.as_ref().filter(|_| !end.rules.is_empty()) {
            // The stock gets there, so only nearness makes the tail count for little.
            let (last, mut nodes) = (self.reachable(level, false), Vec::new());
            while setting.domain.room(side, &x) > 8.0 * setting.domain.room(side, &last) {
                x = Setting::toward(side, &x, 0.75 * setting.domain.room(side, &x));
                nodes.push(x.clone());
            }
            let latitude =
                |x: &Rational| (setting.size / setting.domain.room(side, x)).sqrt().max(1.0);
            return Some(
                nodes
                    .into_iter()
                    .chain([last])
                    .map(|x| Node { latitude: latitude(&x), x })
                    .collect(),
            );
        }
        let (mut fading, mut stride, mut nodes) = (0.0, setting.size, Vec::new());
        let rate = |x: &Rational| setting.growth(side, x);
        let is_finite = setting.domain.ends[side as usize].is_some();
        let mut rest = if is_finite { 0.0 } else { self.extent.reach * setting.size };
        while fading < self.extent.depth || rest > 0.0 {
            let layers = if fading < EXTENTS[0].depth { 3.0 / rate(&x) } else { f64::MAX };
            let step = stride.min(layers).min(setting.domain.room(side, &x) / 2.0);
            (nodes.len() < 300 && (1e-100..1e100).contains(&step)).then_some(())?;
            let next = Setting::toward(side, &x, step);
            fading += step * rate(&x).min(rate(&next));
            (x, stride, rest) = (next, 2.0 * step, rest - step);
            nodes.push(Node { x: x.clone(), latitude: (fading / 2.0).exp().min(1e4) });
        }
        Some(nodes)
    }

    /// How far inside a trigger a floor leaves the mesh, so that it can find where its slope turns.
    fn lead(&self, side: Side, y: &Rational) -> f64 {
        let (setting, layer) = (self.setting, self.setting.growth(side, y).recip());
        let span = self.actions[side as usize]
            .as_ref()
            .map_or(0.0, |action| Rational::from(&action.z - y).to_f64().abs());
        (1e-4 * if span > 0.0 { span } else { setting.size }.min(setting.domain.least_room(y)))
            .min(layer / 4.0)
    }

    /// Whether a floor goes on beyond this side's trigger.
    fn goes_beyond(&self, side: Side) -> Option<&Action> {
        let is_inside = self.setting.actions[side as usize]
            .as_ref()
            .is_some_and(|action| self.setting.domain.contains(&action.y));
        self.actions[side as usize].as_ref().filter(|_| is_inside && self.bound == Bound::Floor)
    }

    fn nodes(&self) -> Result<Vec<Node>, Refusal> {
        let setting = self.setting;
        let levels =
            self.actions.iter().flatten().flat_map(|action| [action.y.clone(), action.z.clone()]);
        let start = setting.start.as_ref().map(|x| self.reachable(x, false));
        let mut core: Vec<Rational> =
            levels.chain(start).chain([setting.domain.centre.clone()]).collect();
        core.sort();
        let mut nodes = Vec::new();
        for (side, x) in Side::BOTH.into_iter().zip([&core[0], &core[core.len() - 1]]) {
            match &self.actions[side as usize] {
                Some(Action { y, .. }) => nodes.push(Node { x: y.clone(), latitude: 1.0 }),
                None => {
                    nodes
                        .extend(self.outskirts(side, x.clone()).ok_or(Refusal::Tail(side.name()))?);
                    nodes.push(Node { x: x.clone(), latitude: 1.0 });
                }
            }
            if let Some(Action { y, .. }) =
                self.goes_beyond(side).filter(|action| action.y != action.z)
            {
                nodes.push(Node {
                    x: Setting::toward(side.opposite(), y, self.lead(side, y)),
                    latitude: 1.0,
                });
            }
        }
        let is_waiting = |x: &Rational| {
            let mut sides = Side::BOTH.into_iter().zip(&self.actions);
            sides.all(|(side, action)| {
                action
                    .as_ref()
                    .is_none_or(|action| Rational::from(x - &action.y) * side.direction() <= 0)
            })
        };
        nodes.retain(|node| is_waiting(&node.x));
        nodes.sort_by(|p, q| p.x.cmp(&q.x));
        for x in setting.coefficients.bridges.iter().flatten() {
            let index = nodes.partition_point(|node| node.x < *x);
            if (1..nodes.len()).contains(&index) {
                nodes.insert(
                    index,
                    Node {
                        x: x.clone(),
                        latitude: nodes[index].latitude.min(nodes[index - 1].latitude),
                    },
                );
            }
        }
        nodes.dedup_by(|p, q| p.x == q.x);
        (nodes.len() > 1).then_some(nodes).ok_or(Refusal::Unshown("the best policy never waits"))
    }

    /// The outward slope at the edge `x` of a tail. Later rungs give the tail's formula more room.
    fn tail_slope(&self, side: Side, x: &Rational, rung: i32) -> f64 {
        let (setting, outward) = (self.setting, f64::from(side.direction()));
        let length = setting
            .domain
            .least_room(x)
            .min(Rational::from(x - &setting.domain.centre).abs().to_f64());
        let steep = setting.slope_unit(x, length) * 4f64.powi(rung - 3);
        let flat = -outward * setting.base.to_f64();
        // Toward a finite end it can afford to rise by what a move earns.
        let earned =
            setting.price_toward(side).filter(|_| setting.domain.ends[side as usize].is_some());
        let earned = earned
            .map(|price| -outward * price.derivative().value(x))
            .filter(|earned| *earned > 0.0);
        match (self.bound, rung) {
            (Bound::Ceiling, _) => steep,
            (Bound::Floor, 0) => earned.map_or(flat, |earned| earned * (1.0 + 1e-4)),
            (Bound::Floor, 1) => flat,
            (Bound::Floor, _) => flat - steep,
        }
    }

    fn equation(&self, side: Side, x: &Rational, rung: i32) -> Equation {
        let (setting, index) = (self.setting, side as usize);
        let slope = |value: f64| {
            let slack = 1e-6 * (value.abs() + setting.slope_unit(x, setting.size));
            Equation { quantity: Quantity::OutwardSlope, value, slack }
        };
        let annuity = |value| Equation {
            quantity: Quantity::Annuity,
            value,
            slack: 1e-6 * setting.annuity(),
        };
        match (
            self.actions[index].as_ref().zip(setting.moves[index].as_ref()),
            setting.ends[index].rules.first(),
        ) {
            (Some((Action { y, z }, moves)), _) if y == z => {
                slope(-f64::from(side.direction()) * moves.leaving.derivative().value(y))
            }
            (Some((Action { y, z }, moves)), _) => {
                let value = moves.cost_of(y, z);
                let fixed =
                    Some(moves.fixed_cost(z)).filter(|fixed| *fixed > 0.0).unwrap_or(value.abs());
                Equation { quantity: Quantity::Fall(z.clone()), value, slack: 1e-5 * fixed }
            }
            (None, Some(Rule::Stops(cost))) => annuity(setting.rate * cost),
            (None, Some(Rule::Holds(rate))) => annuity(*rate),
            (None, Some(Rule::Reflects(price))) if setting.ends[index].is_plain => slope(*price),
            (None, Some(Rule::Reflects(price))) => {
                // Where the noise dies out, the slope at the end itself hardly counts.
                let steep = setting.slope_unit(x, setting.size) * 4f64.powi(rung - 3);
                Equation { slack: 0.0, ..slope(price - f64::from(self.bound.sign()) * steep) }
            }
            (None, None) => Equation { slack: 0.0, ..slope(self.tail_slope(side, x, rung)) },
        }
    }

    /// The wing on one side. It may change the outermost of the `panels`, and add more.
    fn wing(
        &self,
        side: Side,
        mesh: &Mesh,
        solution: &Solution,
        rung: i32,
        panels: &mut Vec<Panel>,
        target: f64,
    ) -> Option<Wing> {
        let (setting, (index, node)) = (self.setting, mesh.edge(side));
        if let Some(action) = self.goes_beyond(side) {
            return self.beyond(side, action, (index, solution), panels, target);
        }
        let is_acting = self.actions[side as usize].is_some();
        if is_acting && self.bound == Bound::Ceiling {
            return Some(Wing::default());
        }
        let outermost = if side == Side::Left { panels.first_mut() } else { panels.last_mut() }?;
        let slope = &mut outermost.edges[side as usize];
        if !is_acting && setting.ends[side as usize].rules.is_empty() {
            // What the equation set, without the rounding of its solution.
            let set = f64::from(side.direction()) * self.tail_slope(side, &node.x, rung);
            *slope = if set == -setting.base.to_f64() { -setting.base.clone() } else { exact(set) };
        }
        let edge = Edge {
            side,
            x: node.x.clone(),
            value: height(setting, &solution.at(index)),
            slope: slope.clone(),
        };
        match setting.domain.contains(&node.x) {
            true => Wing::with_tail(setting, self.bound, &edge, target),
            false => Wing::without_tail(setting, self.bound, &edge),
        }
    }

    fn beyond(
        &self,
        side: Side,
        action: &Action,
        (edge, solution): (usize, &Solution),
        panels: &mut Vec<Panel>,
        target: f64,
    ) -> Option<Wing> {
        let (setting, is_jump, lead) =
            (self.setting, action.y != action.z, self.lead(side, &action.y));
        let inward =
            |y: &Rational| Rational::from(&action.y - y).to_f64() * f64::from(side.direction());
        // The panels within the lead are found again.
        let count = panels.len();
        panels.retain(|panel| {
            !is_jump || inward([&panel.l, &panel.r][side.opposite() as usize]) > 1.1 * lead
        });
        let node = if side == Side::Left {
            edge + count - panels.len()
        } else {
            edge + panels.len() - count
        };
        let x = if side == Side::Left { &panels.first()?.l } else { &panels.last()?.r };
        let mut beyond = Beyond::new(setting, side, x.clone(), solution.at(node), 2.0 * lead);

        if let Some(start) = setting.start.as_ref().filter(|start| inward(start) < -2.0 * lead) {
            let free = -&setting.moves[side as usize].as_ref()?.leaving.derivative();
            if is_jump {
                let fall = setting.margin / 16.0 / -inward(start);
                let fall = fall.min(
                    1e-6 * (solution.at(node)[SLOPE].abs()
                        + setting.slope_unit(&action.y, setting.size)),
                );
                beyond.bend_to(&(&free - &Formula::number(short(fall) * side.direction())))?;
            }
            beyond.follow(&free, &self.reachable(start, false))?;
        }
        let wing = beyond.finish(&action.y, target)?;
        panels.extend(beyond.panels);
        panels.sort_by(|p, q| p.l.cmp(&q.l));
        Some(wing)
    }

    fn run(self) -> Result<Function, Refusal> {
        let (setting, centre) = (self.setting, &self.setting.domain.centre);
        let mut mesh = Mesh::new(setting, self.bound.sign().into(), &self.nodes()?);
        let mut rungs = [0; 2];
        loop {
            let equations = Side::BOTH
                .map(|side| self.equation(side, &mesh.edge(side).1.x, rungs[side as usize]));
            let solution = mesh.settle(&equations)?;
            let mut panels = mesh.panels(&solution);
            let assembled = |panels: &[Panel]| {
                let spline = Spline::new(&panels.iter().rev().cloned().collect::<Vec<_>>(), centre);
                let (node, x) = mesh.central();
                let missing = height(setting, &solution.at(node)) - spline.value(x);
                (spline, missing)
            };
            let target =
                match setting.moves[Side::Right as usize].as_ref().map(|moves| &moves.targets) {
                    Some(Targets::Only(target)) => {
                        let (spline, height) = assembled(&panels);
                        spline.value(target) + height
                    }
                    _ => 0.0,
                };
            let [left, right] = Side::BOTH.map(|side| {
                self.wing(side, &mesh, &solution, rungs[side as usize], &mut panels, target)
            });
            for side in
                Side::BOTH.into_iter().filter(|side| [&left, &right][*side as usize].is_none())
            {
                rungs[side as usize] += 1;
                if rungs[side as usize] > RUNGS || equations[side as usize].slack > 0.0 {
                    return Err(Refusal::Tail(side.name()));
                }
            }
            if let (Some(left), Some(right)) = (left, right) {
                let ((spline, height), slacks) = (assembled(&panels), solution.slacks);
                return Ok(Function {
                    spline,
                    height: exact(height),
                    wings: [left, right],
                    actions: self.actions,
                    slacks,
                });
            }
        }
    }
}

/// The first function that `accept` makes something of.
pub fn find<T>(
    setting: &Setting,
    bound: Bound,
    accept: impl Fn(Function) -> Option<T>,
) -> Result<T, Refusal> {
    let unfound = if bound == Bound::Floor { Refusal::Floor } else { Refusal::Ceiling };
    let attempt = |extent| {
        let function = Search::new(setting, bound, extent).run()?;
        let holds =
            function.keeps_its_sign(setting, bound) && function.bounds_the_cost(setting, bound);
        holds.then(|| accept(function)).flatten().ok_or(unfound.clone())
    };
    let has_tail = Side::BOTH.into_iter().any(|side| {
        let action = setting.actions[side as usize].as_ref();
        !setting.ends[side as usize].is_plain
            && action.is_none_or(|action| !setting.domain.contains(&action.y))
    });
    let deeper = EXTENTS[1..].iter().take_while(|_| has_tail && !setting.deadline.passed());
    attempt(EXTENTS[0]).or_else(|refusal| {
        deeper.map(|extent| attempt(*extent)).find(Result::is_ok).unwrap_or(Err(refusal))
    })
}
