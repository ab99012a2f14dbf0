//! Hands each global constraint to the file that posts its kind.

use super::poster::{Poster, Result};
use crate::xcsp3::instance::Global;

impl Poster<'_> {
    pub(super) fn global(&mut self, global: &Global) -> Result<()> {
        match global {
            Global::Cardinality {
                list,
                values,
                occurs,
                closed,
            } => self.cardinality(list, values, occurs, *closed),
            Global::NValues {
                list,
                except,
                condition,
            } => self.n_values(list, except, condition),
            Global::BinPacking { list, sizes, loads } => self.bin_packing(list, sizes, loads),
            Global::Cumulative {
                origins,
                lengths,
                ends,
                heights,
                condition,
            } => self.cumulative(origins, lengths, ends.as_deref(), heights, condition),
            Global::Regular { list, automaton } => self.regular(list, automaton),
            Global::Stretch {
                list,
                widths,
                patterns,
            } => self.stretch(list, widths, patterns.as_deref()),
            Global::Precedence {
                list,
                values,
                covered,
            } => self.precedence(list, values.as_deref(), *covered),
            Global::Circuit { next, size } => self.circuit(next, size.as_ref()),
            Global::Channel(first, second) => self.channel(first, second.as_ref()),
            Global::OneHot { flags, index } => self.one_hot(flags, index),
            Global::Flow {
                list,
                arcs,
                balance,
                cost,
            } => self.flow(list, arcs, balance, cost.as_ref()),
            Global::Arg {
                operator,
                items,
                rank,
                condition,
            } => self.arg(*operator, items, *rank, condition),
        }
    }
}
