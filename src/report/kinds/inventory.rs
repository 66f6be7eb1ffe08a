//! The account of an inventory.

use super::{Account, Criterion, Letters, Report};
use crate::report::tex::letters::Constant;
use crate::statement::Costs;

impl Account for Costs {
    fn criterion(&self, _: &Report, letters: &Letters) -> Criterion {
        let mut payments = "Holding the level $x$ costs $c_0(x)$ per unit time, and an order from $y$ up to $z$ costs $c_1(y,z)$".to_owned();
        let mut definitions = vec![
            letters.formula("c_0(x) = ", &self.holding, ""),
            letters.formula("c_1(y,z) = ", &self.ordering, ""),
        ];
        let (mut further, mut legend) = (String::new(), String::new());
        if let Some(price) = &self.reflection {
            let Constant(unit, definition) = letters.constant(price, &["c_{2}", r"\kappa"]);
            let total = format!("{}_{{{}}}", letters.free(&["L", "R"]), letters.horizon);
            definitions.extend(definition);
            payments = format!(
                "Each unit that reflection at the left end adds costs ${unit}$.\n{payments}"
            );
            further = format!(r" + {unit}\,{total}");
            legend = format!(" and ${total}$ is all that reflection has added by then");
        }
        let average = letters.average("limsup", Some("c_0"), "c_1", &further);
        let comparison = format!(
            "The cost of a policy is the long-run average{average}where the sum is over the times of its orders{legend}.\n\
             Let $F(y,z)$ be the cost of the $(s,S)$ policy that orders up to $z$ whenever the stock falls to $y$.\n"
        );
        Criterion { payments, definitions, comparison }
    }
}
