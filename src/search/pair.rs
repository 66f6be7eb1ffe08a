//! A pair of levels in plain floats, and the formulas by which its order is priced.

use std::rc::Rc;

use super::{LEFT, RIGHT};
use crate::expr::{Expr, Side, Tape};
use crate::kernel::analysis::mesh::Number;
use crate::kernel::control::optimum::setting::Setting;
use crate::kernel::control::segment::Segment;
use crate::kernel::control::split::partial;
use crate::kernel::control::tariff::Face;
use crate::number::{Float, Interval};

/// The most breaks that are looked at while a mesh grows.
const WATCHED: usize = 8;

/// E, the part of the ordering cost that Q' leaves out, in plain floats: for the whole cost, or on
/// one face of a tariff.
#[derive(Debug)]
pub struct Remainder<F>(Tape<F>);

/// The formulas on a [`Remainder`]'s tape, in order.
#[derive(Clone, Copy)]
pub enum Part {
    Value,
    SlopeInY,
    SlopeInZ,
    /// P - Q at z.
    Uncoupled,
    /// 1 where the order is forbidden, and 0 elsewhere.
    Forbidden,
}

impl<F: Float> Remainder<F> {
    pub fn new(setting: &Setting, coupled: &Expr, forbidden: &Expr) -> Rc<Self> {
        let value = setting.remainder(coupled);
        let [by_y, by_z] = Side::BOTH.map(|side| partial(&value, side).as_guess().clone());
        let formulas = [value, by_y, by_z, setting.remainder(&Expr::int(0)), forbidden.clone()];
        Rc::new(Self(Tape::new(&formulas, &setting.context.ranges)))
    }

    pub fn at(&self, part: Part, y: &F, z: &F) -> F {
        let variables =
            [F::zero(), y.clone(), z.clone(), z.sub(y)].map(|value| Interval::point(&value));
        self.0.value_on(part as usize, &variables).map_or(F::of(f64::NAN), |value| value.mid())
    }

    /// E, or NaN for an order that may be forbidden.
    pub fn cost(&self, y: &F, z: &F) -> F {
        let is_allowed = self.at(Part::Forbidden, y, z).is_zero();
        if is_allowed { self.at(Part::Value, y, z) } else { F::of(f64::NAN) }
    }
}

/// A pair and its cost. A level on the mesh's edge may stand for the end beyond it.
#[derive(Clone, Debug)]
pub struct Pair<F> {
    pub levels: [F; 2],
    pub ends: [bool; 2],
    pub cost: F,
    /// The formula by which it is priced.
    pub remainder: Rc<Remainder<F>>,
}

impl<F: Float> Pair<F> {
    pub fn y(&self) -> &F {
        &self.levels[LEFT]
    }

    pub fn z(&self) -> &F {
        &self.levels[RIGHT]
    }

    pub fn size(&self) -> F {
        self.z().sub(self.y())
    }

    pub fn roughly(&self) -> [f64; 2] {
        self.levels.each_ref().map(F::approx)
    }

    /// The levels as a witness names them.
    pub fn trial(&self) -> [Option<Number>; 2] {
        [LEFT, RIGHT].map(|side| (!self.ends[side]).then(|| Number::of(&self.levels[side])))
    }
}

pub fn cheaper<F: Float>(a: Pair<F>, b: Pair<F>) -> Pair<F> {
    if b.cost < a.cost { b } else { a }
}

/// The orders of one size.
pub struct Break<F> {
    pub size: F,
    pub remainder: Rc<Remainder<F>>,
}

pub fn remainder<F: Float>(setting: &Setting, face: &Face) -> Rc<Remainder<F>> {
    Remainder::new(setting, &face.coupled, &Expr::int(0))
}

pub fn breaks<F: Float>(setting: &Setting, faces: &[Face]) -> impl Iterator<Item = Break<F>> {
    faces.iter().filter_map(|face| match &face.sizes {
        Some(Segment::Break(size)) => Some(Break {
            size: setting.context.ranges.enclose::<F>(size)?.mid(),
            remainder: remainder(setting, face),
        }),
        _ => None,
    })
}

/// The smallest sizes on which an order may be placed exactly.
pub fn first_breaks<F: Float>(setting: &Setting) -> Vec<Break<F>> {
    let brackets = setting.tariff().into_iter().flat_map(|tariff| &tariff.brackets);
    let faces: Vec<Face> = brackets.filter_map(|bracket| bracket.attained_face()).collect();
    breaks(setting, &faces).take(WATCHED).collect()
}
