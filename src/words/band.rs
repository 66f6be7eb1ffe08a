//! The words for a problem with a discount, with moves both ways or with ruin.

use super::{Clause, Condition, Sweep, Text, Words, harvest, inventory};

pub const COSTS: Words = Words {
    model: "Control model",
    is_the_papers: false,
    acting: "moving",
    rule: "band",
    rules: "bands",
    holding: "the holding cost",
    moves: "moves",
    condition,
    plain,
    clause,
    sweep: SWEEP,
    ..inventory::WORDS
};

pub const REWARDS: Words = Words {
    acting: "moving",
    rule: "band",
    rules: "bands",
    moves: "moves",
    condition,
    plain,
    clause,
    sweep: Sweep {
        headings: &["order at", "order up to", "cut at", "cut down to", "counted from", "reward"],
        ..SWEEP
    },
    ..harvest::WORDS
};

const SWEEP: Sweep = Sweep {
    headings: &["order at", "order up to", "cut at", "cut down to", "counted from", "cost"],
    quantities: &[
        ("up-y", "y↑", "The level at which to move up."),
        ("up-z", "z↑", "The level to move up to."),
        ("down-y", "y↓", "The level at which to move down."),
        ("down-z", "z↓", "The level to move down to."),
        ("start", "Start", "The level from which the total is counted."),
        ("value", "Value", "The least cost, or the greatest reward."),
    ],
    pairs: &[
        [
            "up",
            "Moves up",
            "On falling to the trigger $y$, move up to $z$. At a barrier they are one.",
        ],
        [
            "down",
            "Moves down",
            "On rising to the trigger $y$, move down to $z$. At a barrier they are one.",
        ],
    ],
};

fn condition(condition: Condition) -> Option<&'static str> {
    (condition == Condition::Qvi)
        .then_some("The value function satisfies the quasi-variational inequality")
}

fn plain(_: Condition) -> &'static str {
    "at no level does a move, or waiting, beat this policy"
}

fn clause(clause: Clause, text: Text) -> Text {
    match clause {
        Clause::IsInventory => text.or("this speaks of a long-run average with orders alone"),
        _ => text,
    }
}
