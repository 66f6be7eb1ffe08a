//! The words for a harvest.

use super::{Clause, Condition, Derivation, Simulation, Sweep, Text, Words};

pub const WORDS: Words = Words {
    model: "Harvesting model",
    is_the_papers: false,
    money: "reward",
    best_money: "greatest reward",
    bound: "supremum",
    better: "higher",
    unbounded: "The reward is unbounded",
    a_move: "harvest",
    acting: "harvesting",
    moves: "harvests",
    optimiser: "maximiser",
    rule: "harvest rule",
    rules: "rules with two levels",
    rate: "the reward rate",
    trigger: "harvest on rising to",
    target: "cut down to",
    barrier: "skim the stock at",
    cut: "harvest",
    cuts: ["harvests per unit time", "stock harvested per unit time"],
    order_of_levels: "z < y",
    size: "y - z",
    holding: "the running reward",
    ordering: "the reward",
    diagonal: "the reward for y = z",
    density: "2 m(x) S[max(x, z), y] / T for x < y",
    condition,
    plain,
    clause,
    derivation: Derivation {
        integrals: "Mean time to rise, and mean running reward on the way",
        rate: "Long-run reward of harvesting from y down to z",
        first_order: "First-order conditions, for free levels inside the domain",
        value: "The value function G",
        waiting: "With c0 the running reward, this should not exceed F* for x > y*",
    },
    simulation: Simulation {
        policy: "pair of levels",
        end: "right",
        way_to_end: "the running reward on the way to the right end",
        escape: "the stock died out on a path, so the rule has no long-run cycles",
    },
    sweep: Sweep {
        headings: &["harvest at", "cut down to", "harvest size", "reward per unit time"],
        quantities: &[
            ("y", "y*", "The level at which to harvest."),
            ("z", "z*", "The level to cut down to."),
            ("reward", "Reward", "The reward per unit time."),
        ],
        pairs: &[["policy", "Best harvest rule", "Harvest on rising to $y^*$, down to $z^*$."]],
    },
};

fn condition(condition: Condition) -> Option<&'static str> {
    match condition {
        Condition::Minimiser => Some("The reward rate has a best pair of levels"),
        Condition::Unique => Some("The best pair is unique"),
        Condition::Qvi => {
            Some("The value function satisfies the quasi-variational inequality inside the domain")
        }
        _ => None,
    }
}

fn plain(condition: Condition) -> &'static str {
    match condition {
        Condition::Qvi => "inside the domain, neither waiting nor another cut would earn more",
        condition => (super::inventory::WORDS.plain)(condition),
    }
}

#[rustfmt::skip]
fn clause(clause: Clause, text: Text) -> Text {
    match clause {
        Clause::FixedCostPositive => text.claim("the fixed cost of a harvest is positive"),
        Clause::OrderingClosed => text.claim("the reward is defined and continuous at the {end} end, where the stock may be"),
        Clause::ZetaFinite => text.claim("the mean time to regrow is finite")
            .or("the stock can die out, or linger without limit, toward the {end} end, so the mean time to regrow is infinite"),
        Clause::G0Finite => text.claim("the running reward over a cycle is finite")
            .or("the running reward has no finite mean toward the {end} end"),
        Clause::JumpsInSizeAlone => text.claim("the reward jumps only at few and exact sizes and levels"),
        Clause::OrderingHasFloor => text.claim("every harvest costs some fixed amount beyond a price per unit"),
        Clause::PriceIsContinuous => text.claim("the reward is smooth in y toward the {end} end"),
        Clause::SlopesAreEnclosed => text.claim("the mean time and reward of a rise can be enclosed"),
        Clause::PairHasCost => text.claim("the rate can be enclosed at the best pair found"),
        Clause::NothingCheaperBeyond => text.claim("no better policy has a level"),
        Clause::FloorHolds => text.claim("no pair is better than the best one found"),
        Clause::BestEndIsState => text.claim("the {end} end, toward which the rate is greatest, is a finite state at which the reward is defined"),
        Clause::Attained => text.claim("the reward rate attains its maximum[[, with a level at the {end} end itself]]"),
        Clause::AttainedWidely => text.claim("the reward rate attains its maximum[[, with a level at the {end} end itself]]; the enclosures are wider than was asked"),
        Clause::BreakIsAttained => text.or("the rate rises as the size nears a break of the tariff, but the break itself is on the worse side; compare `<` with `<=`. The levels tend to those"),
        Clause::LimitIsKnown => text.claim("the rate has the limit that the witness names"),
        Clause::BeatsLimit => text.or("the rate is below[[ {quote}// its limit]] at every pair, yet tends to that value toward the {end} end"),
        Clause::BeatsNeverOrdering => text.claim("some pair does as well as never harvesting")
            .or("every pair does worse than never harvesting, whose reward is {quote}, yet rarer and rarer harvests approach that"),
        Clause::RareOrdersAreInReach => text.claim("harvesting ever beats never harvesting"),
        Clause::CostBoundedBelow => text.claim("the rate is bounded above")
            .or("the reward is unbounded: its rate tends to infinity"),
        Clause::HasFixedCost => text.claim("a harvest has a fixed cost")
            .or("with no fixed cost, every pair is beaten by a smaller harvest inside it"),
        Clause::GIsFinite => text.claim("the cut down to z* is allowed").or("the cut down to z* is forbidden for a stock"),
        Clause::GIsContinuous => text.claim("the reward for the cut down to z* does not jump")
            .or("the reward for the cut down to z* jumps"),
        Clause::KinksAreConvex => text.claim("waiting does not pay at a kink in the reward")
            .or("waiting would pay at a kink in the reward,"),
        Clause::FirstLine => text.claim("waiting beyond y* earns no more than the best rate")
            .or("waiting would beat harvesting at once for a stock"),
        Clause::SecondLine => text.claim("no other first cut beats going straight to z*")
            .or("another first cut beats going straight to z* for a stock"),
        Clause::Qvi => text.claim("inside the domain, neither waiting beyond y* nor another harvest does better than the value function allows"),
        Clause::QviAtEnd => text.claim("y* is the right end, and inside the domain no harvest does better than the value function allows"),
        Clause::NeverOrderingHasCost => text.claim("never harvesting has a known reward"),
        Clause::FloorExtends => text.hint("the proof needs a bounded price per unit there, and a stock that cannot be ruined"),
        Clause::PayoutIsBounded => text.claim("what one harvest pays is bounded")
            .or("the reward is unbounded: nothing stops ever larger cuts, which pay without limit"),
        Clause::OrderingIsBest => text.claim("no admissible policy earns more than the best pair"),
        Clause::NeverOrderingIsBest => text.claim("no admissible policy earns more than never harvesting"),
        Clause::BarrierIsBest => text.claim("no admissible policy does better than the barrier, which ever smaller harvests approach"),
        Clause::OneOfTwoIsBest => text.claim("no admissible policy does better than both never harvesting and the best (y, z) policies; neither of those was shown the better throughout"),
        Clause::EndsAtRightEnd => text.claim("whatever is harvested, the stock dies out or dwindles, so harvests add nothing to the long-run reward"),
        Clause::LevelsAreInOrder => text.claim("z < y, both in the domain")
            .or("the policy needs z < y, both in the domain"),
        Clause::EndIsState => text.or("the {end} end is not in the state space, so no harvest can start or end there"),
        Clause::OrderIsAllowed => text.claim("this harvest is allowed").or("this harvest is forbidden"),
        Clause::CycleCostIsFinite => text.claim("the running reward is integrable at the end that this policy visits")
            .or("the reward is minus infinity: the running reward falls too fast at the end that this policy visits"),
        _ => text,
    }
}
