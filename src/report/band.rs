//! The words and figures for a problem with a discount, with moves both ways or with ruin.

use super::Report;
use super::findings::{Class, Enclosure};
use super::layout::rounded;
use super::summary::Figure;
use crate::kernel::certificate::answer::{BestBand, Move};
use crate::model::Model;

/// A level to four digits, or its range where it is only known to fewer.
fn about(level: &Enclosure, scale: f64) -> String {
    let (lo, hi) = (level.lo(), level.hi());
    match () {
        () if lo <= 0.0 && 0.0 <= hi && hi - lo <= 1e-8 * scale => "0".to_owned(),
        () if hi - lo <= 1e-5 * lo.abs() => rounded(level.mid(), 4),
        () => format!("a level in [{}, {}]", level.0, level.1),
    }
}

/// What a move down is called.
fn cutting(model: &Model) -> &'static str {
    if model.is_harvest() { "harvest" } else { "cut" }
}

/// A band in plain words. Each side has whether it is a barrier, and its two levels.
pub(super) fn in_words(model: &Model, [up, down]: [Option<(bool, [String; 2])>; 2]) -> String {
    let up = up.map(|(is_barrier, [y, z])| match is_barrier {
        true => format!("order just enough to stay above {y}"),
        false => format!("on falling to {y}, order up to {z}"),
    });
    let down = down.map(|(is_barrier, [y, z])| match is_barrier {
        true => format!("{} all that rises above {y}", cutting(model)),
        false => format!("on rising to {y}, {} down to {z}", cutting(model)),
    });
    let both = up.into_iter().chain(down).reduce(|up, down| format!("{up}; {down}"));
    both.unwrap_or_else(|| "never move the stock".to_owned())
}

/// For each side, the labels of its moves and of the stock that it moves.
pub(super) fn activity_labels(model: &Model) -> [[&'static str; 2]; 2] {
    let down = match model.is_harvest() {
        true => ["harvests per unit time", "stock harvested per unit time"],
        false => ["cuts per unit time", "stock cut per unit time"],
    };
    [["orders per unit time", "stock ordered per unit time"], down]
}

impl Report {
    pub(super) fn best_band(&self) -> Option<&BestBand<Enclosure>> {
        self.facts.best_band()
    }

    /// The best band in plain words.
    pub(super) fn band_in_words(&self) -> Option<String> {
        let BestBand { up, down, .. } = self.best_band()?;
        let levels = up.iter().chain(down).flat_map(|side| [&side.y, &side.z]);
        let scale = levels.map(|level| level.mid().abs()).fold(0.0, f64::max);
        let sides = [up, down].map(|side| {
            side.as_ref()
                .map(|Move { y, z, is_barrier }| (*is_barrier, [y, z].map(|it| about(it, scale))))
        });
        Some(in_words(&self.model, sides))
    }

    /// The levels of the best band, and its cost or reward.
    pub(super) fn band_figures(&self) -> Option<Vec<Figure<'_>>> {
        let (BestBand { up, down, start }, cut) = (self.best_band()?, cutting(&self.model));
        let mut figures: Vec<Figure> = Vec::new();
        match up {
            Some(Move { y, is_barrier: true, .. }) => {
                figures.push(("keep the stock above".into(), "", y))
            }
            Some(Move { y, z, .. }) => figures
                .extend([("order on falling to".into(), "", y), ("order up to".into(), "", z)]),
            None => {}
        }
        match down {
            Some(Move { y, is_barrier: true, .. }) => {
                figures.push(("keep the stock below".into(), "", y))
            }
            Some(Move { y, z, .. }) => figures.extend([
                (format!("{cut} on rising to"), "", y),
                (format!("{cut} down to"), "", z),
            ]),
            None => {}
        }
        let (money, amount) = (self.words().money, self.findings.all_policies.as_ref()?.value()?);
        match start {
            Some(start) => figures.extend([
                (format!("discounted {money}"), "", amount),
                ("counted from".into(), "", start),
            ]),
            None => figures.push((format!("{money} per unit time"), "", amount)),
        }
        Some(figures)
    }
}

/// What is assumed of the left end, where the file leaves it unsaid or says what cannot happen.
pub(super) fn remark_on_left_end(model: &Model, class: Class) -> Option<&'static str> {
    let statement = model.statement();
    let band = statement.band().filter(|_| statement.domain[0].is_some())?;
    match (class, &band.ruin) {
        (Class::Natural | Class::Entrance, Some(_)) => {
            Some("The stock never reaches its left end by itself, so that end never stops it.")
        }
        (Class::Regular, None) if band.reflection.is_none() && !statement.sticky => Some(
            "The stock can reach its left end, and is taken to reflect there at no cost. Give a `reflection` cost if that is not free, or left = \"absorbing\" if that end is ruin.",
        ),
        (Class::Exit, None) => Some(
            "The stock can reach its left end, and stays there unless it is moved. Give left = \"absorbing\" if all payments stop there.",
        ),
        _ => None,
    }
}
