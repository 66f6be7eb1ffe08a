//! Proves things about diffusion inventory models.
#![allow(dead_code, unused_imports)]

mod expr;
mod kernel;
mod limits;
mod model;
mod number;
mod search;
mod simulate;
mod stack;
mod syntax;
