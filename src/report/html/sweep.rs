//! The page for a sweep.

use super::canvas::{BLUE, Canvas, ORANGE, figure, shade, status_colour, ticks};
use super::text::{self, escaped, prose};
use super::{badge, document, status_word};
use crate::model::Model;
use crate::report::findings::{Status, Verdicts};
use crate::report::layout::rounded;
use crate::report::sketch::{Axis, Bins, Spacing};
use crate::words::Sweep;

/// The id, the symbol and the caption of each plotted quantity.
type Quantities = &'static [(&'static str, &'static str, &'static str)];

/// A plot needs this many marks or cells, and a map this share of all its cells.
const FEWEST_MARKS: usize = 4;
const LEAST_COVER: f64 = 0.2;

fn status_key() -> Vec<(String, String)> {
    Bins::STATUSES
        .map(|status| (status_colour(status).to_owned(), status_word(status).to_owned()))
        .into()
}

fn name(bins: &Bins, which: usize) -> &str {
    &bins.dimensions[bins.shown[which].0].name
}

/// Some of the quantities against one parameter. Points are not joined: nothing is known between.
fn dots(bins: &Bins, names: Quantities, quantities: &[usize], title: &str) -> String {
    let solved = |quantity: usize| {
        bins.filled().filter_map(move |(shares, bin)| Some((shares[0], bin.figures[quantity]?)))
    };
    let values =
        quantities.iter().flat_map(|&quantity| solved(quantity)).flat_map(|(_, ends)| ends);
    let mut canvas = Canvas::new(bins.axis(0), Axis::around(values), 0.0);
    let radius = if bins.shown[0].1 > 50 { 1.5 } else { 3.0 };
    for (&quantity, colour) in quantities.iter().rev().zip([BLUE, ORANGE]) {
        let style =
            format!(r#"stroke="{colour}" stroke-width="{}" stroke-linecap="round""#, 2.0 * radius);
        let bars = solved(quantity).flat_map(|([from, to], ends)| {
            let [low, high] = ends.map(|value| [from.midpoint(to), canvas.y.share(value)]);
            [low, high, [f64::NAN; 2]]
        });
        let bars: Vec<_> = bars.collect();
        canvas.path(bars, &style);
        canvas.key(names[quantity].1, &style);
    }
    canvas.finish(title, name(bins, 0), "")
}

/// One row for each verdict, against one parameter.
fn strips(bins: &Bins) -> String {
    let rows = Verdicts::KEYS.len() as f64;
    let row = |(i, key): (usize, &str)| (rows - 0.5 - i as f64, key.to_owned());
    let labels = Verdicts::KEYS.into_iter().enumerate().map(row).collect();
    let (key, down) = (status_key(), Axis::linear(0.0, rows));
    let mut canvas = Canvas::with_ticks(bins.axis(0), down, labels, Canvas::margin_for(&key));
    for ([across, _], bin) in bins.filled() {
        for (i, status) in bin.statuses.into_iter().enumerate() {
            let band = [0.88, 0.12].map(|edge| 1.0 - (i as f64 + edge) / rows);
            canvas.cell([across, band], status_colour(status));
        }
    }
    canvas.swatches(&key);
    canvas.finish("Verdicts", name(bins, 0), "")
}

fn plane(bins: &Bins, key: &[(String, String)]) -> Canvas {
    let mut canvas = Canvas::new(bins.axis(0), bins.axis(1), Canvas::margin_for(key));
    canvas.swatches(key);
    canvas
}

fn status_map(bins: &Bins, title: &str, status: impl Fn(&[Status; 7]) -> Status) -> String {
    let mut canvas = plane(bins, &status_key());
    bins.filled()
        .for_each(|(shares, bin)| canvas.cell(shares, status_colour(status(&bin.statuses))));
    canvas.finish(title, name(bins, 0), name(bins, 1))
}

fn heat_map(bins: &Bins, names: Quantities, quantity: usize) -> String {
    let middle = |[low, high]: [f64; 2]| low.midpoint(high);
    let solved =
        || bins.filled().filter_map(|(shares, bin)| Some((shares, middle(bin.figures[quantity]?))));
    let scale = Axis::around(solved().map(|(_, value)| value));
    let entry = |(value, label)| (shade(scale.share(value)), label);
    let mut canvas = plane(bins, &ticks(scale, 10.0).into_iter().map(entry).collect::<Vec<_>>());
    solved().for_each(|(shares, value)| canvas.cell(shares, &shade(scale.share(value))));
    canvas.finish(names[quantity].1, name(bins, 0), name(bins, 1))
}

fn figures(bins: &Bins, model: &Model) -> String {
    let cells = bins.shown.iter().map(|(_, count)| *count as f64).product::<f64>();
    let shows_something = |marks: usize| {
        marks >= FEWEST_MARKS && (bins.shown.len() == 1 || marks as f64 >= LEAST_COVER * cells)
    };
    if !shows_something(bins.filled().count()) {
        return String::new();
    }
    let is_solved = |quantity: usize| {
        bins.filled().filter(|(_, bin)| bin.figures[quantity].is_some()).count() >= FEWEST_MARKS
    };
    let varies = |counts: &[u64; 4]| counts.iter().filter(|count| **count > 0).count() > 1;
    let any_varies = bins.counts.iter().any(varies);
    let Sweep { quantities: names, pairs, .. } = model.words().sweep;
    let money = &format!("Its {}", model.words().money);
    let (last, mut all) = (names.len() - 1, Vec::new());
    if bins.shown.len() == 1 {
        for (i, &[id, title, caption]) in pairs.iter().enumerate().filter(|(i, _)| is_solved(2 * i))
        {
            all.push((id.into(), dots(bins, names, &[2 * i, 2 * i + 1], title), caption));
        }
        if is_solved(last) {
            all.push((names[last].0.into(), dots(bins, names, &[last], money), names[last].2));
        }
        all.extend(
            any_varies.then(|| ("verdicts".into(), strips(bins), "Each verdict at each point.")),
        );
    } else {
        let is_shown = |i: usize| is_solved(i) && (i < 2 * pairs.len() || i == last);
        for (i, &(id, _, caption)) in names.iter().enumerate().filter(|(i, _)| is_shown(*i)) {
            all.push((id.into(), heat_map(bins, names, i), caption));
        }
        let map = status_map(bins, "All verdicts", |statuses| {
            statuses.iter().copied().fold(Status::Proved, Bins::worse)
        });
        all.extend(
            any_varies
                .then(|| ("verdicts".into(), map, "The worst of the verdicts at each point.")),
        );
        for (i, key) in Verdicts::KEYS.into_iter().enumerate() {
            if varies(&bins.counts[i]) {
                let map = status_map(bins, &format!("Verdict {key}"), |statuses| statuses[i]);
                all.push((format!("verdict-{key}"), map, "This verdict differs across the grid."));
            }
        }
    }
    let draw =
        |(id, picture, caption): &(String, String, &str)| figure(id, picture, &prose(caption));
    all.iter().map(draw).collect()
}

fn counts(bins: &Bins) -> String {
    let head: String = Bins::STATUSES.iter().map(|&s| format!("<td>{}</td>", badge(s))).collect();
    let row = |(key, counts): (&str, &[u64; 4])| {
        let cells: String = counts.iter().map(|count| format!("<td>{count}</td>")).collect();
        format!("<tr><th>{key}</th>{cells}</tr>\n")
    };
    let rows: String = Verdicts::KEYS.into_iter().zip(&bins.counts).map(row).collect();
    format!(
        "<h2>Points by verdict</h2>\n<table class=\"counts\">\n<tr><th></th>{head}</tr>\n{rows}</table>\n"
    )
}

/// `lines` has the headings, and then the first of `done` rows.
fn listed(lines: &[Vec<String>], done: u64) -> String {
    let row = |(place, cells): (usize, &Vec<String>)| {
        let tag = if place == 0 { "th" } else { "td" };
        let cells: String =
            cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", escaped(cell))).collect();
        format!("<tr>{cells}</tr>\n")
    };
    let rest = match lines.len() as u64 - 1 {
        shown if shown < done => format!(" These are the first {shown} of {done} rows."),
        _ => String::new(),
    };
    format!(
        "<h2>Results</h2>\n<p class=\"note\">The figures are rounded from certified enclosures.{rest}</p>\n\
         <div class=\"rows\"><table class=\"counts\">\n{}</table></div>\n",
        lines.iter().enumerate().map(row).collect::<String>()
    )
}

pub fn page(model: &Model, bins: &Bins, lines: &[Vec<String>]) -> String {
    let [done, all] = bins.points();
    let describe = |d: &crate::report::sketch::Dimension| {
        let (from, to) = (rounded(d.from, 7), rounded(d.to, 7));
        format!("<code>{}</code> from {from} to {to} ({} values)", escaped(&d.name), d.count)
    };
    let axes: Vec<String> = bins.dimensions.iter().map(describe).collect();
    let mut note = "The plots round the certified enclosures to floating point. Nothing is proved \
                    between the points of the grid. A value is left out where no best policy is proved."
        .to_owned();
    let drawable = (0..bins.shown.len()).all(|which| bins.axis(which).is_drawable());
    if !drawable {
        note = "There is no plot: floating point cannot tell the points of this grid apart.".into();
    } else if bins.is_coarse {
        note += " Several points share each mark or cell, which has their worst verdict, and \
                 spans their values or has the middle of them.";
    }
    if drawable && bins.dimensions.iter().any(|d| matches!(d.spacing, Spacing::Scattered(_))) {
        note += " A value from a list or a table is drawn at the nearest mark or cell.";
    }
    let varied: Vec<&str> = bins.dimensions.iter().map(|d| d.name.as_str()).collect();
    let plots = match drawable.then(|| figures(bins, model)) {
        Some(none) if none.is_empty() => none,
        drawn => format!(
            "<h2>Plots</h2>\n<p class=\"note\">{note}</p>\n<div class=\"plots\">\n{}</div>\n",
            drawn.unwrap_or_default()
        ),
    };
    let body = format!(
        "<p>A sweep of {}: {done} of {all} points.</p>\n{plots}{}{}{}",
        axes.join(" and "),
        listed(lines, done),
        counts(bins),
        text::model(model, &varied)
    );
    document(model, &body, "")
}
