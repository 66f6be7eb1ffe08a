//! A floor beyond a trigger.
//!
//! Out to the start it follows the cost of a move, as the band's value does. From there on it solves its
//! equation again, which bends it down as fast as hypothesis 1 allows, until a formula can take over.
//! At the latest that is where its sum with the base price is flat.

use std::f64::consts::PI;

use rug::Rational;

use super::element::{Element, Inputs, Node, SLOPE, VALUE, dot, integral};
use super::mesh::height;
use super::setting::Setting;
use super::wing::{Bound, Edge, Wing};
use crate::coq::domain::{Side, rounded};
use crate::coq::formula::{Formula, exact};
use crate::coq::linear::solve;
use crate::coq::march::STRAY;
use crate::coq::panel::{DEGREE, Panel, boundary, horner};

const MOST_STEPS: usize = 600;

pub struct Beyond<'a> {
    setting: &'a Setting,
    side: Side,
    /// The edge so far, and the solution there.
    x: Rational,
    inputs: Inputs,
    slope: Rational,
    /// The next width to try.
    width: f64,
    /// Going outward.
    pub panels: Vec<Panel>,
}

impl<'a> Beyond<'a> {
    pub fn new(setting: &'a Setting, side: Side, x: Rational, inputs: Inputs, width: f64) -> Self {
        Self { setting, side, x, inputs, slope: exact(inputs[SLOPE]), width, panels: Vec::new() }
    }

    fn outward(&self) -> f64 {
        self.side.direction().into()
    }

    /// From left to right.
    fn ordered<T>(&self, inner: T, outer: T) -> [T; 2] {
        if self.side == Side::Left { [outer, inner] } else { [inner, outer] }
    }

    /// How far `x` lies beyond the edge.
    fn distance(&self, x: &Rational) -> f64 {
        Rational::from(x - &self.x).to_f64() * self.outward()
    }

    /// The next edge. It stops at `limit`, at a bridge, and at or short of the end.
    fn next_edge(&self, limit: Option<&Rational>) -> Rational {
        let (setting, end) = (self.setting, &self.setting.ends[self.side as usize]);
        let room =
            if end.is_plain { f64::MAX } else { setting.domain.room(self.side, &self.x) / 2.0 };
        let width = self.width.min(room);
        let stops = setting.coefficients.bridges.iter().flatten().chain(limit);
        let stops = stops.chain(end.level.as_ref().filter(|_| end.is_plain));
        let ahead =
            stops.filter(|stop| (f64::MIN_POSITIVE..1.25 * width).contains(&self.distance(stop)));
        let nearest = ahead.min_by(|p, q| self.distance(p).total_cmp(&self.distance(q)));
        nearest.cloned().unwrap_or_else(|| Setting::toward(self.side, &self.x, width))
    }

    fn element(&self, x: Rational) -> Element {
        let nodes = self.ordered(self.x.clone(), x).map(|x| Node { x, latitude: 1.0 });
        let mut element = Element::new(self.setting, nodes, Some(self.side.opposite()));
        if element.is_bridge {
            element.bend(self.setting, &self.inputs, 1.0);
        }
        element
    }

    fn push(&mut self, panel: Panel, value: f64) {
        let outer = self.side as usize;
        (self.x, self.slope) = ([&panel.l, &panel.r][outer].clone(), panel.edges[outer].clone());
        (self.inputs[VALUE], self.inputs[SLOPE]) = (value, self.slope.to_f64());
        self.panels.push(panel);
    }

    /// Adds a panel that solves the equation. If the outward slope falls to that of `goal` on it, it ends
    /// there. Whether it does.
    fn step(&mut self, goal: &Formula) -> Option<bool> {
        let mut element = loop {
            let element = self.element(self.next_edge(None));
            if element.stray(&self.inputs) <= STRAY {
                break element;
            }
            self.width /= 2.0;
            (self.width > 1e-12 * self.setting.size.min(self.setting.domain.least_room(&self.x)))
                .then_some(())?;
        };
        let (far, inputs) = (self.outward(), self.inputs);
        let is_above = |t: f64| {
            far * (dot(&element.factors(t)[SLOPE], &inputs) - goal.value(&element.level(t))) > 0.0
        };
        let is_reached = far * (inputs[SLOPE] - goal.value(&self.x)) > 0.0 && !is_above(far);
        if is_reached {
            let root = element.level(boundary(-far, far, is_above));
            element = self.element(rounded(root.clone(), 1e-14 * self.distance(&root)));
        }
        let [value, slope] = element.factors(far).map(|factors| dot(&factors, &inputs));
        let slope = goal.constant().filter(|_| is_reached).cloned().unwrap_or(exact(slope));
        self.push(element.panel(&inputs, self.ordered(self.slope.clone(), slope)), value);
        self.width *= 3.0;
        Some(is_reached)
    }

    /// Solves the equation until the outward slope has fallen to that of `goal`.
    pub fn bend_to(&mut self, goal: &Formula) -> Option<()> {
        (0..MOST_STEPS).map_while(|_| self.step(goal)).find(|is_reached| *is_reached).map(drop)
    }

    /// Goes on to `start` with the slope of `goal`, and what it now differs from that by.
    pub fn follow(&mut self, goal: &Formula, start: &Rational) -> Option<()> {
        let offset = self.inputs[SLOPE] - goal.value(&self.x);
        self.width = self.distance(start);
        for _ in 0..MOST_STEPS {
            if self.distance(start) <= 0.0 {
                self.width = self.width.min(1e-2 * self.setting.size);
                return Some(());
            }
            let x = self.next_edge(Some(start));
            let [l, r] = self.ordered(self.x.clone(), x);
            let half: Rational = Rational::from(&r - &l) / 2;
            let local = goal.local(&Rational::from(&l + &half), &half);
            let point = |j: usize| (PI * j as f64 / (2 * DEGREE) as f64).cos();
            let row = |t: f64| {
                (0..=DEGREE as i32)
                    .map(|k| t.powi(k))
                    .chain([local.at(t) - local.at(0.0)])
                    .collect()
            };
            let fitted = solve((0..=DEGREE).map(|j| row(point(2 * j))).collect());
            let mut coefficients: [f64; DEGREE + 1] = std::array::from_fn(|k| fitted[k][0]);
            coefficients[0] += local.at(0.0) + offset;
            let error = |t: f64| (horner(&coefficients, t) - local.at(t) - offset).abs();
            if !(0..2 * DEGREE).all(|j| error(point(j)) < offset.abs() / 64.0) {
                self.width /= 2.0;
                continue;
            }
            let far = self.outward();
            let value = self.inputs[VALUE] + half.to_f64() * integral(&coefficients, -far, far);
            let edges = self.ordered(self.slope.clone(), exact(local.at(far) + offset));
            self.push(Panel { l, r, coefficients, edges }, value);
            self.width *= 2.0;
        }
        None
    }

    /// Solves the equation until a wing fits. `target` is the floor's value at a fixed target.
    pub fn finish(&mut self, trigger: &Rational, target: f64) -> Option<Wing> {
        let (setting, flat) = (self.setting, Formula::number(-self.setting.base.clone()));
        let mut is_flat = false;
        for _ in 0..MOST_STEPS {
            let (x, slope) = (self.x.clone(), self.slope.clone());
            let edge = Edge { side: self.side, x, slope, value: height(setting, &self.inputs) };
            if !setting.domain.contains(&self.x) {
                return Wing::without_tail(setting, Bound::Floor, &edge);
            }
            let is_past = is_flat || self.distance(trigger) < 0.0;
            let wing =
                is_past.then(|| Wing::with_tail(setting, Bound::Floor, &edge, target)).flatten();
            if wing.is_some() || setting.deadline.passed() {
                return wing;
            }
            is_flat = self.step(&flat)?;
        }
        None
    }
}
