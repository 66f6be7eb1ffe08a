//! The least cost of all policies, against two truths that know nothing of (s,S) policies: a
//! discretised control problem solved by policy iteration, and simulated policies of other shapes.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use serde_json::Value;
use stockproof::{Options, certify};

use crate::draw::Drawn;
use crate::term::Term;

/// A model on a grid of levels that reflects at both its edges.
struct Chain<'a> {
    model: &'a Drawn,
    levels: Vec<f64>,
}

/// Solves a square system whose rows end with their right-hand sides.
fn solve(mut rows: Vec<Vec<f64>>) -> Vec<f64> {
    let count = rows.len();
    for column in 0..count {
        let size = |row: &usize| rows[*row][column].abs();
        let largest = (column..count).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap();
        rows.swap(column, largest);
        let pivot = rows[column].clone();
        for row in rows[column + 1..].iter_mut().filter(|row| row[column] != 0.0) {
            let factor = row[column] / pivot[column];
            row[column..]
                .iter_mut()
                .zip(&pivot[column..])
                .for_each(|(own, by)| *own -= factor * by);
        }
    }
    let mut solution = vec![0.0; count];
    for (index, row) in rows.iter().enumerate().rev() {
        let known: f64 = (index + 1..count).map(|column| row[column] * solution[column]).sum();
        solution[index] = (row[count] - known) / row[index];
    }
    solution
}

impl Chain<'_> {
    /// The rates down and up, and the cost per unit time, of waiting at a node.
    fn waiting(&self, node: usize) -> [f64; 3] {
        let (x, h) = (self.levels[node], self.levels[1] - self.levels[0]);
        let (drift, variance) = (self.model.drift.at(x, 0.0), self.model.variance.at(x, 0.0));
        let [down, up] = [-1.0, 1.0].map(|side| (variance / h + side * drift) / (2.0 * h));
        let holding = self.model.holding.at(x, 0.0);
        match node {
            0 => [0.0, down + up, holding + 2.0 * down * h * self.model.reflection],
            _ if node + 1 == self.levels.len() => [down + up, 0.0, holding],
            _ => [down, up, holding],
        }
    }

    fn order(&self, from: usize, to: usize) -> f64 {
        self.model.ordering.at(self.levels[from], self.levels[to])
    }

    /// The relative values of a policy, and then its cost. A node waits, or orders up to another.
    fn values(&self, policy: &[Option<usize>]) -> Vec<f64> {
        let count = policy.len();
        let mut rows = vec![vec![0.0; count + 2]; count + 1];
        for (node, (row, action)) in rows.iter_mut().zip(policy).enumerate() {
            if let Some(target) = action {
                (row[node], row[*target], row[count + 1]) = (1.0, -1.0, self.order(node, *target));
            } else {
                let [down, up, cost] = self.waiting(node);
                row[node.saturating_sub(1)] -= down;
                row[(node + 1).min(count - 1)] -= up;
                (row[node], row[count], row[count + 1]) = (row[node] + down + up, 1.0, cost);
            }
        }
        rows[count][count / 2] = 1.0;
        solve(rows)
    }

    /// The least long-run cost of any rule, by policy iteration from never ordering.
    fn least_cost(&self) -> f64 {
        let count = self.levels.len();
        let mut policy = vec![None; count];
        for _ in 0..count {
            let values = self.values(&policy);
            let value = |node: usize, action: Option<usize>| match action {
                Some(target) => self.order(node, target) + values[target],
                None => {
                    let [down, up, cost] = self.waiting(node);
                    let [below, above] = [node.saturating_sub(1), (node + 1).min(count - 1)];
                    (cost - values[count] + down * values[below] + up * values[above]) / (down + up)
                }
            };
            let improved = |node: usize| {
                let actions = (node + 1..count).map(Some).chain([None]);
                actions.fold(policy[node], |best, own| {
                    if value(node, own) < value(node, best) - 1e-7 { own } else { best }
                })
            };
            let next: Vec<_> = (0..count).map(improved).collect();
            if next == policy {
                return values[count];
            }
            policy = next;
        }
        panic!("policy iteration did not settle")
    }
}

/// The proved least cost, and which policy attains it.
fn floor(model: &Drawn, ends: &str) -> (f64, String) {
    let text = format!(
        "[process]\ndrift = '{}'\nvariance = '{}'\ndomain = '{ends}'\n\
         [costs]\nholding = '{}'\nordering = '{}'\nreflection = {}",
        model.drift.text,
        model.variance.text,
        model.holding.text,
        model.ordering.text,
        model.reflection
    );
    let report = certify(&text.parse().unwrap(), &Options::new()).unwrap();
    let all = &serde_json::from_str::<Value>(&report.to_json()).unwrap()["all_policies"];
    assert_eq!(all["status"], "proved", "{text}");
    (all["cost"][0].as_str().unwrap().parse().unwrap(), all["best"].as_str().unwrap().to_owned())
}

fn model(drift: impl Into<Term>, holding: Term, ordering: Term) -> Drawn {
    Drawn { drift: drift.into(), variance: 1.0.into(), holding, ordering, ..Drawn::default() }
}

#[test]
fn policy_iteration_finds_the_proved_least_cost() {
    let [x, y, z] = Term::levels();
    let (size, vee) = (&z - &y, || (&x * -4.0).max(&x));
    let wells = (x.pow(2.0)).min((&x + 5.0).pow(2.0) + 1.0);
    let reflected = |price| Drawn { reflection: price, ..model(-1.0, x.clone(), &size + 2.0) };
    let line = "(-inf, inf)";
    for (model, ends, from, best) in [
        (model(-2.0, vee(), &size + 5.0), line, -8.0, "order"),
        (model(-2.0, vee(), size.below(8.0, false, 3.0, 2.5) * &size + 5.0), line, -8.0, "order"),
        (model(-2.0, vee(), (&size / 4.0).call("ceil") * 3.0 + 5.0), line, -8.0, "order"),
        (model(-1.0, vee(), size.call("sqrt") * 2.0 + 1.0), line, -8.0, "order"),
        // The QVI fails here, and yet no policy does better.
        (model(-1.0, wells, 1.0.into()), line, -10.0, "order"),
        (model(&x * -0.25, x.call("abs"), &size * 9.0 + 1.0), line, -8.0, "never_order"),
        (reflected(1.0), "(0, inf)", 0.0, "never_order"),
        (reflected(9.0), "(0, inf)", 0.0, "order"),
    ] {
        let levels = (0..=288).map(|node| from + f64::from(node) / 16.0).collect();
        let (found, (proved, named)) =
            (Chain { model: &model, levels }.least_cost(), floor(&model, ends));
        println!("{} {found} {proved} {named}", model.ordering.text);
        assert!((found / proved - 1.0).abs() < 0.01 && named == best, "{found}, {proved}, {named}");
    }
}

/// The mean cost of a rule over a long path. The rule sees the time and the level.
fn simulated(model: &Drawn, mut rule: impl FnMut(f64, f64, &mut ChaCha8Rng) -> Option<f64>) -> f64 {
    const STEP: f64 = 0.01;
    const STEPS: u32 = 400_000;
    let (mut random, mut x, mut cost) = (ChaCha8Rng::seed_from_u64(7), 0.0, 0.0);
    for index in 0..STEPS {
        if let Some(target) = rule(f64::from(index) * STEP, x, &mut random).filter(|own| *own > x) {
            (cost, x) = (cost + model.ordering.at(x, target), target);
        }
        let noise: f64 = random.sample(StandardNormal);
        cost += model.holding.at(x, 0.0) * STEP;
        x += model.drift.at(x, 0.0) * STEP + (model.variance.at(x, 0.0) * STEP).sqrt() * noise;
    }
    cost / (f64::from(STEPS) * STEP)
}

#[test]
fn simulated_policies_of_other_shapes_stay_above_the_floor() {
    let [x, y, z] = Term::levels();
    let size = &z - &y;
    let model = model(-2.0, (&x * -4.0).max(&x), size.below(8.0, false, 3.0, 2.5) * &size + 5.0);
    let (floor, _) = floor(&model, "(-inf, inf)");
    let mut last_review = 0.0;
    let costs = [
        // Periodic review, random targets, random thresholds, and two orders at once.
        simulated(&model, |time, _, _| {
            (time >= last_review + 4.1).then(|| last_review = time).map(|()| 6.4)
        }),
        simulated(&model, |_, x, random| (x < -1.9).then(|| random.random_range(6.2..7.5))),
        simulated(&model, |_, x, random| {
            (x < -1.2 && random.random_ratio(1, 20)).then_some(x + 8.001)
        }),
        simulated(&model, |_, x, _| (x < -1.8).then_some(x + if x < -1.9 { 8.001 } else { 4.0 })),
    ];
    let least = costs.into_iter().fold(f64::INFINITY, f64::min);
    // The best of them comes close, so a floor that was too high would show.
    assert!(0.995 * floor < least && least < 1.02 * floor, "{costs:?} against {floor}");
}
