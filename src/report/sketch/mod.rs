//! The numbers behind the plots, in plain floating point. Nothing here is proved.

mod axis;
mod band;
mod bins;
mod contour;
mod figure;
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
pub use figure::{Drawing, Figure, Subject};
pub use figures::figures;
pub use panel::{Curve, Mark, Panel};
