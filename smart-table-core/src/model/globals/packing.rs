//! Items in bins, for the searches that bound how many bins they need.

use crate::error::Error;
use crate::formula::Spelling;
use crate::model::data::{Global, Model};
use crate::tasks::Amount;
use crate::var::VarId;

/// It stands beside the sums that tie the sizes to the loads, and asks nothing more than they do.
pub(crate) struct Packing {
    /// The bin of each item, and its size, which is not negative.
    pub items: Vec<(VarId, i64)>,
    /// The number of each bin, and its load.
    pub loads: Vec<(i64, Amount)>,
}

impl Global for Packing {
    fn vars(&self) -> Vec<VarId> {
        let loads = self.loads.iter().filter_map(|(_, load)| match *load {
            Amount::Var(var) => Some(var),
            Amount::Fixed(_) => None,
        });
        self.items
            .iter()
            .map(|&(var, _)| var)
            .chain(loads)
            .collect()
    }

    fn violation(&self, _: &[i64]) -> u64 {
        0
    }

    fn title(&self, _: &dyn Spelling) -> String {
        "a bound on the bins in use".into()
    }

    fn decompose(&self, _: &mut Model) -> Result<(), Error> {
        Ok(())
    }
}
