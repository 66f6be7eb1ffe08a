//! A band as the search holds it: its shape, and its levels as plain floats.

use crate::expr::Side;
use crate::number::Float;

/// Where a level is.
#[derive(Clone, Debug, PartialEq)]
pub enum Mark<F> {
    /// At the end of the domain.
    End(Side),
    /// At `restart`, which is about here.
    Fixed(F),
    Free(F),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Rule<F> {
    Wait,
    Jump { trigger: Mark<F>, target: Mark<F> },
    Push(Mark<F>),
}

impl<F: Float> Mark<F> {
    pub fn inside(&self) -> Option<&F> {
        match self {
            Self::End(_) => None,
            Self::Fixed(level) | Self::Free(level) => Some(level),
        }
    }

    fn convert<G: Float>(&self) -> Mark<G> {
        let converted = |level: &F| level.with_mpfr(|level| G::from_mpfr(level, false));
        match self {
            Self::End(side) => Mark::End(*side),
            Self::Fixed(level) => Mark::Fixed(converted(level)),
            Self::Free(level) => Mark::Free(converted(level)),
        }
    }
}

impl<F: Float> Rule<F> {
    pub fn marks(&self) -> Vec<&Mark<F>> {
        match self {
            Self::Wait => Vec::new(),
            Self::Jump { trigger, target } => vec![trigger, target],
            Self::Push(barrier) => vec![barrier],
        }
    }

    /// The trigger, if it lies inside the domain.
    pub fn trigger(&self) -> Option<&F> {
        self.marks().first()?.inside()
    }

    pub fn trigger_mut(&mut self) -> Option<&mut Mark<F>> {
        match self {
            Self::Wait => None,
            Self::Jump { trigger, .. } | Self::Push(trigger) => Some(trigger),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Plan<F> {
    pub rules: [Rule<F>; 2],
    /// The least and the greatest level of interest. On a side where the band waits near an end that
    /// is never reached, the core goes this far.
    pub reach: [f64; 2],
}

impl<F: Float> Plan<F> {
    pub fn rule(&self, side: Side) -> &Rule<F> {
        &self.rules[side as usize]
    }

    /// Its levels inside the domain.
    pub fn levels(&self) -> impl Iterator<Item = &F> {
        self.rules.iter().flat_map(Rule::marks).filter_map(Mark::inside)
    }

    /// Whether each side has a trigger inside the domain.
    pub fn triggered(&self) -> [bool; 2] {
        self.rules.each_ref().map(|rule| rule.trigger().is_some())
    }

    pub fn width(&self) -> f64 {
        self.reach[1] - self.reach[0]
    }

    pub fn convert<G: Float>(&self) -> Plan<G> {
        let rules = self.rules.each_ref().map(|rule| match rule {
            Rule::Wait => Rule::Wait,
            Rule::Jump { trigger, target } => {
                Rule::Jump { trigger: trigger.convert(), target: target.convert() }
            }
            Rule::Push(barrier) => Rule::Push(barrier.convert()),
        });
        Plan { rules, reach: self.reach }
    }
}

/// 1 on the right, and -1 on the left.
pub fn outward(side: Side) -> f64 {
    f64::from(side.direction())
}
