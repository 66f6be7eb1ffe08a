//! An SVG picture with two axes. It is one line of text, and needs nothing from its page.

use super::text::escaped;
use crate::report::findings::Status;
use crate::report::sketch::Axis;

pub const INK: &str = "#1c2430";
pub const GREY: &str = "#566070";
pub const BLUE: &str = "#1d5fa8";
pub const ORANGE: &str = "#c76a00";
pub const RED: &str = "#c0271b";

/// Colours that differ in lightness too.
pub fn status_colour(status: Status) -> &'static str {
    match status {
        Status::Proved => "#8fd0a6",
        Status::Refuted => "#c0271b",
        Status::Undecided => "#f3b62f",
        Status::NotApplicable => "#c9ced6",
    }
}

const SIZE: [f64; 2] = [500.0, 330.0];
const TOP: f64 = 46.0;
const BOTTOM: f64 = 288.0;
/// The mean width of a character, as near as layout needs.
pub const LETTER: f64 = 6.8;

/// Labels in one notation, whichever is shorter by a clear margin. Each value is round already,
/// but for the noise in its last digits.
pub fn labels(values: &[f64]) -> Vec<String> {
    let clean = |value: &f64| format!("{value:.13e}").parse().unwrap_or(*value) + 0.0;
    let write = |scientific: bool| -> Vec<String> {
        let text = |v: f64| if scientific && v != 0.0 { format!("{v:e}") } else { v.to_string() };
        values.iter().map(clean).map(|value| text(value).replace('-', "−")).collect()
    };
    let longest = |texts: &[String]| texts.iter().map(|text| text.chars().count()).max();
    let (plain, scientific) = (write(false), write(true));
    if longest(&plain) > longest(&scientific).map(|length| length + 2) { scientific } else { plain }
}

fn labelled(values: impl Iterator<Item = f64>) -> Vec<(f64, String)> {
    let values: Vec<f64> = values.collect();
    values.iter().copied().zip(labels(&values)).collect()
}

/// Round values on `axis`, at most about `most` of them, with their labels.
pub fn ticks(axis: Axis, most: f64) -> Vec<(f64, String)> {
    let on_axis = |value: &f64| (-1e-9..=1.0 + 1e-9).contains(&axis.share(*value));
    if axis.log && axis.high > 8.0 * axis.low {
        let [first, last] = [axis.low, axis.high].map(|end| end.log10().floor() as i32);
        let decades = axis.high.log10() - axis.low.log10();
        let multiples: &[f64] = if decades < most / 2.5 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let powers = (first..=last).step_by((decades / most).ceil().max(1.0) as usize);
        let values = powers.flat_map(|p| multiples.iter().map(move |m| m * 10_f64.powi(p)));
        return labelled(values.filter(on_axis));
    }
    let least = (axis.high - axis.low) / most;
    let unit = 10_f64.powf(least.log10().floor());
    let step = [1.0, 2.0, 5.0].into_iter().find(|m| m * unit >= least).unwrap_or(10.0) * unit;
    let values = (0..=most as u32 + 1).map(|i| ((axis.low / step).floor() + f64::from(i)) * step);
    labelled(values.filter(on_axis))
}

fn widest(ticks: &[(f64, String)]) -> f64 {
    LETTER * ticks.iter().map(|(_, label)| label.chars().count()).max().unwrap_or(1) as f64
}

pub struct Canvas {
    pub x: Axis,
    pub y: Axis,
    pub left: f64,
    pub right: f64,
    y_ticks: Vec<(f64, String)>,
    /// What is drawn inside the frame, and is cut off there.
    inside: String,
    above: String,
    /// Where the next entry of the key ends.
    key_end: f64,
}

impl Canvas {
    /// With `margin` to spare on the right.
    pub fn new(x: Axis, y: Axis, margin: f64) -> Self {
        Self::with_ticks(x, y, ticks(y, 7.0), margin)
    }

    pub fn with_ticks(x: Axis, y: Axis, y_ticks: Vec<(f64, String)>, margin: f64) -> Self {
        let (left, right) = ((widest(&y_ticks) + 28.0).max(52.0).round(), SIZE[0] - 16.0 - margin);
        let (inside, above) = Default::default();
        Self { x, y, left, right, y_ticks, inside, above, key_end: right }
    }

    /// The place of a point that is given as a share of each axis.
    pub fn place(&self, shares: [f64; 2]) -> [f64; 2] {
        let [x, y] = shares.map(|share| share.clamp(-50.0, 50.0));
        [self.left + x * (self.right - self.left), BOTTOM + y * (TOP - BOTTOM)]
    }

    pub fn shares(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [self.x.share(x), self.y.share(y)]
    }

    /// Lines through points given as shares. A point that is not finite leaves a gap.
    pub fn path(&mut self, points: impl IntoIterator<Item = [f64; 2]>, style: &str) {
        let (mut data, mut last) = (String::new(), None::<[f64; 2]>);
        let mut points = points.into_iter().peekable();
        let finite = |point: &[f64; 2]| point.iter().all(|share| share.is_finite());
        while let Some(point) = points.next() {
            if !finite(&point) {
                last = None;
                continue;
            }
            let [x, y] = self.place(point);
            let adds_nothing = last.is_some_and(|[u, v]| (x - u).hypot(y - v) < 1.2);
            if !adds_nothing || !points.peek().is_some_and(finite) {
                data += &format!("{}{x:.1} {y:.1}", if last.is_some() { 'L' } else { 'M' });
                last = Some([x, y]);
            }
        }
        self.inside += &format!(r#"<path d="{data}" {style}/>"#);
    }

    /// A rectangle over these shares of each axis, set apart so that cells do not read as a region.
    pub fn cell(&mut self, [[x0, x1], [y0, y1]]: [[f64; 2]; 2], fill: &str) {
        let ([left, top], [right, bottom]) = (self.place([x0, y1]), self.place([x1, y0]));
        let gap = ((right - left).min(bottom - top) / 10.0).min(1.5);
        let [left, top, right, bottom] = [left + gap, top + gap, right - gap, bottom - gap];
        self.inside += &format!(
            r#"<path d="M{left:.1} {top:.1}H{right:.1}V{bottom:.1}H{left:.1}z" fill="{fill}" />"#
        );
    }

    /// A rectangle over these shares of each axis, with no seam, and never too thin to be seen.
    pub fn region(&mut self, [[x0, x1], [y0, y1]]: [[f64; 2]; 2], fill: &str) {
        let ([left, top], [right, bottom]) = (self.place([x0, y1]), self.place([x1, y0]));
        let widened = |from: f64, to: f64| {
            let lack = (1.5 - (to - from)).max(0.0) / 2.0;
            [from - lack, to + lack]
        };
        let ([left, right], [top, bottom]) = (widened(left, right), widened(top, bottom));
        self.inside += &format!(
            r#"<path d="M{left:.1} {top:.1}H{right:.1}V{bottom:.1}H{left:.1}z" fill="{fill}" shape-rendering="crispEdges"/>"#
        );
    }

    /// A disc, if the point is in the frame.
    pub fn dot(&mut self, shares: [f64; 2], radius: f64, style: &str) {
        if shares.iter().all(|share| (-1e-3..=1.001).contains(share)) {
            let [x, y] = self.place(shares);
            self.above += &format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}" {style}/>"#);
        }
    }

    /// Text anchored at its `start`, `middle` or `end`.
    pub fn text(&mut self, [x, y]: [f64; 2], anchor: &str, colour: &str, text: &str) {
        self.above += &format!(
            r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" fill="{colour}">{}</text>"#,
            escaped(text)
        );
    }

    /// An entry of the key in the top line, to the left of those already there.
    pub fn key(&mut self, label: &str, style: &str) {
        let start = self.key_end - LETTER * label.chars().count() as f64;
        self.above += &format!(r#"<path d="M{:.1} 12h20" {style}/>"#, start - 25.0);
        self.text([start, 16.0], "start", INK, label);
        self.key_end = start - 36.0;
    }

    /// A key in the right margin, read from the bottom up.
    pub fn swatches(&mut self, entries: &[(String, String)]) {
        for (i, (colour, label)) in entries.iter().enumerate() {
            let (x, y) = (self.right + 10.0, BOTTOM - 14.0 - 20.0 * i as f64);
            self.above +=
                &format!(r#"<rect x="{x:.1}" y="{y}" width="14" height="14" fill="{colour}"/>"#);
            self.text([x + 19.0, y + 11.0], "start", INK, label);
        }
    }

    /// The margin that [`Self::swatches`] needs.
    pub fn margin_for(entries: &[(String, String)]) -> f64 {
        let longest = entries.iter().map(|(_, label)| label.chars().count()).max();
        (18.0 + LETTER * longest.unwrap_or(0) as f64).round()
    }

    pub fn finish(mut self, title: &str, x_label: &str, y_label: &str) -> String {
        let (left, width, height) = (self.left, self.right - self.left, BOTTOM - TOP);
        let room = width / (widest(&ticks(self.x, 8.0)) + 14.0);
        let mut grid = String::new();
        for (value, label) in ticks(self.x, room.clamp(3.0, 9.0).floor()) {
            let [x, _] = self.place([self.x.share(value), 0.0]);
            grid += &format!("M{x:.1} {TOP}v{}", height + 4.0);
            let half = LETTER * label.chars().count() as f64 / 2.0;
            self.text([x.min(SIZE[0] - half), BOTTOM + 17.0], "middle", GREY, &label);
        }
        for (value, label) in std::mem::take(&mut self.y_ticks) {
            let [_, y] = self.place([0.0, self.y.share(value)]);
            grid += &format!("M{} {y:.1}h{}", left - 4.0, width + 4.0);
            self.text([left - 7.0, y + 4.0], "end", GREY, &label);
        }
        let scale = |axis: Axis| if axis.log { " (log scale)" } else { "" };
        let x_label = format!("{x_label}{}", scale(self.x));
        self.text([left + width / 2.0, BOTTOM + 35.0], "middle", INK, &x_label);
        let (title, y_label) = (escaped(title), escaped(y_label) + scale(self.y));
        let frame = format!(r#"x="{left}" y="{TOP}" width="{width}" height="{height}""#);
        let ([w, h], middle) = (SIZE, TOP.midpoint(BOTTOM));
        [
            format!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {w} {h}" width="{w}" height="{h}" role="img" aria-label="{title}" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="none" stroke-linejoin="round">"#),
            format!(r##"<rect width="{w}" height="{h}" fill="#fff"/><path d="{grid}" stroke="#e6e9ee"/>"##),
            format!(r#"<svg {frame} viewBox="{left} {TOP} {width} {height}">{}</svg>"#, self.inside),
            format!(r##"<rect {frame} stroke="#aab2bd"/>{}"##, self.above),
            format!(r#"<text x="4" y="16" font-size="14" font-weight="bold" fill="{INK}">{title}</text>"#),
            format!(r#"<text transform="translate(13 {middle}) rotate(-90)" text-anchor="middle" fill="{INK}">{y_label}</text></svg>"#),
        ]
        .concat()
    }
}

/// A colour from pale (0) to dark blue (1).
pub fn shade(share: f64) -> String {
    const STOPS: [[f64; 3]; 3] =
        [[238.0, 244.0, 250.0], [104.0, 166.0, 211.0], [14.0, 56.0, 118.0]];
    let share = 2.0 * share.clamp(0.0, 1.0);
    let i = usize::from(share > 1.0);
    let mix = |k: usize| STOPS[i][k] + (share - i as f64) * (STOPS[i + 1][k] - STOPS[i][k]);
    format!("#{:02x}{:02x}{:02x}", mix(0) as u8, mix(1) as u8, mix(2) as u8)
}

/// A picture with its caption, which is HTML.
pub fn figure(id: &str, picture: &str, caption: &str) -> String {
    format!("<figure id=\"{id}\">\n{picture}\n<figcaption>{caption}</figcaption>\n</figure>\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_region_of_no_height_can_be_seen() {
        let mut canvas = Canvas::new(Axis::linear(0.0, 1.0), Axis::linear(0.0, 1.0), 0.0);
        canvas.region([[0.0, 1.0], [0.5, 0.5]], RED);
        assert!(canvas.inside.contains("M52.0 166.2H484.0V167.8"), "{}", canvas.inside);
    }
}
