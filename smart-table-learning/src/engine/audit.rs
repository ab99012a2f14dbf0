//! Shows tests what the engine would tell the analysis of a conflict.

use super::fixpoint::Engine;
use super::trail::Cause;
use crate::literal::Lit;

impl Engine {
    /// For each deduction on the trail, its reason and its negation: literals that cannot all hold.
    pub fn nogoods_of_deductions(&self) -> Vec<Vec<Lit>> {
        let mut nogoods = Vec::new();
        for (time, event) in self.trail.events.iter().enumerate() {
            if event.level == 0 || matches!(event.cause, Cause::Decision) {
                continue;
            }
            // The analysis may ask for any bound that the event made true.
            for lit in [event.old + 1, event.new].map(|bound| event.view.at_least(bound)) {
                let mut nogood = Vec::new();
                self.explain(lit, event.cause, time, &mut nogood);
                assert!(nogood.iter().all(|&part| self.trail.was_true(part, time)));
                nogood.push(!lit);
                nogoods.push(nogood);
            }
        }
        nogoods
    }

    /// After a conflict, literals that hold and cannot all.
    pub fn nogood_of_conflict(&self) -> Vec<Lit> {
        let mut nogood = Vec::new();
        self.explain_conflict(&mut nogood);
        assert!(nogood.iter().all(|&part| self.trail.is_true(part)));
        nogood
    }
}
