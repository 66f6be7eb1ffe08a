//! The figures for a harvest, in its own levels and rewards. The numbers are those of its mirror
//! image.

use super::figure::{Drawing, Figure, Subject};
use super::scene::{Policy, Scene};
use super::{Axis, Contours, Curve, Panel, march};

fn mirrored(window: Axis) -> Axis {
    Axis::linear(-window.high, -window.low)
}

pub fn figures(scene: &Scene, has_restart: bool) -> Vec<Figure> {
    let Scene { floats, potentials, policy, .. } = scene;
    let window = mirrored(scene.window);
    let marks = policy.map(|best| scene.marks([-best.y, -best.z])).unwrap_or_default();
    let curve = |label, f: &dyn Fn(f64) -> f64| Curve::of(label, window, &marks, f);
    let figure = |subject, curves| Figure {
        subject,
        drawing: Drawing::Panels(vec![Panel::new(window, curves, &marks)]),
        beyond: None,
    };
    let growth = vec![
        curve("drift", &|x| -floats.drift.at(-x)),
        curve("variance", &|x| floats.variance.at(-x)),
    ];
    let mut figures = vec![figure(Subject::Growth, growth)];
    if window.samples(50).any(|x| floats.holding.at(-x) != 0.0) {
        let running = curve("running reward", &|x| -floats.holding.at(-x));
        figures.push(figure(Subject::RunningReward, vec![running]));
    }
    let Some(best @ Policy { y, z, .. }) = *policy else { return figures };
    let cut = |x: f64| if x > -z { -floats.ordering(-x, z) } else { f64::NAN };
    let worth = vec![curve("value", &|x| -scene.value(best, -x)), curve("cut down to z*", &cut)];
    figures.push(figure(Subject::StockValue, worth));

    let (mut points, mass) = march::density(floats, scene.window, [y, z], potentials.fall(y, z)[0]);
    points.reverse();
    points.iter_mut().for_each(|point| point[0] = -point[0]);
    let density = figure(Subject::StockDensity, vec![Curve { label: "density".into(), points }]);
    figures.push(Figure { beyond: Some(1.0 - mass), ..density });

    // With a restart level, nearly every pair on a map of the reward would be forbidden.
    if has_restart {
        return figures;
    }
    let (low, high) = (window.share(-z), window.share(-y));
    let [targets, thresholds] =
        [window.part(0.0, low + 0.8 * (high - low)), window.part(low + 0.2 * (high - low), 1.0)];
    let loss = |target: f64, threshold: f64| potentials.cost(floats, -threshold, -target);
    figures.extend(Contours::new(targets, thresholds, loss).map(|contours| Figure {
        subject: Subject::Reward,
        drawing: Drawing::Contours(Contours {
            best: Some([-z, -y]),
            enclosure: scene.enclosures.map(|[y, z]| [z, y]),
            ..contours
        }),
        beyond: None,
    }));
    figures
}
