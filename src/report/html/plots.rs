//! The plots of one model, with captions that say what to look for and assert nothing.

use super::canvas::{BLUE, Canvas, GREY, INK, LETTER, ORANGE, RED, figure, labels, shade};
use super::text::prose;
use crate::report::Report;
use crate::report::sketch::{self, Axis, Contours, Drawing, Figure, Panel, Subject};

/// The element's id, the title, the horizontal axis and the caption.
fn words(subject: Subject) -> [&'static str; 4] {
    const LEVEL: &str = "stock level x";
    match subject {
        Subject::Holding => [
            "holding",
            "Holding cost c₀",
            LEVEL,
            "The cost per unit time of holding the level $x$.",
        ],
        Subject::Value => [
            "value",
            "G, with y* and z*",
            LEVEL,
            "$G$ of (3.33), shifted so that $G(z^*) = 0$. Up to $y^*$ it is the cost of ordering up to $z^*$ at once.",
        ],
        Subject::Generator => [
            "generator",
            "AG + c₀ against F*",
            LEVEL,
            "Below $y^*$, Condition 3.8 asks that the curve never rise, and the first line of (3.35) that it never fall below $F^*$. Above $y^*$ it equals $F^*$ by construction.",
        ],
        Subject::Density => [
            "density",
            "Stationary density",
            LEVEL,
            "The density (3.2) of the level under the $(y^*, z^*)$ policy.",
        ],
        Subject::Cost => [
            "cost",
            "Contours of F",
            "order on falling to y",
            "The long-run cost $F(y, z)$ of (3.15). Darker is cheaper.",
        ],
        Subject::Coefficients => [
            "coefficients",
            "Drift and variance",
            LEVEL,
            "Condition 2.1 asks, among other things, that both be continuous and the variance positive.",
        ],
        Subject::Ordering => [
            "ordering",
            "Ordering cost",
            LEVEL,
            "Condition 2.3(b) asks, among other things, that $c_1$ be positive, and that $c_1(x - d, x)$ be at least $c_1(x, x)$. Here $d$ is a tenth of the width of the plot.",
        ],
        Subject::OrderSize => [
            "tariff",
            "The tariff",
            "size of the order, z − y",
            "The cost of an order up to one high level $z$, against its size. A gap is a jump, or a forbidden size.",
        ],
        Subject::Separation => [
            "ordering",
            "Ordering cost and (2.6)",
            "level ordered up to",
            "With $w$ and $x$ from the witness, (2.6) asks that this difference be the same at its two marked levels.",
        ],
        Subject::Tariff => [
            "tariff",
            "The tariff",
            "size of the order, z − y",
            "The cost of an order up to $z^*$, against its size. A gap is a jump, or a forbidden size.",
        ],
        Subject::Growth => {
            ["coefficients", "Growth and variance", LEVEL, "How the stock moves between harvests."]
        }
        Subject::RunningReward => {
            ["running", "Running reward", LEVEL, "The reward per unit time at the level $x$."]
        }
        Subject::StockValue => [
            "value",
            "Value of the stock",
            LEVEL,
            "What the level $x$ is worth over the level $z^*$. From $y^*$ on, it is the reward of cutting down to $z^*$ at once.",
        ],
        Subject::StockDensity => [
            "density",
            "Stationary density",
            LEVEL,
            "The density of the stock when it is cut down to $z^*$ on rising to $y^*$.",
        ],
        Subject::Reward => [
            "reward",
            "Contours of the reward",
            "cut down to z",
            "The long-run reward per unit time of each pair of levels. Darker is better.",
        ],
        Subject::DiscountedValue => [
            "value",
            "Value function",
            LEVEL,
            "The discounted total $V(x)$ of the best band, from the level $x$. Each trigger y and target z has the arrow of its moves.",
        ],
        Subject::RelativeValue => [
            "value",
            "Relative value function",
            LEVEL,
            "What the level $x$ adds to the total in the long run, against the lowest target. Each trigger y and target z has the arrow of its moves.",
        ],
        Subject::Waiting => [
            "waiting",
            "QVI: waiting",
            LEVEL,
            "What is lost per unit time by waiting at $x$ before following the band. The QVI asks that it never be negative. It is 0 where the band waits.",
        ],
        Subject::MoveUp => [
            "up",
            "QVI: moving up",
            LEVEL,
            "What is lost by the best move up from $x$ to a level in the plot. The QVI asks that it never be negative. It is 0 where the band moves up.",
        ],
        Subject::MoveDown => [
            "down",
            "QVI: moving down",
            LEVEL,
            "What is lost by the best move down from $x$ to a level in the plot. The QVI asks that it never be negative. It is 0 where the band moves down.",
        ],
        Subject::PushUp => [
            "up",
            "QVI: pushing up",
            LEVEL,
            "What is lost on each unit pushed up from $x$. The QVI asks that it never be negative. It is 0 where the band pushes up.",
        ],
        Subject::PushDown => [
            "down",
            "QVI: pushing down",
            LEVEL,
            "What is lost on each unit pushed down from $x$. The QVI asks that it never be negative. It is 0 where the band pushes down.",
        ],
        Subject::Path => [
            "path",
            "A sample path",
            "time",
            "One simulated path of the stock under the best band.",
        ],
    }
}

fn stroke(index: usize) -> String {
    match index {
        0 => format!(r#"stroke="{BLUE}" stroke-width="2""#),
        1 => format!(r#"stroke="{ORANGE}" stroke-width="1.6" stroke-dasharray="6 4""#),
        _ => format!(r#"stroke="{GREY}" stroke-width="1.6" stroke-dasharray="2 3""#),
    }
}

fn witness_ring() -> String {
    format!(r#"class="witness" stroke="{RED}" stroke-width="2""#)
}

/// A certified enclosure, as a box over these shares of each axis.
fn enclosure(canvas: &mut Canvas, [[left, right], [bottom, top]]: [[f64; 2]; 2], stroke: &str) {
    let corners = [[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]];
    let style =
        format!(r#"class="certified" fill="{ORANGE}" fill-opacity=".16" stroke="{stroke}""#);
    canvas.path(corners, &style);
}

fn lines(panel: &Panel, title: &str, x_label: &str) -> String {
    let mut canvas = Canvas::new(panel.x, panel.y, 0.0);
    let mut marks: Vec<_> = panel.marks.iter().collect();
    marks.sort_by(|a, b| a.x.total_cmp(&b.x));
    let mut labels = Vec::new();
    for mark in marks {
        let (x, colour) = (panel.x.share(mark.x), if mark.is_witness { RED } else { GREY });
        if let Some(ends) = mark.enclosure {
            let ends = ends.map(|end| panel.x.share(end.max(panel.x.low)));
            enclosure(&mut canvas, [ends, [0.0, 1.0]], "none");
        }
        let class = if mark.is_witness { r#" class="witness""# } else { "" };
        let style = format!(r#"stroke="{colour}" stroke-dasharray="3 3"{class}"#);
        canvas.path([[x, 0.0], [x, 1.0]], &style);
        if let Some(value) = panel.curves.first().and_then(|curve| curve.at(mark.x)) {
            let (radius, style) = if mark.is_witness {
                (5.0, witness_ring())
            } else {
                (3.0, format!(r#"fill="{INK}""#))
            };
            canvas.dot([x, panel.y.share(value)], radius, &style);
        }
        let width = LETTER * mark.label.chars().count() as f64 + 6.0;
        labels.push((canvas.place([x, 1.0]), width, colour, &mark.label));
    }
    // Labels that would overlap are pushed apart, and kept inside the picture.
    let (mut taken, mut needed) = (0.0, labels.iter().map(|label| label.1).sum::<f64>());
    for ([x, y], width, colour, label) in labels {
        let start = (x - width / 2.0).max(taken).min(canvas.right + 16.0 - needed);
        canvas.text([start + width / 2.0, y - 6.0], "middle", colour, label);
        (taken, needed) = (start + width, needed - width);
    }
    for (index, curve) in panel.curves.iter().enumerate() {
        let points: Vec<_> = curve.points.iter().map(|point| canvas.shares(*point)).collect();
        canvas.path(points, &stroke(index));
    }
    for (index, curve) in panel.curves.iter().enumerate().rev() {
        canvas.key(&curve.label, &stroke(index));
    }
    if !panel.curves.iter().flat_map(|curve| &curve.points).any(|point| point[1].is_finite()) {
        canvas.text(canvas.place([0.5, 0.75]), "middle", GREY, "no floating-point values here");
    }
    canvas.finish(title, x_label, "")
}

fn contours(contours: &Contours, subject: Subject) -> String {
    let [_, title, x_label, _] = words(subject);
    let (sign, better, excluded, y_label) = match subject {
        Subject::Reward => (-1.0, "R >", "z ≥ y", "harvest on rising to y"),
        _ => (1.0, "F <", "y ≥ z", "order up to z"),
    };
    let Contours { y, z, levels, best, witnesses, .. } = contours;
    let colour = |i: usize| shade(0.9 - 0.85 * i as f64 / (levels.len().max(2) - 1) as f64);
    let values: Vec<f64> = levels.iter().map(|(level, _)| sign * level).collect();
    let entry = |(i, label)| (colour(i), format!("{better} {label}"));
    let key: Vec<_> = labels(&values).into_iter().enumerate().map(entry).collect();
    let mut canvas = Canvas::new(*y, *z, Canvas::margin_for(&key));
    for (i, (_, loops)) in levels.iter().enumerate().rev() {
        let closed = loops
            .iter()
            .flat_map(|points| points.iter().chain(points.first()).copied().chain([[f64::NAN; 2]]));
        let style = format!(
            r##"fill="{}" fill-rule="evenodd" stroke="#fff" stroke-width=".7""##,
            colour(i)
        );
        canvas.path(closed, &style);
    }
    let corner = [[z.low, z.low], [y.high, y.high], [y.high, z.low]].map(|p| canvas.shares(p));
    canvas.path(corner, r##"fill="#e3e6eb""##);
    if corner[0][0] < 0.7 {
        let [x, y] = canvas.place([1.0, 0.0]);
        canvas.text([x - 8.0, y - 10.0], "end", GREY, excluded);
    }
    if let Some([across, up]) = contours.enclosure {
        let shares = |axis: &Axis, ends: [f64; 2]| ends.map(|end| axis.share(end.max(axis.low)));
        enclosure(&mut canvas, [shares(y, across), shares(z, up)], ORANGE);
    }
    if let Some(best) = best {
        let style = format!(r##"fill="{ORANGE}" stroke="#fff" stroke-width="1.5""##);
        let radius = if contours.enclosure.is_some() { 2.0 } else { 4.5 };
        canvas.dot(canvas.shares(*best), radius, &style);
        canvas.key("(y*, z*)", &format!(r#"stroke="{ORANGE}" stroke-width="8" stroke-linecap="round" stroke-dasharray="0 30" transform="translate(17)""#));
    }
    for pair in witnesses {
        canvas.dot(canvas.shares(*pair), 7.0, &witness_ring());
    }
    canvas.swatches(&key);
    canvas.finish(title, x_label, y_label)
}

fn draw(Figure { subject, drawing, beyond }: &Figure) -> String {
    let [id, title, x_label, caption] = words(*subject);
    let mut caption = prose(caption);
    if let Some(beyond) = beyond.filter(|beyond| (0.005..=1.0).contains(beyond)) {
        caption += &format!(" About {:.0}% of the time is spent beyond the plot.", 100.0 * beyond);
    }
    let panels = match drawing {
        Drawing::Contours(found) => return figure(id, &contours(found, *subject), &caption),
        Drawing::Panels(panels) => panels,
    };
    let panel = |(index, panel): (usize, &Panel)| match index {
        0 => figure(id, &lines(panel, title, x_label), &caption),
        _ => figure(
            &format!("{id}-{index}"),
            &lines(panel, "Around the witness", x_label),
            &format!("“{title}” again, around a witness that the first panel does not show."),
        ),
    };
    panels.iter().enumerate().map(panel).collect()
}

pub fn section(report: &Report) -> String {
    let (figures, missing) = sketch::figures(&report.model, &report.findings);
    if figures.is_empty() && missing.is_none() {
        return String::new();
    }
    let mut notes = vec!["The plots are floating-point illustrations, and prove nothing."];
    if report.model.is_family() {
        notes.push(
            "They show the one model at the middle of every range, and a policy for it that was \
             found in floating point.",
        );
    } else if report.optimum().is_some() && !report.is_proved(crate::Condition::Unique) {
        notes.push("They show one policy in the enclosures; there may be other minimisers.");
    }
    if figures.iter().any(has_enclosure) {
        notes.push("The orange bands are the proved enclosures of $y^*$ and $z^*$.");
    }
    if figures.iter().any(has_witness) {
        notes.push("A witness is marked in red; the failure there may be too small to see.");
        if report.model.is_family() {
            notes.push(
                "It belongs to the values that its verdict names, which may not be those plotted.",
            );
        }
    }
    notes.extend(missing);
    format!(
        "<h2>Plots</h2>\n<p class=\"note\">{}</p>\n<div class=\"plots\">\n{}</div>\n",
        prose(&notes.join(" ")),
        figures.iter().map(draw).collect::<String>()
    )
}

fn has_enclosure(figure: &Figure) -> bool {
    let Drawing::Panels(panels) = &figure.drawing else { return false };
    panels.iter().flat_map(|panel| &panel.marks).any(|mark| mark.enclosure.is_some())
}

fn has_witness(figure: &Figure) -> bool {
    match &figure.drawing {
        Drawing::Panels(panels) => panels.iter().flat_map(|p| &p.marks).any(|mark| mark.is_witness),
        Drawing::Contours(contours) => !contours.witnesses.is_empty(),
    }
}
