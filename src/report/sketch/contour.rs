//! Sublevel sets of a function of two levels, by marching squares.

use std::collections::BTreeMap;

use super::Axis;

/// Nodes along each side.
const NODES: usize = 91;
/// The most times that an edge is halved, which places a jump to a tenth of a pixel.
const HALVINGS: usize = 6;
/// The share of the picture that lies below each level.
const SHARES: [f64; 7] = [0.006, 0.03, 0.08, 0.17, 0.3, 0.48, 0.7];

pub struct Contours {
    pub y: Axis,
    pub z: Axis,
    /// In rising order, each with the closed loops around the pairs that lie below it. A point of
    /// a loop is a share of each axis.
    pub levels: Vec<(f64, Vec<Vec<[f64; 2]>>)>,
    pub best: Option<[f64; 2]>,
    /// The certified enclosures of the two levels, if they are wide enough to see.
    pub enclosure: Option<[[f64; 2]; 2]>,
    pub witnesses: Vec<[f64; 2]>,
}

/// A node, counted from a border that lies around the plot and above every level.
type Node = [usize; 2];

fn share(index: usize) -> f64 {
    (index.clamp(1, NODES) - 1) as f64 / (NODES - 1) as f64
}

impl Contours {
    /// `None` if `cost` is defined almost nowhere.
    pub fn new(y: Axis, z: Axis, cost: impl Fn(f64, f64) -> f64) -> Option<Self> {
        let mut grid = vec![[f64::INFINITY; NODES + 2]; NODES + 2];
        let mut values = Vec::new();
        let levels_at = |[across, up]: [f64; 2]| [y.at(across.max(1e-4)), z.at(up.max(1e-4))];
        let cost_at = |shares: [f64; 2]| {
            let [from, to] = levels_at(shares);
            // Pairs with y >= z are masked in the picture. Their mirror images keep its edge clean.
            let value = cost(from.min(to), from.max(to).max(y.at(y.share(from.min(to)) + 1e-3)));
            if value.is_finite() { value } else { f64::INFINITY }
        };
        for (i, j) in (1..=NODES).flat_map(|i| (1..=NODES).map(move |j| (i, j))) {
            let shares = [share(i), share(j)];
            let [from, to] = levels_at(shares);
            grid[i][j] = cost_at(shares);
            values.extend(Some(grid[i][j]).filter(|value| value.is_finite() && from < to));
        }
        values.sort_by(f64::total_cmp);
        let least = *values.first().filter(|_| values.len() > NODES)?;
        let level = |share: f64| {
            let value = values[(share * values.len() as f64) as usize];
            let unit = 10_f64.powf(((value - least) / 2.0).log10().floor());
            Some((value / unit).round() * unit).filter(|_| value - least > 1e-10 * least.abs())
        };
        let mut levels: Vec<f64> = SHARES.into_iter().filter_map(level).collect();
        levels.dedup_by(|next, kept| next <= kept);
        let levels =
            levels.into_iter().map(|level| (level, loops(&grid, &cost_at, level))).collect();
        Some(Self { y, z, levels, best: None, enclosure: None, witnesses: Vec::new() })
    }
}

/// The share of an edge at which `cost` reaches `level`, given its values at the two ends. A straight
/// line would misplace a jump, by a different amount on each edge, so such an edge is halved first.
fn crossing_share(cost: impl Fn(f64) -> f64, [mut below, mut above]: [f64; 2], level: f64) -> f64 {
    let (mut start, mut length) = (0.0, 1.0);
    for _ in 0..HALVINGS {
        length /= 2.0;
        let middle = cost(start + length);
        let is_straight = (middle - below.midpoint(above)).abs() < 0.05 * (above - below);
        if middle < level {
            (start, below) = (start + length, middle);
        } else {
            above = middle;
        }
        if is_straight {
            break;
        }
    }
    start + length * (level - below) / (above - below)
}

fn loops(
    grid: &[[f64; NODES + 2]],
    cost: &dyn Fn([f64; 2]) -> f64,
    level: f64,
) -> Vec<Vec<[f64; 2]>> {
    let value = |[i, j]: Node| grid[i][j];
    // Each crossed edge, as its nodes below and above the level, leads to the next.
    let mut next: BTreeMap<[Node; 2], [Node; 2]> = BTreeMap::new();
    for (i, j) in (0..=NODES).flat_map(|i| (0..=NODES).map(move |j| (i, j))) {
        let corner = |k: usize| [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]][k % 4];
        let below = |k: usize| value(corner(k)) < level;
        for out in (0..4).filter(|&k| below(k) && !below(k + 1)) {
            if let Some(back) = (out + 2..out + 5).find(|&k| below(k)) {
                next.insert([corner(out), corner(out + 1)], [corner(back), corner(back - 1)]);
            }
        }
    }
    let crossing = |[low, high]: [Node; 2]| {
        let at =
            |along: f64| [0, 1].map(|k| share(low[k]) + along * (share(high[k]) - share(low[k])));
        at(crossing_share(|along| cost(at(along)), [value(low), value(high)], level))
    };
    let mut loops = Vec::new();
    while let Some((first, mut edge)) = next.pop_first() {
        let mut points = vec![crossing(first)];
        while let Some(following) = next.remove(&edge) {
            points.push(crossing(edge));
            edge = following;
        }
        loops.push(points);
    }
    loops
}
