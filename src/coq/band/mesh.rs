//! Solves A h - r h + c0 = L + aim between two edges, with one equation for each side.
//!
//! h is zero near the centre. Under a discount the function that is wanted is h + L/r.

use rug::Rational;

use super::element::{Element, Inputs, LEVEL, Node, SLOPE, VALUE};
use super::setting::Setting;
use crate::coq::Refusal;
use crate::coq::domain::Side;
use crate::coq::formula::exact;
use crate::coq::linear::solve;
use crate::coq::march::STRAY;
use crate::coq::panel::Panel;

const MOST_ELEMENTS: usize = 400;
/// The shares of the margin that go to the aim, and to each side's slack.
const SHARES: [f64; 3] = [0.35, 0.15, 0.15];
/// The largest aim, as a share of the terms of the equation.
const LARGEST_AIM: f64 = 1e-6;

/// What is set at a side's edge.
pub enum Quantity {
    /// h there, less h at this target.
    Fall(Rational),
    OutwardSlope,
    /// r h + L.
    Annuity,
}

/// A floor stays a little below the value, and a ceiling a little above it.
pub struct Equation {
    pub quantity: Quantity,
    pub value: f64,
    /// The most that this little may be.
    pub slack: f64,
}

pub struct Mesh<'a> {
    setting: &'a Setting,
    /// 1 for a floor, and -1 for a ceiling.
    sign: f64,
    pub elements: Vec<Element>,
}

/// h and h' at each node, and then L.
pub struct Solution {
    unknowns: Vec<f64>,
    aim: f64,
    /// How much each side's equation is missed by.
    pub slacks: [f64; 2],
}

impl Solution {
    /// The inputs of an element that starts from this node.
    pub fn at(&self, node: usize) -> Inputs {
        let (all, level) = (&self.unknowns, self.unknowns.len() - 1);
        [all[2 * node], all[2 * node + 1], all[level], 1.0, self.aim]
    }
}

impl<'a> Mesh<'a> {
    /// `nodes` rise.
    pub fn new(setting: &'a Setting, sign: f64, nodes: &[Node]) -> Self {
        let element =
            |pair: &[Node]| Element::new(setting, [pair[0].clone(), pair[1].clone()], None);
        Self { setting, sign, elements: nodes.windows(2).map(element).collect() }
    }

    /// The node at the edge of the mesh.
    pub fn edge(&self, side: Side) -> (usize, &Node) {
        let last = self.elements.len() - 1;
        match side {
            Side::Left => (0, &self.elements[0].nodes[0]),
            Side::Right => (last + 1, &self.elements[last].nodes[1]),
        }
    }

    /// A node near the centre, where h is small.
    pub fn central(&self) -> (usize, &Rational) {
        let index = self.element_at(&self.setting.domain.centre);
        (index, &self.elements[index].nodes[0].x)
    }

    /// The element that holds `x`, or the nearest one.
    fn element_at(&self, x: &Rational) -> usize {
        self.elements
            .partition_point(|element| element.nodes[1].x < *x)
            .min(self.elements.len() - 1)
    }

    fn start_of(&self, index: usize) -> usize {
        index + self.elements[index].start as usize
    }

    /// The column of L. Four more follow it: for 1, for the aim, and for the two slacks.
    fn level_column(&self) -> usize {
        2 * self.elements.len() + 2
    }

    fn row(&self, entries: &[(usize, f64)]) -> Vec<f64> {
        let mut row = vec![0.0; self.level_column() + 5];
        entries.iter().for_each(|(column, entry)| row[*column] += entry);
        row
    }

    /// The entries for a quantity with these `factors` on the inputs of an element.
    fn entries(&self, index: usize, factors: Inputs) -> Vec<(usize, f64)> {
        let (node, level) = (self.start_of(index), self.level_column());
        [2 * node, 2 * node + 1, level, level + 1, level + 2].into_iter().zip(factors).collect()
    }

    /// The entries for h at the nearest level of the mesh.
    fn value_at(&self, x: &Rational) -> Vec<(usize, f64)> {
        let index = self.element_at(x);
        let element = &self.elements[index];
        self.entries(index, element.factors(element.place(x).clamp(-1.0, 1.0))[VALUE])
    }

    /// Each row is a quantity that must vanish.
    fn rows(&self, equations: &[Equation; 2]) -> Vec<Vec<f64>> {
        let (level, mut rows) = (self.level_column(), Vec::new());
        for (index, element) in self.elements.iter().enumerate() {
            let end = element.start.opposite();
            for (which, factors) in element.factors(end.direction().into()).into_iter().enumerate()
            {
                let reached = (2 * (index + end as usize) + which, -1.0);
                rows.push(self.row(&[self.entries(index, factors), vec![reached]].concat()));
            }
        }
        for (side, equation) in Side::BOTH.into_iter().zip(equations) {
            let node = 2 * self.edge(side).0;
            let mut entries = match &equation.quantity {
                Quantity::Fall(target) => {
                    let target = self.value_at(target).into_iter();
                    target.map(|(column, entry)| (column, -entry)).chain([(node, 1.0)]).collect()
                }
                Quantity::OutwardSlope => vec![(node + SLOPE, side.direction().into())],
                Quantity::Annuity => vec![(node, self.setting.rate), (level, 1.0)],
            };
            entries.extend([(level + 1, -equation.value), (level + 3 + side as usize, self.sign)]);
            rows.push(self.row(&entries));
        }
        rows.push(self.row(&self.value_at(&self.setting.domain.centre)));
        rows
    }

    /// The solution whose aim and slacks each cost their share of the margin.
    fn solution(&self, equations: &[Equation; 2]) -> Solution {
        let (setting, level) = (self.setting, self.level_column());
        let responses = solve(self.rows(equations));
        let cost = match &setting.start {
            Some(start) => [self.value_at(start), vec![(level, setting.rate.recip())]].concat(),
            None => vec![(level, 1.0)],
        };
        let effect = |side: usize| -> f64 {
            let identity = |column| if column == level + 1 + side { 1.0 } else { 0.0 };
            let response =
                |column: usize| responses.get(column).map_or(identity(column), |row| -row[side]);
            cost.iter().map(|(column, factor)| factor * response(*column)).sum()
        };
        let largest = [LARGEST_AIM, equations[0].slack, equations[1].slack];
        let [aim, left, right] = std::array::from_fn(|k| {
            (SHARES[k] * setting.margin / effect(k + 1).abs()).min(largest[k])
        });
        let weights = [1.0, self.sign * aim, left, right];
        let unknown = |row: &Vec<f64>| -row.iter().zip(weights).map(|(a, b)| a * b).sum::<f64>();
        Solution {
            unknowns: responses.iter().map(unknown).collect(),
            aim: weights[1],
            slacks: [left, right],
        }
    }

    /// Cuts the elements until each follows its aim.
    pub fn settle(&mut self, equations: &[Equation; 2]) -> Result<Solution, Refusal> {
        let (setting, mut place) = (self.setting, 0);
        for _ in 0..MOST_ELEMENTS {
            let solution = self.solution(equations);
            let inputs: Vec<Inputs> =
                (0..self.elements.len()).map(|k| solution.at(self.start_of(k))).collect();
            let bridges =
                self.elements.iter_mut().zip(&inputs).filter(|(element, _)| element.is_bridge);
            let bent = bridges
                .map(|(bridge, inputs)| bridge.bend(setting, inputs, self.sign))
                .filter(|bent| *bent)
                .count();
            let strays: Vec<f64> = self
                .elements
                .iter()
                .zip(&inputs)
                .map(|(element, inputs)| element.stray(inputs))
                .collect();
            place = (0..strays.len()).max_by(|i, j| strays[*i].total_cmp(&strays[*j])).unwrap_or(0);
            if strays[place] <= STRAY && bent == 0 {
                return Ok(solution);
            }
            if self.elements.len() > MOST_ELEMENTS || setting.deadline.passed() {
                break;
            }
            // A bad element spoils its neighbours, so the worst go first.
            let is_bad = |k: &usize| strays[*k] > STRAY && strays[*k] >= strays[place] / 100.0;
            for index in (0..strays.len()).rev().filter(is_bad) {
                let (cut, [l, r]) =
                    (self.elements[index].cut(), self.elements[index].nodes.clone());
                let halves =
                    [[l, cut.clone()], [cut, r]].map(|nodes| Element::new(setting, nodes, None));
                self.elements.splice(index..=index, halves);
            }
        }
        Err(Refusal::Mesh(format!("{:.3e}", self.elements[place].nodes[0].x.to_f64())))
    }

    /// From left to right.
    pub fn panels(&self, solution: &Solution) -> Vec<Panel> {
        let panel = |(index, element): (usize, &Element)| {
            let edges = [index, index + 1].map(|node| exact(solution.at(node)[SLOPE]));
            element.panel(&solution.at(self.start_of(index)), edges)
        };
        self.elements.iter().enumerate().map(panel).collect()
    }
}

/// The value of the function that is wanted, where it has these inputs.
pub fn height(setting: &Setting, inputs: &Inputs) -> f64 {
    inputs[VALUE] + if setting.rate > 0.0 { inputs[LEVEL] / setting.rate } else { 0.0 }
}
