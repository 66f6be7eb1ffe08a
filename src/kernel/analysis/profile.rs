//! A function enclosed on adjacent panels: its ranges and its integrals.

use super::panels::{Panel, half_length};
use crate::number::{Float, Interval, Taylor};

#[derive(Clone, Debug)]
pub struct Profile<F> {
    /// Each panel with the function's form on it, from left to right. Never empty.
    parts: Vec<(Interval<F>, Taylor<F>)>,
    /// A binary tree over the panels, leaves last: the integral and the range under each node.
    /// Sums are taken from it, never as differences, so a far-off large part costs no digits.
    tree: Vec<(Interval<F>, Interval<F>)>,
}

impl<F: Float> Profile<F> {
    /// The function whose form on each of some adjacent panels is given by `form`.
    pub fn of(panels: &[Panel<F>], form: impl Fn(&Panel<F>) -> Taylor<F>) -> Self {
        let parts: Vec<_> = panels.iter().map(|panel| (panel.span.clone(), form(panel))).collect();
        let whole = |(span, form): &(Interval<F>, Taylor<F>)| {
            (
                form.integral(&Interval::of(-1.0), &Interval::one()).mul(&half_length(span)),
                form.range(),
            )
        };
        let mut tree = vec![(Interval::zero(), Interval::zero()); parts.len()];
        tree.extend(parts.iter().map(whole));
        for node in (1..parts.len()).rev() {
            let (a, b) = (&tree[2 * node], &tree[2 * node + 1]);
            tree[node] = (a.0.add(&b.0), a.1.hull(&b.1));
        }
        Self { parts, tree }
    }

    pub fn span(&self) -> Interval<F> {
        self.parts[0].0.hull(&self.parts[self.parts.len() - 1].0)
    }

    /// The first and last panels that are needed to cover `x`, which lies in the span.
    fn covering(&self, x: &Interval<F>) -> (usize, usize) {
        let first = self.parts.partition_point(|(span, _)| span.lo() <= x.lo()).max(1) - 1;
        (
            first,
            self.parts
                .partition_point(|(span, _)| span.hi() < x.hi())
                .clamp(first, self.parts.len() - 1),
        )
    }

    /// An edge between panels near the middle of `x`, if it has any inside.
    pub fn inner_edge(&self, x: &Interval<F>) -> Option<F> {
        let (first, last) = self.covering(x);
        (first < last).then(|| self.parts[(first + last) / 2].0.hi().clone())
    }

    /// The tree's nodes that make up the panels `from..to`.
    fn nodes(&self, from: usize, to: usize, mut visit: impl FnMut(&(Interval<F>, Interval<F>))) {
        let (mut from, mut to) = (from + self.parts.len(), to + self.parts.len());
        while from < to {
            if from % 2 == 1 {
                visit(&self.tree[from]);
            }
            if to % 2 == 1 {
                visit(&self.tree[to - 1]);
            }
            (from, to) = (from.div_ceil(2), to / 2);
        }
    }

    /// A level's place on one panel, or the nearer edge if it lies outside.
    fn local(&self, index: usize, x: &F) -> Interval<F> {
        let span = &self.parts[index].0;
        if x <= span.lo() || x >= span.hi() {
            return Interval::of(if x <= span.lo() { -1.0 } else { 1.0 });
        }
        let t = Interval::point(x).sub(&Interval::point(span.lo())).div(&half_length(span));
        let whole = Interval::between(-1.0, 1.0);
        t.map_or(whole.clone(), |t| t.sub(&Interval::one()).refined(&whole))
    }

    fn on_panel(&self, index: usize, x: &Interval<F>) -> Interval<F> {
        let whole = &self.tree[self.parts.len() + index].1;
        if x.contains(&self.parts[index].0) {
            return whole.clone();
        }
        self.parts[index]
            .1
            .on(&self.local(index, x.lo()).hull(&self.local(index, x.hi())))
            .0
            .refined(whole)
    }

    /// The range on `x`; the whole line unless `x` lies in the span.
    pub fn range(&self, x: &Interval<F>) -> Interval<F> {
        if !self.span().contains(x) {
            return Interval::entire();
        }
        let (first, last) = self.covering(x);
        let mut range = self.on_panel(first, x);
        if first < last {
            range = range.hull(&self.on_panel(last, x));
            self.nodes(first + 1, last, |node| range = range.hull(&node.1));
        }
        range
    }

    /// Where `x` lies in one panel: a slope k such that f(v) lies in `range(u) + k (v - u)` for all
    /// u and v in `x`, where u is not an edge.
    pub fn slope(&self, x: &Interval<F>) -> Option<Interval<F>> {
        let (first, last) = self.covering(x);
        let (span, form) =
            Some(&self.parts[first]).filter(|(span, _)| first == last && span.contains(x))?;
        form.on(&self.local(first, x.lo()).hull(&self.local(first, x.hi())))
            .1
            .div(&half_length(span))
    }

    /// The integral from any level in `from` to any level in `to`.
    pub fn integral_between(&self, from: &Interval<F>, to: &Interval<F>) -> Interval<F> {
        let within = |levels: &Interval<F>| match levels.lo() == levels.hi() {
            true => Interval::zero(),
            false => self.range(levels).mul(&Interval::new(F::zero(), levels.width())),
        };
        self.integral(from.lo(), to.lo()).add(&within(to)).sub(&within(from))
    }

    /// The integral from one level to another; the whole line unless both lie in the span.
    pub fn integral(&self, from: &F, to: &F) -> Interval<F> {
        if to < from {
            return self.integral(to, from).neg();
        }
        let x = Interval::new(from.clone(), to.clone());
        if !self.span().contains(&x) {
            return Interval::entire();
        }
        let part = |index: usize| {
            let (span, form) = &self.parts[index];
            if x.contains(span) {
                return self.tree[self.parts.len() + index].0.clone();
            }
            form.integral(&self.local(index, from), &self.local(index, to)).mul(&half_length(span))
        };
        let (first, last) = self.covering(&x);
        let mut sum = part(first);
        if first < last {
            sum = sum.add(&part(last));
            self.nodes(first + 1, last, |node| sum = sum.add(&node.0));
        }
        sum
    }
}
