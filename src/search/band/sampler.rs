//! The problem in plain doubles.

use crate::expr::{Expr, Side, Tape};
use crate::kernel::analysis::off_kinks::{OffKinks, tape};
use crate::kernel::band::price::Price;
use crate::kernel::band::setting::{End, Setting, State};
use crate::kernel::basis::context::Context;
use crate::number::Interval;

/// What an end does to a process that waits there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Wall {
    Unreached,
    Entrance,
    /// At this cost per unit.
    Reflects(f64),
    /// At this cost per unit time, which may be infinite.
    Absorbs(f64),
}

/// The model at one level.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub x: f64,
    pub drift: f64,
    pub variance: f64,
    pub holding: f64,
    /// Q and P for the moves away from each side.
    pub prices: [[f64; 2]; 2],
}

impl Sample {
    /// rho.
    pub fn rate(&self) -> f64 {
        -2.0 * self.drift / self.variance
    }
}

pub struct Sampler<'a> {
    /// With each ranged parameter at its middle, and with the whole ranges.
    pub setting: &'a Setting<'a>,
    pub whole: &'a Setting<'a>,
    pub tape: Tape<f64>,
    pub ends: [f64; 2],
    pub walls: [Wall; 2],
    pub discount: f64,
    pub restart: Option<f64>,
    pub start: Option<f64>,
}

/// The middle of an enclosure; not a number if there is none.
pub fn middle(range: Option<Interval<f64>>) -> f64 {
    range.filter(Interval::is_finite).map_or(f64::NAN, |range| range.mid())
}

/// A function of the level, in doubles.
pub fn compiled(setting: &Setting, function: OffKinks) -> impl Fn(f64) -> f64 + use<> {
    let tape = tape::<f64>(&[function], &setting.context.ranges);
    move |x| middle(tape.value(0, &Interval::of(x)))
}

/// Q and P for the moves away from each side.
pub fn prices<'a>(setting: &'a Setting) -> [[&'a Price; 2]; 2] {
    let all = setting.moves.each_ref().map(Option::as_ref);
    all.map(|moves| moves.map_or([&setting.no_price; 2], |it| [&it.leaving, &it.arriving]))
}

/// Does some work with a sampler of a setting, whose guesses have each ranged parameter at its middle.
pub fn with_sampler<T>(whole: &Setting, work: impl FnOnce(&Sampler) -> T) -> T {
    let Context { ranges, options } = whole.context;
    let context = Context { ranges: ranges.centres(), options: options.clone() };
    let centred = (!ranges.is_empty()).then(|| Setting { context: &context, ..whole.clone() });
    work(&Sampler::new(centred.as_ref().unwrap_or(whole), whole))
}

impl<'a> Sampler<'a> {
    fn new(setting: &'a Setting<'a>, whole: &'a Setting<'a>) -> Self {
        let (process, ranges) = (setting.process, &setting.context.ranges);
        let number = |constant: &Expr| middle(ranges.enclose(constant));
        let mut formulas = vec![
            process.drift.value.clone(),
            process.variance.value.clone(),
            setting.holding.clone(),
        ];
        formulas.extend(prices(setting).as_flattened().iter().map(|price| price.formula.clone()));
        let ends = Side::BOTH.map(|side| {
            process.domain.end(side).map_or(f64::INFINITY * f64::from(side.direction()), number)
        });
        let walls = setting.ends.each_ref().map(|end| match end {
            End::Unreached => Wall::Unreached,
            End::Entrance => Wall::Entrance,
            End::Reflects(price) | End::Sticky { price, .. } => Wall::Reflects(number(price)),
            End::Absorbs(rate) => Wall::Absorbs(rate.as_ref().map_or(f64::INFINITY, number)),
        });
        let start = setting.start.as_ref().map(|state| match state {
            State::End(side) => ends[*side as usize],
            State::Inside(level) => number(level),
        });
        let restart =
            setting.moves_from(Side::Right).and_then(|moves| moves.target.as_ref()).map(number);
        let (tape, discount) = (Tape::new(&formulas, ranges), number(&setting.discount));
        Self { setting, whole, tape, ends, walls, discount, restart, start }
    }

    /// `None` where the process or c0 cannot be worked out in doubles.
    pub fn at(&self, x: f64) -> Option<Sample> {
        let all: Vec<f64> = self.tape.values(&[Interval::of(x)]).into_iter().map(middle).collect();
        let prices = [[all[3], all[4]], [all[5], all[6]]];
        let sample = Sample { x, drift: all[0], variance: all[1], holding: all[2], prices };
        let is_sane = all[..3].iter().all(|value| value.abs() < 1e200) && sample.variance > 1e-290;
        (is_sane && self.ends[0] < x && x < self.ends[1]).then_some(sample)
    }

    /// The same for a level that may have been rounded onto an end.
    pub fn near(&self, x: f64) -> Option<Sample> {
        self.at(x.max(self.ends[0].next_up()).min(self.ends[1].next_down()))
    }

    /// An end that is a state, with the coefficients of a sample next to it.
    pub fn at_end(&self, side: Side, near: &Sample) -> Sample {
        let ranges = &self.setting.context.ranges;
        let value = |price: &Price| {
            middle(price.at_ends[side as usize].as_ref().and_then(|value| ranges.enclose(value)))
        };
        let prices = self.setting.moves.each_ref().map(|moves| {
            moves.as_ref().map_or([0.0; 2], |moves| [value(&moves.leaving), value(&moves.arriving)])
        });
        Sample { x: self.ends[side as usize], prices, ..*near }
    }

    pub fn is_state(&self, side: Side) -> bool {
        self.walls[side as usize] != Wall::Unreached
    }

    /// The distance from a level to one end.
    pub fn room(&self, x: f64, side: Side) -> f64 {
        (self.ends[side as usize] - x).abs()
    }
}
