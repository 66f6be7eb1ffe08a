//! Witnesses for the values at given levels.

#[cfg(test)]
mod tests;

use rug::Rational;

use super::attempts::solve;
use super::effort::{Effort, Stage};
use super::mesher::{Tolerance, rounded};
use super::planner::Planner;
use super::policy::occupation;
use super::{LEFT, RIGHT};
use crate::expr::{Fault, Side};
use crate::kernel::basis::context::{Options, in_floats};
use crate::kernel::certificate::facts::Facts;
use crate::kernel::certificate::leaf::Leaf;
use crate::kernel::control::case::Case;
use crate::kernel::control::mirror::to_solve;
use crate::kernel::control::optimum::decision::Position;
use crate::kernel::control::table::{
    Cell, Order, Row, Site, Table, TableWitness, site, solved_level,
};
use crate::number::{Big, Float, Interval, decimal};
use crate::statement::Statement;

/// For each round: the digits added to those asked for, and the part of the levels' range that is
/// left between the mesh and an end that matters.
const ROUNDS: [(u32, f64); 4] = [(0, 1e-4), (6, 1e-9), (20, 1e-24), (50, 1e-60)];
/// How many times the levels are halved where one mesh cannot reach them all.
const HALVINGS: u32 = 2;

pub struct Tabulated {
    /// All that `certify` would say.
    pub facts: Facts,
    pub rows: Vec<Row>,
    pub sites: Vec<Site>,
    /// Whether zeta and g0 are shown to be finite.
    pub has_functions: bool,
    /// Whether each row with no open cell has the digits that were asked for.
    pub is_narrow: bool,
}

fn propose<F: Float>(
    table: &Table,
    levels: &[Rational],
    effort: &Effort<F>,
    closeness: f64,
) -> Option<TableWitness> {
    let (case, rate) = (table.case, (&table.case.process().rate).into());
    let planner = Planner::<F>::new(case.problem, &table.loads(), &rate, effort);
    // The levels that the mesh must hold, and the ends that it must come near.
    let (mut inner, mut touches) = (Vec::<Interval<F>>::new(), [false; 2]);
    for level in levels.iter().map(|level| solved_level(case, level)) {
        match site(case, &level) {
            Site::Inside => inner.push(Interval::from_rational(&level)),
            Site::End(side) => {
                touches[side as usize] |= case.diffusion.end(side).is_state(side) == Some(true);
            }
            Site::Outside | Site::Unknown => {}
        }
    }
    for (best, side) in table.best.iter().flat_map(|best| Side::BOTH.map(|side| (best, side))) {
        match best.position(side) {
            Position::Inside => inner.push(best.levels[side as usize].convert()),
            Position::AtEnd | Position::Either => touches[side as usize] = true,
        }
    }
    let held = inner.into_iter().reduce(|a, b| a.hull(&b));
    let held = held.unwrap_or_else(|| Interval::point(&planner.first_edge(Side::Right)));
    let [bottom, top] = Side::BOTH.map(|side| {
        let last = if side == Side::Left { held.lo() } else { held.hi() };
        match &planner.ends[side as usize] {
            _ if !touches[side as usize] => last.clone(),
            Some(end) => {
                let room = last.sub(end).times(closeness);
                rounded(&end.add(&room), &room.abs())
            }
            None => planner.farther(side, last, closeness.powf(-0.5)),
        }
    });

    // The mesh needs a panel even for one level.
    let start = planner.start(Side::Right, &top, |start| start.edge > bottom)?;
    let (mut mesher, first_edge) = planner.inward_to(start, &top, effort)?;
    // A mesh that stops short still serves the levels that it has reached.
    let _ = planner.march_to(
        &mut mesher,
        &bottom,
        |_| Tolerance::relative(&effort.fine),
        effort.panels,
    );

    let scale = table.best.and_then(|best| {
        let [y, z] = best.levels.each_ref().map(Interval::convert::<F>);
        let from_end = best.position(Side::Left) != Position::Inside;
        let from = if from_end { &bottom } else { y.lo() };
        occupation(from_end, &planner, effort, from, &z.hi().lesser(&first_edge))
    });
    Some(TableWitness { bits: F::bits(), tails: planner.tails, mesh: mesher.mesh(), scale })
}

fn witness(table: &Table, levels: &[Rational], closeness: f64) -> Option<TableWitness> {
    let context = table.case.context();
    let attempt = |stage: Stage| {
        in_floats!(context.options, stage.bits, |F| propose::<F>(
            table,
            levels,
            &stage.effort(context),
            closeness
        ))
    };
    // More bits are left to the next round.
    let stages = Stage::all(context);
    stages.iter().copied().take_while(|stage| stage.bits == stages[0].bits).find_map(attempt)
}

/// The levels and what is known at each so far.
struct Work<'a> {
    levels: &'a [Rational],
    rows: Vec<Row>,
}

impl Work<'_> {
    /// Improves the rows with these indices, which are in the order of their levels. Says whether
    /// any cell gained much.
    fn improve(&mut self, table: &Table, wanted: &[usize], closeness: f64, halvings: u32) -> bool {
        let levels: Vec<Rational> = wanted.iter().map(|&i| self.levels[i].clone()).collect();
        let found =
            witness(table, &levels, closeness).and_then(|witness| table.rows(&levels, &witness));
        let mut gained = false;
        for (&index, row) in wanted.iter().zip(found.into_iter().flatten()) {
            for (old, new) in self.rows[index].iter_mut().zip(row) {
                gained |= match (&*old, &new) {
                    (Cell::Within(old), Cell::Within(new)) => new.width().times(2.0) < old.width(),
                    (old, new) => *old == Cell::Open && *new != Cell::Open,
                };
                *old = old.refined(&new);
            }
        }
        let is_open = |index: &usize| self.rows[*index].contains(&Cell::Open);
        let open: Vec<usize> = wanted.iter().copied().filter(is_open).collect();
        if halvings > 0 && wanted.len() > 1 && !table.case.context().options.out_of_time() {
            for half in open.chunks(open.len().div_ceil(2).max(1)) {
                gained |= self.improve(table, half, closeness, halvings - 1);
            }
        }
        gained
    }
}

/// For each column, the size below which a value counts as zero: G, AG + c0 and the density pass
/// through it, and are measured against c1(y*, z*), F* and 1/(z* - y*).
fn floors(table: &Table) -> [Big; 5] {
    let mut floors = [(); 5].map(|()| Big::zero());
    let [_, _, value, generator, density] = &mut floors;
    if let Some(best) = table.best {
        if let Cell::Within(cost) = Order::new(table.case, best).cost(&best.levels[LEFT]) {
            *value = cost.magnitude();
        }
        *generator = best.cost.magnitude();
        *density = Big::of(1.0).div(&best.levels[RIGHT].sub(&best.levels[LEFT]).magnitude());
    }
    floors
}

/// The rows at some levels of a model that has costs or a harvest, and no ranges.
pub fn tabulate(
    statement: &Statement,
    levels: &[Rational],
    options: &Options,
) -> Result<Tabulated, Fault> {
    let mut work = Work { levels, rows: vec![[const { Cell::Open }; 5]; levels.len()] };
    let mut wanted: Vec<usize> = (0..levels.len()).collect();
    wanted.sort_by_key(|&index| &levels[index]);
    let tolerance = decimal::tolerance(options.digits);
    let (mut facts, mut sites) = (None, Vec::new());
    let (mut had_minimiser, mut has_functions) = (false, false);
    for (extra, closeness) in ROUNDS {
        let options = Options { digits: options.digits + extra, ..options.clone() };
        let problem = to_solve(statement, &[], &options)?;
        let case = Case::new(&problem).expect("the model has costs or a harvest");
        // The rows speak of a minimiser only if the facts, which are the first round's, do.
        let leaf = (extra == 0 || had_minimiser).then(|| solve(&case).0);
        let best = leaf.as_ref().and_then(Leaf::minimiser);
        if extra == 0 {
            sites = levels.iter().map(|level| site(&case, &solved_level(&case, level))).collect();
            (facts, had_minimiser) = (leaf.clone().map(Leaf::into_facts), best.is_some());
        }
        let Ok(table) = Table::new(&case, best) else { break };
        has_functions = true;
        if sites.contains(&Site::Outside) || had_minimiser && best.is_none() {
            break;
        }
        let gained = work.improve(&table, &wanted, closeness, HALVINGS);
        let floors = floors(&table);
        let is_done = |(cell, floor): (&Cell, &Big)| match cell {
            Cell::Within(value) => {
                value.width()
                    <= value.magnitude().greater(floor).mul(&tolerance).add(&Big::of(1e-280))
            }
            _ => *cell == Cell::Blank,
        };
        wanted.retain(|&index| !work.rows[index].iter().zip(&floors).all(is_done));
        // More bits were tried once. Beyond that they narrow a cell, but do not reach a new level.
        wanted.retain(|&index| extra == 0 || !work.rows[index].contains(&Cell::Open));
        if wanted.is_empty() || extra > 0 && !gained || options.out_of_time() {
            break;
        }
    }
    let facts = facts.expect("there is a first round");
    Ok(Tabulated { facts, rows: work.rows, sites, has_functions, is_narrow: wanted.is_empty() })
}
