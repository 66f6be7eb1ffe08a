//! Random problems with a discount, with moves both ways, or with an end that stops the process.

use crate::draw::{Draw, short};
use crate::term::Term;

/// What the left end does, if the process gets there.
#[derive(Clone, Copy, PartialEq)]
pub enum Left {
    Unreached,
    Entrance,
    Reflects(f64),
    Holds,
    /// At this cost.
    Stops(f64),
}

/// A move costs `fixed` + `price`(z) - `price`(y).
#[derive(Clone)]
pub struct Tariff {
    pub fixed: f64,
    pub price: Term,
    text: String,
}

/// Every figure is a cost, also where the file speaks of rewards.
#[derive(Clone)]
pub struct Model {
    pub ends: [f64; 2],
    pub left: Left,
    /// Whether the noise dies out at the left end.
    pub is_singular: bool,
    pub drift: Term,
    pub variance: Term,
    pub holding: Term,
    /// Up, and down.
    pub moves: [Option<Tariff>; 2],
    pub restart: Option<f64>,
    pub discount: f64,
    pub start: Option<f64>,
    /// Where things happen, and on what scale.
    pub centre: f64,
    pub unit: f64,
    /// The rate at which a geometric stock grows.
    pub growth: f64,
    pub is_harvest: bool,
}

/// Half of the models have round numbers only, so that things coincide.
struct Dice {
    draw: Draw,
    is_round: bool,
}

impl Dice {
    fn size(&mut self, lo: f64, hi: f64) -> f64 {
        let round = [0.01, 0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 4.0, 10.0];
        let within: Vec<f64> = round.into_iter().filter(|size| (lo..=hi).contains(size)).collect();
        if self.is_round { self.draw.pick(&within) } else { self.draw.size(lo, hi) }
    }

    fn one_in(&mut self, count: u32) -> bool {
        self.draw.kind(count) == 0
    }

    fn signed(&mut self, lo: f64, hi: f64) -> f64 {
        self.size(lo, hi) * self.draw.pick(&[-1.0, -1.0, 0.0, 1.0])
    }
}

/// The process, in the level `x` as counted from the centre in units. Each side's flag says whether
/// the process comes back from there by itself, soon enough for every cost that is drawn.
fn process(dice: &mut Dice, model: &mut Model, x: &Term, kind: u32) -> [bool; 2] {
    let noise = if dice.one_in(8) { dice.size(0.002, 0.05) } else { dice.size(0.1, 4.0) };
    let (rate, one) = (dice.size(0.1, 2.0), Term::from(1.0));
    let returns;
    (model.drift, model.variance, returns) = match kind {
        // On the line.
        0..=3 => {
            let mean = dice.signed(0.1, 2.0);
            let (drift, returns) = match dice.draw.kind(7) {
                0 => (x * -rate, [true; 2]),
                1 => (x.call("tanh") * -rate, [true; 2]),
                2 => (x.below(0.0, false, rate, -dice.size(0.1, 2.0)), [true; 2]),
                3 => (((x.pow(2.0) * -1.0).call("exp") + 1.0) * mean, [mean > 0.0, mean < 0.0]),
                _ => (mean.into(), [mean > 0.0, mean < 0.0]),
            };
            let variance = match dice.draw.kind(6) {
                0 => (&one / (x.pow(2.0) + 1.0) + 1.0) * noise,
                1 => x.below(1.0, true, noise, 2.0 * noise),
                _ => noise.into(),
            };
            (drift, variance, returns)
        }
        // Brownian motion beside one wall, or between two.
        4..=6 => {
            let mean = dice.signed(0.1, 2.0);
            model.ends[0] = model.centre;
            if kind == 6 {
                model.ends[1] = model.centre + dice.size(2.0, 10.0) * model.unit;
            }
            model.left = Left::Reflects(if dice.one_in(3) { 0.0 } else { dice.size(0.5, 10.0) });
            (mean.into(), noise.into(), [true, mean < 0.0 || kind == 6])
        }
        _ => {
            (model.ends[0], model.is_singular) = (0.0, true);
            let spread = short(rate * dice.size(0.05, 1.0));
            match kind {
                7 => {
                    model.growth = dice.signed(0.01, 0.5);
                    (x * model.growth, x.pow(2.0) * dice.size(0.01, 0.25), [false; 2])
                }
                8 if dice.one_in(3) => (x * -rate * x.call("log"), x.pow(2.0) * spread, [true; 2]),
                8 => (x * rate * (&one - x), x.pow(2.0) * spread, [model.is_harvest, true]),
                _ if dice.one_in(4) => {
                    model.left = Left::Holds;
                    (x * rate * (&one - x), x * spread, [true; 2])
                }
                _ => {
                    let part = dice.size(0.1, 4.0);
                    model.left = if part <= 2.0 { Left::Entrance } else { Left::Reflects(0.0) };
                    ((&one - x) * rate, x * rate * part, [true; 2])
                }
            }
        }
    };
    returns
}

fn holding(dice: &mut Dice, model: &Model, x: &Term) -> Term {
    let best = if model.ends[0].is_finite() { dice.draw.pick(&[0.0, 1.0, 1.0, 2.0]) } else { 0.0 };
    let (gap, rate) = (x - best, dice.size(0.5, 4.0));
    let is_geometric = model.is_singular && model.left == Left::Unreached;
    // In the long run a stock that may dwindle for ever has no band, unless that is dear.
    match if is_geometric && model.discount == 0.0 { 0 } else { dice.draw.kind(8) } {
        0 | 1 if is_geometric => {
            x * rate + x.pow(-dice.draw.pick(&[0.5, 1.0, 1.5])) * dice.size(0.1, 2.0)
        }
        0 => gap.call("abs") * rate,
        1 | 2 => (&gap * rate).max(&gap * -dice.size(0.5, 10.0)),
        3 | 4 => gap.pow(2.0) * rate,
        5 => gap.pow(2.0) + gap.call("abs") * rate,
        6 => (gap.call("abs") - 0.5).max(0.0) * rate,
        _ => (gap.pow(2.0) + 1.0).call("sqrt") * rate,
    }
}

fn tariff(dice: &mut Dice, fixed: [f64; 2], price: f64, unit: f64, is_curved: bool) -> Tariff {
    let fixed = if price != 0.0 && dice.one_in(4) { 0.0 } else { dice.size(fixed[0], fixed[1]) };
    let of = |level: &Term| {
        if is_curved { (level / unit).call("sqrt") * price } else { level / unit * price }
    };
    let [x, y, z] = Term::levels();
    Tariff { fixed, price: of(&x), text: (of(&z) - of(&y) + fixed).text }
}

fn stock(dice: &mut Dice, model: &mut Model, x: &Term, returns: [bool; 2]) {
    model.holding = holding(dice, model, x);
    let mut has_moves = dice.draw.pick(&[[true, true], [true, true], [true, false], [false, true]]);
    let is_geometric = model.is_singular && model.left == Left::Unreached;
    for side in 0..2 {
        // Otherwise every policy might have an infinite cost.
        has_moves[side] |= !returns[side] && (model.discount == 0.0 || is_geometric);
    }
    has_moves[1] |= model.discount == 0.0;
    let purchase = if dice.one_in(4) { 0.0 } else { dice.size(0.1, 2.0) };
    let is_curved = model.is_singular && dice.one_in(5);
    // A resale earns less than what it would cost to stay short for ever.
    let resale = match dice.draw.kind(12) {
        0 if has_moves[0] => 2.0 * purchase + 0.25,
        1..=3 if has_moves[0] && model.discount * purchase < 0.5 => purchase / 2.0,
        4..=6 => 0.0,
        _ => -dice.size(0.1, 4.0),
    };
    for (side, price) in
        [purchase, resale].into_iter().enumerate().filter(|(side, _)| has_moves[*side])
    {
        model.moves[side] = Some(tariff(dice, [0.05, 10.0], price, model.unit, is_curved));
    }
}

fn harvest(dice: &mut Dice, model: &mut Model, x: &Term, returns: [bool; 2]) {
    let price = dice.size(0.5, 2.0);
    model.moves[1] = Some(tariff(dice, [0.01, 0.5], price, model.unit, false));
    if model.discount == 0.0 || dice.one_in(4) {
        let dearer = short(price * (1.0 + dice.size(0.1, 1.0)));
        model.moves[0] = Some(tariff(dice, [0.01, 2.0], dearer, model.unit, false));
    }
    if model.discount == 0.0 && !(returns[1] && model.is_singular) {
        model.holding = x.pow(2.0) * dice.size(0.05, 0.5);
    } else if model.is_singular && returns[1] && dice.one_in(4) {
        model.holding = x * -dice.size(0.01, 0.25);
    }
    if model.ends[0].is_infinite() || model.moves[0].is_none() && dice.one_in(4) {
        let part = if model.ends[0].is_infinite() { 0.0 } else { dice.size(0.05, 0.5) };
        model.restart = Some(model.centre + part * model.unit);
    }
}

pub fn draw(seed: u64) -> Model {
    let mut draw = Draw::new(seed);
    let is_round = draw.kind(2) == 0;
    let mut dice = Dice { draw, is_round };
    let (kind, is_harvest) = (dice.draw.kind(10), dice.one_in(3));
    let unit =
        if dice.one_in(4) { dice.draw.pick(&[1.0 / 1024.0, 1.0 / 32.0, 100.0, 1e4]) } else { 1.0 };
    let centre =
        if kind <= 6 && dice.one_in(5) { dice.draw.pick(&[-3.0, 5.0, 100.0]) * unit } else { 0.0 };
    let discount = match dice.draw.kind(8) {
        0 | 1 if kind != 7 || !is_harvest => 0.0,
        2 => dice.draw.pick(&[1e-3, 1e-4, 1e-6]),
        _ => dice.size(0.01, 0.5),
    };
    let mut model = Model {
        ends: [f64::NEG_INFINITY, f64::INFINITY],
        left: Left::Unreached,
        is_singular: false,
        drift: Term::default(),
        variance: Term::default(),
        holding: Term::default(),
        moves: [None, None],
        restart: None,
        discount,
        start: None,
        centre,
        unit,
        growth: 0.0,
        is_harvest,
    };
    let [x, ..] = Term::levels();
    let x = if (centre, unit) == (0.0, 1.0) { x } else { (x - centre) / unit };
    let returns = process(&mut dice, &mut model, &x, kind);
    if unit != 1.0 {
        (model.drift, model.variance) = (&model.drift * unit, &model.variance * unit * unit);
    }
    let add_costs = if is_harvest { harvest } else { stock };
    add_costs(&mut dice, &mut model, &x, returns);
    if matches!(model.left, Left::Reflects(_) | Left::Holds) {
        // For a stock ruin is a penalty, and not a cheap way to be rid of the holding cost.
        let penalty = short(dice.size(4.0, 100.0) / discount.max(1e-9));
        let payment = if is_harvest { -dice.draw.pick(&[0.0, 0.0, 0.5]) } else { penalty };
        let can_rescue =
            model.moves[0].as_ref().is_some_and(|up| up.fixed > 0.0 || !model.is_singular);
        model.left = match (dice.draw.kind(4), model.left) {
            (0, _) if can_rescue => Left::Stops(f64::INFINITY),
            (0..=2, _) if discount > 0.0 && (is_harvest || dice.one_in(2)) => Left::Stops(payment),
            // What is harvested was not had for less at the wall.
            (_, Left::Reflects(price)) if is_harvest && !model.is_singular => {
                Left::Reflects(2.5 + price)
            }
            (_, left) => left,
        };
    }
    if discount > 0.0 && !dice.one_in(4) {
        let parts = if model.ends[0].is_finite() { [0.5, 1.0, 1.5] } else { [0.0, 1.0, -5.0] };
        model.start = Some(centre + dice.draw.pick(&parts) * unit);
    }
    model
}

impl Model {
    pub fn file(&self) -> String {
        let quoted = |key: &str, value: &dyn std::fmt::Display| format!("{key} = \"{value}\"\n");
        let as_typed =
            |cost: &str| if self.is_harvest { format!("-({cost})") } else { cost.to_owned() };
        let keys = match self.is_harvest {
            true => ["[harvest]\n", "running", "reward", "salvage"],
            false => ["[costs]\n", "holding", "disposal", "ruin"],
        };
        let mut lines = vec![
            "[process]\n".to_owned(),
            quoted("drift", &self.drift.text),
            quoted("variance", &self.variance.text),
            format!("domain = [\"{}\", \"{}\"]\n", self.ends[0], self.ends[1]),
        ];
        lines.extend(self.start.map(|level| quoted("start", &level)));
        lines.extend(matches!(self.left, Left::Stops(_)).then(|| quoted("left", &"absorbing")));
        lines.extend([keys[0].to_owned(), quoted(keys[1], &as_typed(&self.holding.text))]);
        lines.extend(self.moves[0].as_ref().map(|up| quoted("ordering", &up.text)));
        lines.extend(self.moves[1].as_ref().map(|down| quoted(keys[2], &as_typed(&down.text))));
        lines.extend(self.restart.map(|level| quoted("restart", &level)));
        lines.extend((self.discount > 0.0).then(|| quoted("discount_rate", &self.discount)));
        match self.left {
            Left::Reflects(price) if price > 0.0 => {
                lines.push(quoted("reflection", &format!("{price}/{}", self.unit)))
            }
            Left::Stops(cost) => {
                lines.push(quoted(keys[3], &if self.is_harvest { -cost } else { cost }))
            }
            _ => {}
        }
        lines.concat()
    }
}
