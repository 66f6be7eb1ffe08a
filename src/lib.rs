//! Proves things about diffusion inventory models.
#![allow(dead_code)]

mod kernel;
mod model;
mod syntax;
