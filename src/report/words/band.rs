//! The words for a problem with a discount, with moves both ways or with ruin.

use super::{Clause, Condition, Text, Words, harvest, inventory};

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
    ..harvest::WORDS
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
