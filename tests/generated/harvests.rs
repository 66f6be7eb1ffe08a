//! Random harvesting, rotation and dividend problems.

use crate::draw::{Domain, Draw, Drawn, short};
use crate::term::Term;

/// The mirror image of the model for a seed, with the model's own file.
pub fn draw(seed: u64) -> (Drawn, String) {
    let (mut draw, [x, y, z]) = (Draw::new(seed), Term::levels());
    let (rate, capacity, price) = (draw.size(0.1, 3.0), draw.size(0.5, 20.0), draw.size(0.3, 5.0));
    let fixed = short(price * capacity * draw.size(0.005, 0.5));
    // One stock in eight has so much noise that it dies out.
    let noise =
        short(rate * if draw.kind(8) == 0 { draw.size(2.2, 5.0) } else { draw.size(0.02, 1.0) });
    let (crowding, geometric) = (&x / capacity, x.pow(2.0) * noise);
    let (mut reward, mut running, mut restart) = ((&y - &z) * price - fixed, None, None);
    let (mut ends, mut domain) = ("0, 'inf'", Domain::Negative);
    let (drift, variance) = match seed % 6 {
        0 => (&x * rate * (Term::from(1.0) - &crowding), geometric),
        1 => (&x * rate * (Term::from(1.0) - crowding.pow(draw.size(0.4, 4.0))), geometric),
        2 => (&x * -rate * crowding.call("log"), geometric),
        // Timber, cut and replanted.
        3 => {
            restart = Some(short(capacity * draw.size(0.01, 0.2)));
            (
                (Term::from(capacity) - &x) * rate,
                &x * short(rate * capacity * draw.size(0.005, 0.5)),
            )
        }
        // A mean-reverting stock, whose running reward has a cusp at its peak.
        4 => {
            let peak = short(capacity * draw.size(0.3, 1.2));
            let loss = (&x - peak).call("abs").pow(draw.pick(&[0.5, 0.75, 1.0]));
            running = Some(Term::from(draw.size(0.5, 5.0)) - loss * draw.size(0.2, 3.0));
            let spread = short(rate * capacity * draw.size(0.01, 0.3));
            let variance = if draw.kind(4) == 0 {
                (ends, domain) = ("'-inf', 'inf'", Domain::Line);
                short(spread * capacity).into()
            } else {
                &x * spread
            };
            ((Term::from(capacity) - &x) * rate, variance)
        }
        // Dividends from a surplus that reflects at zero, and is dear to hold.
        _ => {
            running = (draw.kind(4) > 0).then(|| &x * -draw.size(0.02, 0.5));
            (rate.into(), draw.size(0.1, 4.0).into())
        }
    };
    match (seed % 6 < 3, draw.kind(8)) {
        (true, 0) => running = Some(&x * short(price * rate * draw.size(0.02, 0.6))),
        (true, 1) => reward = (&y - &z) * price,
        (true, 2) => reward = reward - (&y / &z).call("log") * short(price * capacity * 0.05),
        (true, 3) => restart = Some(short(capacity * draw.size(0.05, 0.4))),
        _ => {}
    }
    let mut file = format!(
        "[process]\ndrift = '{}'\nvariance = '{}'\ndomain = [{ends}]\n[harvest]\nreward = '{}'\n",
        drift.text, variance.text, reward.text
    );
    file.extend(running.as_ref().map(|own| format!("running = '{}'\n", own.text)));
    file.extend(restart.map(|level| format!("restart = {level}\n")));
    let image = Drawn {
        domain,
        drift: drift.mirrored(-1.0),
        variance: variance.mirrored(1.0),
        holding: running.unwrap_or_default().mirrored(-1.0),
        ordering: reward.mirrored(-1.0),
        target: restart.map(|level| -level),
        ..Drawn::default()
    };
    (image, file)
}
