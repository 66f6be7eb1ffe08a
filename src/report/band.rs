//! The words and figures for a problem with a discount, with moves both ways or with ruin.

use super::Report;
use super::findings::{Class, Enclosure};
use super::layout::rounded;
use super::summary::Figure;
use crate::kernel::certificate::facts::{BestBand, Move};
use crate::statement::Terms;

/// A level to four digits, or its range where it is only known to fewer.
fn about(level: &Enclosure, scale: f64) -> String {
    let (lo, hi) = (level.lo(), level.hi());
    match () {
        () if lo <= 0.0 && 0.0 <= hi && hi - lo <= 1e-8 * scale => "0".to_owned(),
        () if hi - lo <= 1e-5 * lo.abs() => rounded(level.mid(), 4),
        () => format!("a level in [{}, {}]", level.0, level.1),
    }
}

impl Report {
    fn best_band(&self) -> Option<&BestBand<Enclosure>> {
        self.facts.band.as_ref()?.as_ref()
    }

    /// What a move down is called.
    fn cutting(&self) -> &'static str {
        match self.model.statement().band().map(|band| band.terms) {
            Some(Terms::Rewards) => "harvest",
            _ => "cut",
        }
    }

    /// The best band in plain words.
    pub(super) fn band_in_words(&self) -> Option<String> {
        let BestBand { up, down, .. } = self.best_band()?;
        let levels = up.iter().chain(down).flat_map(|side| [&side.y, &side.z]);
        let scale = levels.map(|level| level.mid().abs()).fold(0.0, f64::max);
        let [up, down] = [up, down].map(|side| {
            side.as_ref()
                .map(|Move { y, z, is_barrier }| (about(y, scale), about(z, scale), *is_barrier))
        });
        let up = up.map(|(y, z, is_barrier)| match is_barrier {
            true => format!("order just enough to stay above {y}"),
            false => format!("on falling to {y}, order up to {z}"),
        });
        let down = down.map(|(y, z, is_barrier)| match is_barrier {
            true => format!("{} all that rises above {y}", self.cutting()),
            false => format!("on rising to {y}, {} down to {z}", self.cutting()),
        });
        Some(up.into_iter().chain(down).collect::<Vec<_>>().join("; "))
    }

    /// The levels of the best band, and its cost or reward.
    pub(super) fn band_figures(&self) -> Option<Vec<Figure<'_>>> {
        let (BestBand { up, down, start }, cut) = (self.best_band()?, self.cutting());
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

    /// What is assumed of the left end, where the file leaves it unsaid or says what cannot happen.
    pub(super) fn remark_on_left_end(&self) -> Option<&'static str> {
        let (statement, class) = (self.model.statement(), self.boundaries().left.class);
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
}
