//! The words for an inventory.

use super::{Condition, Derivation, Simulation, Sweep, Words};

pub const WORDS: Words = Words {
    model: "Inventory model",
    is_the_papers: true,
    money: "cost",
    best_money: "least cost",
    bound: "infimum",
    better: "lower",
    unbounded: "Costs are not bounded below",
    a_move: "order",
    acting: "ordering",
    moves: "orders",
    optimiser: "minimiser",
    rule: "(s,S) policy",
    rules: "(s,S) policies",
    rate: "the long-run cost",
    trigger: "order on falling to",
    target: "order up to",
    barrier: "top the stock up at",
    cut: "cut",
    cuts: ["cuts per unit time", "stock cut per unit time"],
    order_of_levels: "y < z",
    size: "z - y",
    holding: "the holding cost",
    ordering: "the ordering cost",
    diagonal: "the ordering cost for y = z",
    density: "2 m(x) S[y, min(x, z)] / T for x > y",
    condition,
    plain,
    clause: |_, text| text,
    derivation: Derivation {
        integrals: "Mean time (2.15) and holding cost (2.14)",
        rate: "Long-run cost of ordering from y up to z (3.15)",
        first_order: "First-order conditions (3.17), for levels inside the domain",
        value: "The function G (3.33)",
        waiting: "Condition 3.8: this must not increase for x < y*",
    },
    simulation: Simulation {
        policy: "(s,S) policy",
        end: "left",
        way_to_end: "the holding cost of reaching the left end",
        escape: "a path reached the right end, and the model does not say what follows",
    },
    sweep: Sweep {
        headings: &["order at", "order up to", "order size", "cost per unit time"],
        quantities: &[
            ("y", "y*", "The level at which to order."),
            ("z", "z*", "The level to order up to."),
            ("cost", "F*", "The cost per unit time."),
        ],
        pairs: &[["policy", "Best (s,S) policy", "Order on falling to $y^*$, up to $z^*$."]],
    },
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
