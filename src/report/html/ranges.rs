//! Where the answers differ across a family: the boxes as a list, and as maps.

use super::canvas::{Canvas, figure, status_colour};
use super::status_word;
use super::text::escaped;
use crate::report::findings::{Best, Part, Status, Verdicts};
use crate::report::layout::Page;
use crate::report::sketch::Axis;
use crate::report::{Report, parts};

/// One for each class of boundary, in their order.
const CLASS_COLOURS: [&str; 5] = ["#a9cdea", "#1d5fa8", "#7a4fa0", "#c9ced6", "#f3b62f"];

/// A colour and its word in the key.
type Paint = (&'static str, &'static str);

fn ends(range: &[String; 2]) -> [f64; 2] {
    parts::range(range).nearest()
}

/// The ranges that the boxes cut, with their indices.
fn axes(parts: &[Part]) -> Vec<(usize, Axis)> {
    let is_cut = |&i: &usize| parts.iter().any(|part| part.parameters[i] != parts[0].parameters[i]);
    let axis = |i: usize| {
        let all = || parts.iter().flat_map(|part| ends(&part.parameters[i].1));
        (i, Axis::linear(all().fold(f64::NAN, f64::min), all().fold(f64::NAN, f64::max)))
    };
    let count = parts[0].parameters.len();
    (0..count).filter(|i| count == 2 || is_cut(i)).map(axis).collect()
}

/// The map of one answer, if that differs between boxes.
fn map(report: &Report, id: &str, title: &str, paint: &dyn Fn(&Part) -> Paint) -> Option<String> {
    let parts = &report.facts.parts;
    let [(first, across), (second, up)] = axes(parts)[..] else { return None };
    let mut paints: Vec<Paint> = parts.iter().map(paint).collect();
    paints.sort_by_key(|(_, word)| *word);
    paints.dedup();
    if paints.len() < 2 || !across.is_drawable() || !up.is_drawable() {
        return None;
    }
    let key: Vec<_> = paints.iter().map(|&(colour, word)| (colour.into(), word.into())).collect();
    let mut canvas = Canvas::new(across, up, Canvas::margin_for(&key));
    // A thin box is drawn too wide, so what is proved goes first and what is undecided last.
    let layers = [Status::Proved, Status::Undecided].map(status_colour);
    let mut ordered: Vec<&Part> = parts.iter().collect();
    ordered.sort_by_key(|part| (paint(part).0 != layers[0], paint(part).0 == layers[1]));
    for part in ordered {
        let shares = |i: usize, axis: Axis| ends(&part.parameters[i].1).map(|end| axis.share(end));
        canvas.region([shares(first, across), shares(second, up)], paint(part).0);
    }
    canvas.swatches(&key);
    let spelling = report.model.spelling();
    let [x_label, y_label] = [first, second].map(|i| spelling.name(&parts[0].parameters[i].0));
    let caption = "Each box has its answer at every point. A very thin one is widened to be seen.";
    Some(figure(&format!("ranges-{id}"), &canvas.finish(title, &x_label, &y_label), caption))
}

fn paint_of(best: Option<Best>) -> Paint {
    match best {
        Some(best @ (Best::Order | Best::Harvest | Best::Band)) => (CLASS_COLOURS[1], best.key()),
        Some(Best::Barrier) => (CLASS_COLOURS[2], "barrier"),
        Some(Best::NeverOrder | Best::NeverHarvest) => (CLASS_COLOURS[0], "never act"),
        None => (status_colour(Status::Undecided), "none shown"),
    }
}

fn maps(report: &Report) -> String {
    let classes = ["left", "right"].into_iter().enumerate().filter_map(|(i, side)| {
        let paint = |part: &Part| (CLASS_COLOURS[part.classes[i] as usize], part.classes[i].key());
        map(report, side, &format!("The {side} end"), &paint)
    });
    let verdicts = Verdicts::KEYS.into_iter().enumerate().filter_map(|(i, key)| {
        let paint = |part: &Part| {
            let status = part.statuses.get(i).map_or(Status::NotApplicable, |(_, status)| *status);
            (status_colour(status), status_word(status))
        };
        map(report, key, &format!("Verdict {key}"), &paint)
    });
    let best = map(report, "best", "Best of all policies", &|part| paint_of(part.best));
    best.into_iter().chain(classes).chain(verdicts).collect()
}

pub fn section(report: &Report) -> String {
    let mut page = Page::new(None, false);
    parts::write(&mut page, &report.facts.parts, true);
    let text = page.finish();
    let Some((title, rest)) = text.split_once('\n') else { return String::new() };
    let lines: Vec<String> = rest.lines().map(escaped).collect();
    let maps = match maps(report) {
        none if none.is_empty() => none,
        maps => format!("<div class=\"plots\">\n{maps}</div>\n"),
    };
    format!("<h2>{title}</h2>\n{maps}<pre>{}</pre>\n", lines.join("\n"))
}

#[test]
fn a_band_is_not_painted_as_never_acting() {
    let [band, never] = [Best::Band, Best::NeverOrder].map(Some).map(paint_of);
    assert!(band.0 != never.0 && [band.1, never.1] == ["band", "never act"]);
}
