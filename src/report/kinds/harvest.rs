//! The account of a harvest.

use super::{Account, Class, Criterion, Letters, Report};
use crate::statement::{Harvest, Statement};

impl Account for Harvest {
    fn criterion(&self, _: &Report, letters: &Letters) -> Criterion {
        let (reward, running) = (letters.free(&["R", r"\Pi"]), letters.free(&["u", "f"]));
        let mut payments = format!("A harvest from $y$ down to $z$ earns ${reward}(y,z)$");
        let mut definitions = vec![letters.formula(&format!("{reward}(y,z) = "), &self.reward, "")];
        if let Some(rate) = &self.running {
            payments += &format!(", and the level $x$ earns ${running}(x)$ per unit time");
            definitions.push(letters.formula(&format!("{running}(x) = "), rate, ""));
        }
        let restart = self.restart.as_ref().map(|z| letters.formula("z = ", z, ""));
        let running = self.running.as_ref().map(|_| running.as_str());
        let average = letters.average("liminf", running, &reward, "");
        let comparison = format!(
            "{}The reward of a policy is the long-run average{average}where the sum is over the times of its harvests.\n\
             Let $F(y,z)$ be the reward of the rule that cuts the stock down to $z$ whenever it rises to $y$.\n",
            restart.map(|level| format!("Every harvest ends at {level}.\n")).unwrap_or_default()
        );
        Criterion { payments, definitions, comparison }
    }

    fn remark_on_left_end(&self, statement: &Statement, class: Class) -> Option<String> {
        let reflects =
            class == Class::Regular && statement.domain[0].is_some() && !statement.sticky;
        let afterwards = self.running.as_ref().map_or("0", |_| "the running reward at that end");
        reflects.then(|| format!(
            "The stock can reach its left end, and these figures take it to reflect there at no cost. If that end is ruin, \
             every rule that keeps the stock below some level is ruined in the end, and its long-run reward is {afterwards}."
        ))
    }
}
