//! The numbers behind the plots, in plain floating point. Nothing here is proved.

mod axis;
mod bins;
mod contour;
mod figures;
mod floats;
mod harvest;
mod march;
mod panel;
mod scene;
#[cfg(test)]
mod tests;

pub use axis::Axis;
pub use bins::{Bins, Dimension, Sample, Spacing};
pub use contour::Contours;
pub use figures::{Drawing, Figure, Subject, figures};
pub use panel::{Curve, Mark, Panel};
