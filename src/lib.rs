//! Proves things about diffusion inventory models.
#![allow(dead_code, unused_imports)]

mod kernel;
mod limits;
mod model;
mod simulate;
mod stack;
mod syntax;
