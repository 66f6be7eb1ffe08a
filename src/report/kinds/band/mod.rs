//! The account of a problem with a discount, with moves both ways or with ruin.

mod proposition;

use super::{Account, Class, Criterion, Figure, Letters, Report};
use crate::kernel::basis::answer::{BestBand, Move};
use crate::model::Model;
use crate::report::findings::Enclosure;
use crate::report::layout::rounded;
use crate::statement::{Band, Statement};
pub use proposition::Notation;

/// A level to four digits, or its range where it is only known to fewer.
fn about(level: &Enclosure, scale: f64) -> String {
    let (lo, hi) = (level.lo(), level.hi());
    match () {
        () if lo <= 0.0 && 0.0 <= hi && hi - lo <= 1e-8 * scale => "0".to_owned(),
        () if hi - lo <= 1e-5 * lo.abs() => rounded(level.mid(), 4),
        () => format!("a level in [{}, {}]", level.0, level.1),
    }
}

/// A band in plain words. Each side has whether it is a barrier, and its two levels.
pub fn in_words(model: &Model, [up, down]: [Option<(bool, [String; 2])>; 2]) -> String {
    let up = up.map(|(is_barrier, [y, z])| match is_barrier {
        true => format!("order just enough to stay above {y}"),
        false => format!("on falling to {y}, order up to {z}"),
    });
    let down = down.map(|(is_barrier, [y, z])| match is_barrier {
        true => format!("{} all that rises above {y}", model.words().cut),
        false => format!("on rising to {y}, {} down to {z}", model.words().cut),
    });
    let both = up.into_iter().chain(down).reduce(|up, down| format!("{up}; {down}"));
    both.unwrap_or_else(|| "never move the stock".to_owned())
}

/// For each side, the labels of its moves and of the stock that it moves.
pub fn activity_labels(model: &Model) -> [[&'static str; 2]; 2] {
    [["orders per unit time", "stock ordered per unit time"], model.words().cuts]
}

impl Account for Band {
    fn criterion(&self, report: &Report, letters: &Letters) -> Criterion {
        Notation::new(letters, self).criterion(report)
    }

    fn answer_in_latex(&self, report: &Report, letters: &Letters) -> Option<String> {
        Notation::new(letters, self).optimum(report)
    }

    fn answer_in_words(&self, report: &Report) -> Option<String> {
        let BestBand { up, down, .. } = report.facts.best_band()?;
        let levels = up.iter().chain(down).flat_map(|side| [&side.y, &side.z]);
        let scale = levels.map(|level| level.mid().abs()).fold(0.0, f64::max);
        let sides = [up, down].map(|side| {
            side.as_ref()
                .map(|Move { y, z, is_barrier }| (*is_barrier, [y, z].map(|it| about(it, scale))))
        });
        Some(in_words(&report.model, sides))
    }

    fn answer_figures<'a>(&self, report: &'a Report) -> Option<Vec<Figure<'a>>> {
        let (BestBand { up, down, start }, words) = (report.facts.best_band()?, report.words());
        let mut figures: Vec<Figure> = Vec::new();
        for (side, [verb, trend, way, kept]) in [
            (up, ["order", "falling", "up", "above"]),
            (down, [words.cut, "rising", "down", "below"]),
        ] {
            match side {
                Some(Move { y, is_barrier: true, .. }) => {
                    figures.push((format!("keep the stock {kept}"), "", y))
                }
                Some(Move { y, z, .. }) => figures.extend([
                    (format!("{verb} on {trend} to"), "", y),
                    (format!("{verb} {way} to"), "", z),
                ]),
                None => {}
            }
        }
        let (money, amount) = (words.money, report.findings.all_policies.as_ref()?.value()?);
        match start {
            Some(start) => figures.extend([
                (format!("discounted {money}"), "", amount),
                ("counted from".into(), "", start),
            ]),
            None => figures.push((format!("{money} per unit time"), "", amount)),
        }
        Some(figures)
    }

    fn remark_on_left_end(&self, statement: &Statement, class: Class) -> Option<String> {
        statement.domain[0].as_ref()?;
        let remark = match (class, &self.ruin) {
            (Class::Natural | Class::Entrance, Some(_)) => {
                "The stock never reaches its left end by itself, so that end never stops it."
            }
            (Class::Regular, None) if self.reflection.is_none() && !statement.sticky => {
                "The stock can reach its left end, and is taken to reflect there at no cost. Give a `reflection` cost if that is not free, or left = \"absorbing\" if that end is ruin."
            }
            (Class::Exit, None) => {
                "The stock can reach its left end, and stays there unless it is moved. Give left = \"absorbing\" if all payments stop there."
            }
            _ => return None,
        };
        Some(remark.to_owned())
    }
}
