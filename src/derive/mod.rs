//! Finding closed forms and printing them. Nothing here is trusted: the kernel checks each form.

mod factor;
mod integrate;
mod piecewise;
mod propose;
mod quotient;
mod symbols;
mod terms;
mod tidy;
mod tree;
mod witness;

pub use witness::complete;
