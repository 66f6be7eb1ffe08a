//! The criterion and the result of a problem of impulse and singular control.

use crate::kernel::basis::answer::{BestBand, Move};
use crate::kernel::basis::clause::BandClause;
use crate::model::floats::{constant, values_at};
use crate::report::Report;
use crate::report::findings::{Enclosure, Status};
use crate::report::kinds::Criterion;
use crate::report::tex::letters::{Constant, Letters};
use crate::report::tex::text::{displayed, lies_in, listed, membership};
use crate::statement::{Ast, Band, Ruin, Terms};

pub struct Notation<'a> {
    letters: &'a Letters<'a>,
    band: &'a Band,
    is_reward: bool,
    /// The payment per unit time, and those for a move up and for one down.
    running: String,
    moves: [String; 2],
    /// The value of a policy, and the best value.
    total: String,
    value: String,
    /// r, if there is a discount.
    rate: Option<Constant>,
}

impl<'a> Notation<'a> {
    pub fn new(letters: &'a Letters<'a>, band: &'a Band) -> Self {
        let (is_reward, values) =
            (band.terms == Terms::Rewards, values_at(letters.model.statement(), 0.5));
        let rate = band.discount_rate.as_ref().filter(|rate| constant(rate, &values) != 0.0);
        let (running, down) = match is_reward {
            true => (letters.free(&["f", "u"]), letters.free(&["R", r"\Pi"])),
            false => ("c_0".to_owned(), "c_{-}".to_owned()),
        };
        Self {
            letters,
            band,
            is_reward,
            running,
            moves: ["c_{+}".to_owned(), down],
            total: letters.free(&["J", r"\Phi"]),
            value: if rate.is_some() {
                letters.free(&["V", "v"])
            } else {
                letters.free(&[r"\lambda", r"\gamma"])
            },
            rate: rate.map(|rate| letters.constant(rate, &["r", r"\beta"])),
        }
    }

    /// The word for costs, or that for rewards.
    fn say(&self, cost: &'static str, reward: &'static str) -> &'static str {
        if self.is_reward { reward } else { cost }
    }

    pub fn criterion(&self, report: &Report) -> Criterion {
        let Self { letters, band, running, moves: [up, down], total, value, .. } = self;
        let (time, level, horizon) = (&letters.time, letters.level(), &letters.horizon);
        let (verb, money, paid) =
            (self.say("costs", "earns"), self.say("cost", "reward"), self.say("+", "-"));
        let discount = |at: &str| {
            self.rate.as_ref().map_or(String::new(), |Constant(rate, _)| {
                format!(r"\mathrm{{e}}^{{-{rate}\,{at}}}\,")
            })
        };
        let (now, ruin) = (discount(time), letters.free(&[r"\zeta", r"\theta"]));
        let stops = matches!(band.ruin, Some(Ruin::Finite(_)));
        let until = if stops { format!(r"{horizon} \wedge {ruin}") } else { horizon.clone() };
        let (mut sentences, mut definitions, mut terms, mut legend) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        if let Some(rate) = &band.running {
            sentences.push(format!("the level $x$ {verb} ${running}(x)$ per unit time"));
            definitions.push(letters.formula(&format!("{running}(x) = "), rate, ""));
            terms.push(format!(r"+ \int_0^{{{until}}} {now}{running}({level})\,d {time}"));
        }
        for (formula, way, verb, symbol, sign, set) in
            [(&band.up, "up", "costs", up, paid, "U"), (&band.down, "down", verb, down, "+", "D")]
        {
            let Some(formula) = formula else { continue };
            sentences.push(format!("a move from $y$ {way} to $z$ {verb} ${symbol}(y,z)$"));
            definitions.push(letters.formula(&format!("{symbol}(y,z) = "), formula, ""));
            let set = format!(r"\mathcal{{{set}}}_{{{horizon}}}");
            terms.push(format!(
                r"{sign} \sum_{{{time} \in {set}}} {now}{symbol}(X_{{{time}-}}, {level})"
            ));
            legend.push(format!("${set}$ holds the times of its moves {way} until ${until}$"));
        }
        if let Some(price) = &band.reflection {
            let (Constant(unit, definition), added) =
                (letters.constant(price, &[r"\kappa", "c_{2}"]), letters.free(&["L", "M"]));
            sentences
                .push(format!("each unit that reflection at the left end adds costs ${unit}$"));
            definitions.extend(definition);
            terms.push(format!(r"{paid} {unit} \int_0^{{{until}}} {now}d{added}_{{{time}}}"));
            legend.push(format!("${added}$ is all that reflection has added"));
        }
        if let Some(Ruin::Finite(payment)) = &band.ruin {
            if *payment != Ast::from(0) {
                let Constant(amount, definition) = letters.constant(payment, &["P", r"\varpi"]);
                sentences.push(format!("ruin {verb} ${amount}$"));
                definitions.extend(definition);
                terms.push(format!(
                    r"+ {amount}\,{}\mathbf{{1}}_{{\{{{ruin} \le {horizon}\}}}}",
                    discount(&ruin)
                ));
            }
            legend.push(format!("${ruin}$ is the time of ruin"));
        }
        definitions.extend(self.rate.as_ref().and_then(|rate| rate.1.clone()));

        let policy = letters.free(&[r"\pi", r"\nu"]);
        let mut text = format!(
            "A policy ${policy}$ moves the stock{} at stopping times, finitely often in a finite time.\n",
            match [&band.up, &band.down] {
                [Some(_), Some(_)] => "",
                [Some(_), None] => " up",
                [None, _] => " down",
            }
        );
        if let Some(level) = &band.restart {
            text += format!("Every move down ends at {}.\n", letters.formula("z = ", level, ""))
                .as_str();
        }
        // Where jumps are proved best, pushes would add nothing to the statement.
        let jumps =
            |best: &BestBand<_>| best.up.iter().chain(&best.down).all(|side| !side.is_barrier);
        if report.model.is_family() || !report.facts.best_band().is_some_and(jumps) {
            text += "Where a move has no fixed cost, it may also push continuously at the marginal price, and the sum for such moves includes that.\n";
        }
        if band.ruin == Some(Ruin::Forbidden) {
            text += "It must prevent ruin.\n";
        }
        // Two terms fit on a line.
        let lines: Vec<String> = terms.chunks(2).map(|terms| terms.join(" ")).collect();
        let sum = lines.join(" \\\\\n  &\\qquad ");
        let (limit, best) = (self.say("limsup", "liminf"), self.say("inf", "sup"));
        let (kind, of, mean, optimum) = match self.rate {
            Some(_) => (
                format!("Its discounted {money} from $X_{{0-}} = x$ is"),
                format!("{total}(x, {policy})"),
                r"\mathrm{E}_x".to_owned(),
                format!("The value function is ${value}(x)"),
            ),
            None => (
                format!("Its long-run average {money} is"),
                format!("{total}({policy})"),
                format!(r"\frac{{1}}{{{horizon}}}\,\mathrm{{E}}"),
                format!("The {} {money} is ${value}", self.say("least", "greatest")),
            ),
        };
        text += format!(
            "{kind}\n\\begin{{align*}}\n{of} &= \\{limit}_{{{horizon} \\to \\infty}} {mean}\\biggl[ {} \\biggr],\n\\end{{align*}}\n\
             where {}.\nIt is admissible if its {} alone have a finite such mean.\n\
             {optimum} = \\{best}_{{{policy}}} {of}$, over the admissible policies.\n",
            sum.trim_start_matches("+ "),
            listed(&legend, "and"),
            self.say("positive costs", "losses"),
        ).as_str();
        let payments = format!("Suppose that {}", listed(&sentences, "and"));
        Criterion { payments, definitions, comparison: text }
    }

    /// What a band does, and the enclosures of its levels.
    fn rule(BestBand { up, down, .. }: &BestBand<Enclosure>) -> (Vec<String>, Vec<String>) {
        let (mut clauses, mut lines) = (Vec::new(), Vec::new());
        for (side, sign, way, beyond) in [(up, '+', "up", "below"), (down, '-', "down", "above")] {
            let Some(Move { y, z, is_barrier }) = side else { continue };
            let [trigger, target] = ['y', 'z'].map(|level| format!("{level}_{{{sign}}}"));
            lines.push(membership(&trigger, y));
            if *is_barrier {
                clauses.push(format!("pushes the stock {way} just enough to keep it from going {beyond} the barrier ${trigger}$"));
            } else {
                clauses.push(format!(
                    "moves the stock {way} to ${target}$ whenever it is at or {beyond} ${trigger}$"
                ));
                lines.push(membership(&target, z));
            }
        }
        (clauses, lines)
    }

    /// The best policy and its value, if that is proved.
    pub fn optimum(&self, report: &Report) -> Option<String> {
        let (all, value) = (report.findings.all_policies.as_ref()?, &self.value);
        let (amount, best) = (all.value()?, report.facts.best_band());
        let start = best.and_then(|best| best.start.as_ref());
        let (symbol, at_start) = match (&self.rate, &self.band.start, start) {
            (None, ..) => (value.clone(), None),
            (_, Some(level), _) => {
                (format!("{value}(x_0)"), Some(self.letters.formula("x_0 = ", level, "")))
            }
            (_, None, Some(level)) => (format!("{value}(x_0)"), Some(membership("x_0", level))),
            (_, None, None) => {
                return Some(format!(
                    "At some level, which the certificate gives, ${value}$ {}.",
                    lies_in(amount)
                ));
            }
        };
        let figure = membership(&symbol, amount)
            + at_start.map(|at| format!(r"\quad for {at}")).unwrap_or_default().as_str();
        let (Some(best), Some(_)) = (best, all.best) else {
            let approached =
                all.verdict.clause == BandClause::LimitIsLeast.into() && !report.model.is_family();
            let rest = if approached {
                "It is approached by bands whose target tends to an end of the domain."
            } else {
                ""
            };
            return Some(format!("The optimal value satisfies{}{rest}", displayed(&[figure], ".")));
        };
        let scope = match self.rate {
            Some(_) if report.is_proved(crate::report::Condition::Qvi) => {
                ", from every initial level"
            }
            Some(_) => ", from the initial level $x_0$",
            None => "",
        };
        let (clauses, mut lines) = Self::rule(best);
        lines.push(figure);
        let lines = displayed(&lines, ".");
        if clauses.is_empty() {
            return Some(format!("Never moving the stock is optimal{scope}, and{lines}"));
        }
        let sides = || best.up.iter().chain(&best.down);
        let may_coincide = sides().any(|side| {
            !side.is_barrier && side.y.lo() <= side.z.hi() && side.z.lo() <= side.y.hi()
        });
        Some(format!(
            "There is a band that is optimal{scope}. It {}, and otherwise waits. Here{lines}{}",
            clauses.join(", "),
            if may_coincide {
                "Where a trigger and its target coincide, they are a barrier."
            } else {
                ""
            }
        ))
    }

    /// That the best band's own value function satisfies the QVI, or that it does not.
    pub fn qvi(&self, status: Status) -> Option<String> {
        let Self { letters, band, running, moves: [up, down], value, .. } = self;
        let verb = match status {
            Status::Proved => "satisfies",
            Status::Refuted => "does not satisfy",
            Status::Undecided | Status::NotApplicable => return None,
        };
        let function = match (&self.rate, status) {
            (Some(_), Status::Proved) => value.clone(),
            _ => letters.free(&["h", "w"]),
        };
        let (at_least, at_most) = (self.say(r"\ge", r"\le"), self.say(r"\le", r"\ge"));
        let load = band.running.as_ref().map(|_| format!(" + {running}(x)")).unwrap_or_default();
        let (subject, first) = match &self.rate {
            Some(Constant(rate, _)) => (
                if status == Status::Proved {
                    "The value function"
                } else {
                    "That policy's own value function"
                },
                format!(r"\mathcal{{A}}{function}(x) - {rate}\,{function}(x){load} {at_least} 0"),
            ),
            None => (
                "That policy's relative value function",
                format!(r"\mathcal{{A}}{function}(x){load} {at_least} {value}"),
            ),
        };
        let mut lines = vec![format!(r"${first}$\quad for almost every $x$")];
        let paid = self.say("+", "-");
        lines.extend(band.up.as_ref().map(|_| {
            format!(
                r"${function}(y) {at_most} {function}(z) {paid} {up}(y,z)$\quad for each move up"
            )
        }));
        lines.extend(band.down.as_ref().map(|_| {
            format!(
                r"${function}(y) {at_most} {function}(z) + {down}(y,z)$\quad for each move down"
            )
        }));
        let rest = match status {
            Status::Proved => {
                "Equality holds in the first line where that policy waits, and in the others for its moves."
            }
            _ => {
                "The failure may lie in the corresponding comparison at an end that the stock can reach."
            }
        };
        Some(format!(
            "{subject} ${function}$ {verb} the quasi-variational inequalities{}where $\\mathcal{{A}}$ is the generator of $X$.\n{rest}",
            displayed(&lines, ",")
        ))
    }
}
