//! A forged witness may cost a table its cells, but never makes one false.

use rug::Rational;

use super::*;
use crate::kernel::analysis::mesh::{Mesh, Number};
use crate::model::Model;

/// y* inside the domain, y* at an end, and z* at an end.
const MODELS: [(&str, &str, &str, [i32; 5]); 3] = [
    ("['-inf', 'inf']", "max(-5*x, x)", "10 + (z - y)/2", [-4, -1, 0, 3, 9]),
    ("[0, 'inf']", "x", "10 + (z - y)/2", [0, 1, 2, 5, 9]),
    ("[0, 4]", "x/10", "10", [0, 1, 2, 3, 4]),
];

fn coefficients(mesh: &mut Mesh) -> impl Iterator<Item = &mut Number> {
    mesh.panels.iter_mut().flatten().flatten()
}

fn scaled(number: &mut Number, factor: f64) {
    *number = Number::Double(number.read::<f64>().unwrap() * factor);
}

fn without_first_panel(mesh: &mut Mesh) {
    mesh.edges.remove(0);
    mesh.panels.remove(0);
}

fn scale(witness: &mut TableWitness) -> &mut Mesh {
    witness.scale.as_mut().unwrap()
}

type Forgery = fn(&mut TableWitness);

/// Gives `test` the rows of each model from a true witness, and from the forged one.
fn with_forgery(forge: Forgery, test: impl Fn(&[Row], Option<Vec<Row>>)) {
    for (domain, holding, ordering, levels) in MODELS {
        let text = format!(
            "[process]\ndrift = -2\ndiffusion = 1.5\ndomain = {domain}\n\
             [costs]\nholding = '{holding}'\nordering = '{ordering}'"
        );
        let model: Model = text.parse().unwrap();
        let problem = to_solve(model.statement(), &[], &Options::default()).unwrap();
        let case = Case::new(&problem).unwrap();
        let leaf = solve(&case).0;
        let table = Table::new(&case, Some(leaf.minimiser().unwrap())).unwrap();
        let levels = levels.map(Rational::from);
        let mut witness = witness(&table, &levels, 1e-6).unwrap();
        let truth = table.rows(&levels, &witness).unwrap();
        let is_narrow =
            |cell: &Cell| matches!(cell, Cell::Within(value) if value.width() < Big::of(1e-6));
        assert!(truth.iter().flatten().all(is_narrow), "{domain}: {truth:?}");
        forge(&mut witness);
        test(&truth, table.rows(&levels, &witness));
    }
}

#[test]
fn a_malformed_witness_is_rejected() {
    let forgeries: [Forgery; 6] = [
        |witness| witness.bits = 52,
        |witness| witness.bits = u32::MAX,
        |witness| witness.tails.terms = 1000,
        |witness| witness.mesh.edges.reverse(),
        |witness| drop(witness.mesh.panels.pop()),
        |witness| witness.mesh.edges[0] = Number::Double(f64::NEG_INFINITY),
    ];
    for forge in forgeries {
        with_forgery(forge, |_, forged| assert!(forged.is_none()));
    }
}

#[test]
fn a_false_witness_gives_wide_or_open_cells_that_hold_the_truth() {
    let forgeries: [Forgery; 8] = [
        |witness| coefficients(&mut witness.mesh).for_each(|number| scaled(number, 1.01)),
        |witness| witness.mesh.panels.iter_mut().for_each(|panel| panel.swap(0, 1)),
        |witness| without_first_panel(&mut witness.mesh),
        |witness| coefficients(scale(witness)).for_each(|number| scaled(number, 0.9)),
        |witness| scale(witness).edges.iter_mut().for_each(|edge| scaled(edge, 0.5)),
        |witness| scale(witness).edges[0] = Number::Double(-1e6),
        |witness| scale(witness).edges.reverse(),
        |witness| witness.scale = None,
    ];
    for (index, forge) in forgeries.into_iter().enumerate() {
        with_forgery(forge, |truth, forged| {
            let Some(forged) = forged else { return };
            assert_ne!(truth, forged, "forgery {index} went unnoticed");
            for cells in truth.iter().flatten().zip(forged.iter().flatten()) {
                if let (Cell::Within(truth), Cell::Within(forged)) = cells {
                    assert!(truth.intersection(forged).is_some(), "forgery {index}: {cells:?}");
                }
            }
        });
    }
}
