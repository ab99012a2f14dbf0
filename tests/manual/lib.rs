//! Makes doctests of the Rust samples in the README and the manual.

#![cfg(doctest)]

#[doc = include_str!("../../README.md")]
mod readme {}

#[doc = include_str!("../../docs/architecture.md")]
mod architecture {}

#[doc = include_str!("../../docs/catalogues.md")]
mod catalogues {}

#[doc = include_str!("../../docs/chains.md")]
mod chains {}

#[doc = include_str!("../../docs/command.md")]
mod command {}

#[doc = include_str!("../../docs/compiling.md")]
mod compiling {}

#[doc = include_str!("../../docs/compression.md")]
mod compression {}

#[doc = include_str!("../../docs/configurator.md")]
mod configurator {}

#[doc = include_str!("../../docs/constraints.md")]
mod constraints {}

#[doc = include_str!("../../docs/costs.md")]
mod costs {}

#[doc = include_str!("../../docs/decisions.md")]
mod decisions {}

#[doc = include_str!(concat!(env!("OUT_DIR"), "/embedding.md"))]
mod embedding {}

#[doc = include_str!("../../docs/expressions.md")]
mod expressions {}

#[doc = include_str!(concat!(env!("OUT_DIR"), "/guide.md"))]
mod guide {}

#[doc = include_str!("../../docs/language.md")]
mod language {}

#[doc = include_str!("../../docs/minizinc.md")]
mod minizinc {}

#[doc = include_str!("../../docs/paper.md")]
mod paper {}

#[doc = include_str!("../../docs/performance.md")]
mod performance {}

#[doc = include_str!("../../docs/planning.md")]
mod planning {}

#[doc = include_str!("../../docs/search.md")]
mod search {}

#[doc = include_str!("../../docs/serving.md")]
mod serving {}

#[doc = include_str!("../../docs/solving.md")]
mod solving {}
