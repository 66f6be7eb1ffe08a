//! The words for an inventory.

use super::{Condition, Words};

pub const WORDS: Words = Words {
    model: "Inventory model",
    is_the_papers: true,
    money: "cost",
    best_money: "least cost",
    unbounded: "Costs are not bounded below",
    acting: "ordering",
    moves: "orders",
    optimiser: "minimiser",
    rule: "(s,S) policy",
    rules: "(s,S) policies",
    rate: "the long-run cost",
    trigger: "order on falling to",
    target: "order up to",
    barrier: "top the stock up at",
    size: "z - y",
    holding: "the holding cost",
    ordering: "the ordering cost",
    diagonal: "the ordering cost for y = z",
    density: "2 m(x) S[y, min(x, z)] / T for x > y",
    condition,
    plain,
    clause: |_, text| text,
};

fn condition(condition: Condition) -> Option<&'static str> {
    Some(match condition {
        Condition::Diffusion => "Condition 2.1, on the diffusion",
        Condition::Holding => "Condition 2.3(a), on $c_0$",
        Condition::Ordering => "Condition 2.3(b), on $c_1$",
        Condition::Minimiser => "$F$ of (3.15) has a minimiser",
        Condition::Unique => "The minimiser is unique",
        Condition::Monotone => "Condition 3.8, on $AG + c_0$",
        Condition::Qvi => "$G$ and $F^*$ satisfy (3.35) inside the domain",
    })
}

fn plain(condition: Condition) -> &'static str {
    match condition {
        Condition::Diffusion => {
            "the stock is noisy at every level, and tends to fall when left alone"
        }
        Condition::Holding => {
            "very low and very high stocks are dear, yet a fall has a finite mean cost"
        }
        Condition::Ordering => {
            "an order has a fixed cost, and a unit's price depends only on its level"
        }
        Condition::Minimiser => "some pair of levels is best",
        Condition::Unique => "only one pair is best",
        Condition::Monotone => "below y*, waiting gets no cheaper as the stock falls",
        Condition::Qvi => {
            "inside the domain, neither waiting nor another order would cost less (3.35)"
        }
    }
}
