//! The words for an inventory.

use super::{Condition, Words};

pub const WORDS: Words = Words {
    model: "Inventory model",
    is_the_papers: true,
    money: "cost",
    best_money: "least cost",
    unbounded: "Costs are not bounded below",
    acting: "ordering",
    rule: "(s,S) policy",
    rules: "(s,S) policies",
    rate: "F",
    trigger: "order on falling to",
    target: "order up to",
    barrier: "top the stock up at",
    size: "z - y",
    holding: "c0",
    ordering: "c1",
    diagonal: "c1 on the diagonal y = z",
    density: "2 m(x) S[y, min(x, z)] / T for x > y",
    condition,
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
