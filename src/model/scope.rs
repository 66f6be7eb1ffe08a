//! Words for what a model cannot hold, or holds under another key, and what to say of each.

/// Each word stands for itself, and for any name with it between underscores.
const TOPICS: [(&str, &str); 13] = [
    (
        "discount discounting discounted discountrate interest npv",
        "give a continuous rate as `discount_rate`, under [costs] or [harvest]; for a yearly factor f it is -log(f)",
    ),
    (
        "horizon periods season seasonal seasonality time",
        "a finite horizon, or anything that changes with time, is out of scope: the criterion is \
         a long-run average or a discounted total, over all time",
    ),
    ("initial x0 start", "a discounted cost is counted from `start`, under [process]"),
    (
        "lead leadtime delay lag",
        "orders arrive at once; for a fixed lead time with back-orders, let x be the stock on hand \
         plus on order, and `holding` the mean cost one lead time later, as in docs/problems.md",
    ),
    (
        "yield defect defective",
        "random yield is out of scope; if a fixed share p arrives, pay for (z - y)/p in `ordering`",
    ),
    (
        "jump jumps poisson levy intensity",
        "jumps are out of scope: the stock is a diffusion; demands of size D at rate r are \
         approximated by the drift -r*E[D] and the variance r*E[D^2]",
    ),
    (
        "disposal dispose salvage returns sided twosided downward",
        "the cost of moving down from y to z is `disposal`, under [costs]; what ruin pays is `salvage`, under [harvest]",
    ),
    (
        "backorder backorders backlog shortage stockout penalty",
        "put it in `holding`, for x < 0, as in holding = \"max(-p*x, h*x)\"",
    ),
    ("lost", "start the domain at 0, and give the cost of a lost sale as `reflection` in [costs]"),
    ("fixed setup unit purchase", "put it in `ordering`, as in ordering = \"K + c*(z - y)\""),
    ("capacity", "end the domain there, or let `ordering` be inf for the orders that it forbids"),
    (
        "decay perishable perishability spoilage deterioration",
        "put it in the drift, as in drift = \"-demand - decay*x\"",
    ),
    ("demand", "give it as the drift, with a minus sign, as in drift = \"-2\""),
];

/// What to say of a key or an unused parameter, whose name is in lower case.
pub fn advice(name: &str) -> Option<&'static str> {
    // In `lead_time` and `time_lag`, the other word tells more.
    let mut words: Vec<&str> = name.split('_').collect();
    words.sort_by_key(|word| *word == "time");
    let topic = |word| TOPICS.iter().find(|(all, _)| all.split(' ').any(|known| known == word));
    words.into_iter().find_map(topic).map(|(_, advice)| *advice)
}
