//! Models with round numbers, in which levels, breaks, kinks and ends coincide, and limits by level
//! and by size combine. Their truth is F on a lattice that holds every one of those numbers.

use serde_json::Value;

use crate::draw::{Domain, Draw, Drawn};
use crate::oracle::Oracle;
use crate::term::Term;
use crate::truths::{SLACK, require};

/// The lattice's points in one unit, and the distance at which a break is approached.
const FINENESS: f64 = 16.0;
const NUDGE: f64 = 1.0 / 1_048_576.0;

struct Composer {
    draw: Draw,
    domain: Domain,
}

fn unit(domain: Domain) -> f64 {
    if matches!(domain, Domain::Unit | Domain::Negative) { 0.25 } else { 1.0 }
}

impl Composer {
    fn number(&mut self) -> f64 {
        self.draw.pick(&[0.5, 1.0, 1.0, 2.0, 2.0, 4.0])
    }

    /// A level, which may be an end. For a harvest it is one of the stock.
    fn level(&mut self) -> f64 {
        let lowest = if self.domain == Domain::Line { -2.0 } else { 0.0 };
        (lowest + f64::from(self.draw.kind(5))) * unit(self.domain)
    }

    fn size(&mut self) -> f64 {
        f64::from(1 + self.draw.kind(4)) * unit(self.domain)
    }

    /// `then` below a level or on it, and elsewhere `otherwise`; or the same with the level left out.
    fn switch(
        &mut self,
        test: &Term,
        at: f64,
        then: impl Into<Term>,
        otherwise: impl Into<Term>,
    ) -> Term {
        test.below(at, self.draw.kind(2) == 0, then, otherwise)
    }

    fn process(&mut self, x: &Term) -> [Term; 2] {
        let (mu, noise, knot) = (self.number(), self.number(), self.level());
        match (self.draw.kind(8), self.domain) {
            (0..=3, Domain::Negative) => [x * (Term::from(1.0) - x) * mu, x.pow(2.0) * (mu / 2.0)],
            (4..=6, Domain::Negative) => [(Term::from(1.0) - x) * mu, x * (mu / 2.0)],
            (_, Domain::Negative) => [mu.into(), noise.into()],
            (0..=3, _) => [(-mu).into(), noise.into()],
            (4, _) => [x.below(knot, false, -mu, -2.0 * mu), noise.into()],
            (5, _) => [(-mu).into(), x.below(knot, true, noise, 2.0 * noise)],
            (6, _) => [x * -0.5 - mu, noise.into()],
            (_, Domain::HalfLine) => [x * -mu, x.pow(2.0) * noise],
            _ => [(x - knot).max(0.0) * -1.0 - mu, noise.into()],
        }
    }

    fn holding(&mut self, x: &Term) -> Term {
        let (h, b, knot) = (self.number(), 2.0 * self.number(), self.level());
        let off = x - knot;
        match (self.draw.kind(6), self.domain) {
            (0, Domain::Negative) | (_, Domain::Unit | Domain::HalfLine)
                if self.draw.kind(2) == 0 =>
            {
                x * h
            }
            (_, Domain::Negative) => off.pow(2.0) * h,
            (0 | 1, _) => off.pow(2.0) * h,
            (2, _) => off.call("abs") * h,
            (3, _) => x.pow(2.0) * h + x.below(knot, false, b, 0.0),
            _ => (&off * h).max(&off * -b),
        }
    }

    /// What a move of this size costs. It is placed at `from`, and leads to `to`.
    fn tariff(&mut self, size: &Term, from: &Term, to: &Term) -> Term {
        let scale = if self.domain == Domain::Negative { 0.0625 } else { unit(self.domain) };
        let (fixed, q, knot) = (self.number() * scale, self.size(), self.level());
        let price = if self.domain == Domain::Negative {
            -1.0
        } else {
            self.draw.pick(&[0.0, 0.0, 1.0, 2.0])
        };
        let linear = size * price + fixed;
        match self.draw.kind(12) {
            0..=2 => linear,
            3 => linear + self.switch(size, q, 0.0, fixed),
            4 => linear + self.switch(size, q, fixed, 0.0),
            5 => linear + (size / q).call("ceil") * fixed,
            6 => linear + (size - q).max(0.0),
            7 => linear + size.pow(2.0) * 0.5,
            8 => linear + self.switch(to, knot, 0.0, fixed),
            9 => linear + self.switch(from, knot, fixed, 0.0),
            10 => linear + self.switch(size, q, fixed, 0.0) + self.switch(to, knot, 0.0, fixed),
            _ => linear + size.pow(2.0) * 0.5 + (to - knot).max(0.0),
        }
    }

    /// `cost`, or the reward of a harvest, under one limit. One in eight leaves its own bound out.
    fn limited(&mut self, cost: Term, size: &Term, y: &Term, z: &Term) -> Term {
        let (level, q, is_strict) = (self.level(), self.size(), self.draw.kind(8) == 0);
        let never = if self.domain == Domain::Negative { f64::NEG_INFINITY } else { f64::INFINITY };
        let forbidden = || Term::new(never.to_string(), move |_, _| never);
        let at_most = |test: &Term, bound| test.below(bound, !is_strict, &cost, forbidden());
        let at_least = |test: &Term, bound| test.below(bound, is_strict, forbidden(), &cost);
        match (self.draw.kind(9), self.domain) {
            (0..=2, Domain::Negative) => at_least(z, level),
            (3, Domain::Negative) => at_most(y, level + 0.5),
            (0 | 1, _) => at_most(z, level),
            (2 | 3, _) => at_least(y, level),
            (4 | 5, _) => at_least(size, q),
            (6 | 7, _) => at_most(size, q),
            _ => {
                let (text, size) = (
                    format!("if(mod({}, {q}) == 0, {}, {never})", size.text, cost.text),
                    size.clone(),
                );
                Term::new(
                    text,
                    move |y, z| {
                        if size.at(y, z) % q == 0.0 { cost.at(y, z) } else { never }
                    },
                )
            }
        }
    }

    fn model(&mut self) -> (Drawn, String) {
        let ([x, y, z], domain) = (Term::levels(), self.domain);
        let ([drift, variance], holding) = (self.process(&x), self.holding(&x));
        let size = if domain == Domain::Negative { &y - &z } else { &z - &y };
        let mut cost = self.tariff(&size, &y, &z);
        if domain == Domain::Negative {
            cost = cost * -1.0;
        }
        for _ in 0..self.draw.pick(&[0, 1, 1, 1, 2, 2]) {
            cost = self.limited(cost, &size, &y, &z);
        }
        let ends = match domain {
            Domain::Line => "'-inf', 'inf'",
            Domain::Unit => "0, 1",
            Domain::HalfLine | Domain::Negative => "0, 'inf'",
        };
        let mut file = format!(
            "[process]\ndrift = '{}'\nvariance = '{}'\ndomain = [{ends}]\n",
            drift.text, variance.text
        );
        if domain == Domain::Negative {
            file +=
                &format!("[harvest]\nrunning = '-{}'\nreward = '{}'\n", holding.text, cost.text);
            let (drift, variance) = (drift.mirrored(-1.0), variance.mirrored(1.0));
            let (holding, ordering) = (holding.mirrored(1.0), cost.mirrored(-1.0));
            return (
                Drawn { domain, drift, variance, holding, ordering, ..Drawn::default() },
                file,
            );
        }
        file += &format!("[costs]\nholding = '{}'\nordering = '{}'\n", holding.text, cost.text);
        let is_priced =
            domain != Domain::Line && variance.at(0.0, 0.0) > 0.0 && self.draw.kind(2) == 0;
        let reflection = if is_priced { 4.0 * self.number() } else { 0.0 };
        file.extend(is_priced.then(|| format!("reflection = {reflection}\n")));
        (
            Drawn {
                domain,
                drift,
                variance,
                holding,
                ordering: cost,
                reflection,
                ..Drawn::default()
            },
            file,
        )
    }
}

/// The lattice, with each end that is a state.
fn lattice(model: &Drawn) -> Vec<f64> {
    let (from, to) = match model.domain {
        Domain::Line => (-16.0, 8.0),
        Domain::HalfLine => (0.0, 12.0),
        Domain::Unit => (0.0, 1.0),
        Domain::Negative => (-3.0, 0.0),
    };
    let step = unit(model.domain) / FINENESS;
    let levels = (0..=((to - from) / step) as u32).map(|count| from + step * f64::from(count));
    levels
        .filter(|level| model.variance.at(*level, 0.0) > 0.0 || model.drift.at(*level, 0.0) != 0.0)
        .collect()
}

/// The model for a seed, with its model file. Its limits allow some order.
pub fn draw(seed: u64) -> (Drawn, String) {
    use Domain::{HalfLine, Line, Negative, Unit};
    let mut draw = Draw::new(seed);
    let domain = draw.pick(&[Line, Line, Line, HalfLine, HalfLine, HalfLine, Unit, Negative]);
    let mut composer = Composer { draw, domain };
    loop {
        let (model, file) = composer.model();
        let levels = lattice(&model);
        let is_allowed = |y: &f64, z: &f64| y < z && model.ordering.at(*y, *z).is_finite();
        if levels.iter().any(|y| levels.iter().any(|z| is_allowed(y, z))) {
            return (model, file);
        }
    }
}

struct Truth<'a> {
    model: &'a Drawn,
    oracle: &'a Oracle<'a>,
    /// The lowest and the highest state.
    states: [f64; 2],
}

impl Truth<'_> {
    /// The cost and the time of a fall. The oracle's grid stops just short of an end.
    fn fall(&self, y: f64, z: f64) -> Option<[f64; 2]> {
        let levels = self.oracle.levels();
        let [y, z] = [y, z].map(|level| level.clamp(levels[1], levels[levels.len() - 2]));
        self.oracle.fall(y, z).filter(|[_, time]| *time > 0.0)
    }

    /// The least c1 at a pair, or a nudge away from it.
    fn envelope(&self, y: f64, z: f64) -> f64 {
        let moves = [-2.0, -1.0, 0.0, 1.0, 2.0].map(|count| count * NUDGE);
        let pairs = moves.iter().flat_map(|dy| moves.map(|dz| (y + dy, z + dz)));
        let inside = pairs.filter(|(y, z)| self.states[0] <= *y && *z <= self.states[1]);
        inside.map(|(y, z)| self.model.ordering.at(y, z)).fold(f64::INFINITY, f64::min)
    }

    /// The least F on the lattice, and the least limit of F there.
    fn least(&self) -> [f64; 2] {
        let levels = lattice(self.model);
        let steps: Vec<_> = levels.windows(2).map(|both| self.fall(both[0], both[1])).collect();
        let is_round = |value: f64| value % unit(self.model.domain) == 0.0;
        let mut least = [f64::INFINITY; 2];
        for (from, y) in levels.iter().enumerate() {
            let mut totals = [0.0; 2];
            for (step, z) in steps[from..].iter().map_while(|step| *step).zip(&levels[from + 1..]) {
                totals = [totals[0] + step[0], totals[1] + step[1]];
                let cost = |order: f64| (order + totals[0]) / totals[1];
                let own = cost(self.model.ordering.at(*y, *z));
                let may_jump = [*y, *z, z - y].into_iter().any(is_round);
                let limit = if may_jump { cost(self.envelope(*y, *z)) } else { own };
                least = [least[0].min(own), least[1].min(limit)];
            }
        }
        least
    }

    /// F at a pair that was printed in decimals, with what is nearly round made so.
    fn cost(&self, y: f64, z: f64) -> Option<f64> {
        let snapped = |value: f64| {
            Some((value * 4.0).round() / 4.0).filter(|round| (round - value).abs() < 1e-7)
        };
        let short = |value: f64| snapped(value).unwrap_or((value / NUDGE).round() * NUDGE);
        let (y, z) = (short(y), snapped(z - y).map_or(short(z), |size| short(y) + size));
        let [holding, time] = self.fall(y, z)?;
        Some((self.model.ordering.at(y, z) + holding) / time)
    }
}

/// No pair of the lattice beats what the report calls least, and that is what its own pair costs.
/// Where it finds the infimum on the worse side of a break, a limit on the lattice beats every pair.
pub fn examine(
    model: &Drawn,
    oracle: &Oracle,
    pair: Option<[f64; 3]>,
    json: &Value,
) -> Result<(), String> {
    let states = match model.domain {
        Domain::Line => [f64::NEG_INFINITY, f64::INFINITY],
        Domain::HalfLine => [0.0, f64::INFINITY],
        Domain::Unit => [0.0, 1.0],
        Domain::Negative => [f64::NEG_INFINITY, 0.0],
    };
    let truth = Truth { model, oracle, states };
    let [attained, least] = truth.least();
    let slack = SLACK * (1.0 + least.abs());
    let amount = |part: &Value| {
        let number = |key: &str| part[key][0].as_str().map(|text| text.parse::<f64>().unwrap());
        number("cost").or(number("reward").map(|reward| -reward))
    };
    for cost in [amount(&json["optimum"]), amount(&json["all_policies"])].into_iter().flatten() {
        require(least >= cost - slack, || format!("{least} on the lattice beats {cost}"))?;
    }
    if let Some([y, z, cost]) = pair {
        let own = truth.cost(y, z);
        require(own.is_none_or(|own| (own - cost).abs() < slack), || {
            format!("F is {own:?} at the optimum, not {cost}")
        })?;
    }
    let is_at_break = json["verdicts"]["minimiser"]["code"] == "break_is_attained.fails";
    require(!is_at_break || least < attained, || format!("a pair attains {attained}"))?;
    let limit = amount(&json["all_policies"]).filter(|_| is_at_break);
    let is_approached = json["all_policies"]["code"] == "infimum_is_least";
    require(limit.is_none_or(|limit| !is_approached || least < limit + 20.0 * slack), || {
        format!("nothing on the lattice comes near {limit:?}")
    })
}
