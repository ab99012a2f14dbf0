//! Keeps bounds out of the gaps of a domain, and in step with its value literals.

use super::by_view::ByView;
use super::trail::{Cause, Event, Pruned, Trail};
use crate::flat::Domain;
use crate::literal::{Var, View};

/// Each list is in the terms of its view, so the negation's has the values negated. They ascend.
#[derive(Default)]
pub(super) struct Values {
    /// The first and the last value of each gap.
    gaps: ByView<(i64, i64)>,
    flags: ByView<(i64, Var)>,
    /// For a variable that is a value literal: the variable and the value that it stands for.
    meanings: Vec<Option<(Var, i64)>>,
}

impl Values {
    /// Takes a variable's gaps and value literals, in place of any that it had.
    pub fn set(&mut self, var: Var, domain: &Domain) {
        let view = var.view();
        for view in [view, -view] {
            self.gaps.clear(view);
            self.flags.clear(view);
        }
        let spans = domain.values.as_spans();
        for pair in spans.windows(2) {
            self.gaps.push(view, (pair[0].high + 1, pair[1].low - 1));
        }
        for pair in spans.windows(2).rev() {
            self.gaps.push(-view, (1 - pair[1].low, -1 - pair[0].high));
        }
        for &(value, flag) in &domain.equals {
            self.flags.push(view, (value, flag));
            self.meanings
                .resize(self.meanings.len().max(flag.index() + 1), None);
            self.meanings[flag.index()] = Some((var, value));
        }
        for &(value, flag) in domain.equals.iter().rev() {
            self.flags.push(-view, (-value, flag));
        }
    }

    #[inline]
    pub fn propagate(&self, event: &Event, trail: &mut Trail) -> Pruned {
        if let Some(&Some((var, value))) = self.meanings.get(event.view.var().index()) {
            return flag_decided(event.view, var.view(), value, trail);
        }
        let (view, low) = (event.view, event.new);
        let gaps = self.gaps.of(view);
        if let Some(&(first, last)) = gaps.get(gaps.partition_point(|&(_, last)| last < low))
            && first <= low
        {
            trail.set(view.at_least(last + 1), Cause::Lit(view.at_least(first)))?;
        }
        let flags = self.flags.of(view);
        for &(value, flag) in &flags[flags.partition_point(|&(value, _)| value < event.old)..] {
            let (is, is_not) = (flag.view().at_least(1), flag.view().at_most(0));
            trail.work += 1;
            if value < low {
                trail.set(is_not, Cause::Lit(view.at_least(value + 1)))?;
                continue;
            } else if value == low && trail.is_true(is_not) {
                trail.deduce(view.at_least(value + 1), &[view.at_least(value), is_not])?;
            } else if value == low && trail.high(view) == value {
                trail.deduce(is, &[view.at_least(value), view.at_most(value)])?;
            }
            break;
        }
        Ok(())
    }
}

/// `flag` is the view of the value literal that has risen.
#[inline]
fn flag_decided(flag: View, owner: View, value: i64, trail: &mut Trail) -> Pruned {
    let decided = trail.low_lit(flag);
    for (view, value) in [(owner, value), (-owner, -value)] {
        if flag.sign() > 0 {
            trail.set(view.at_least(value), Cause::Lit(decided))?;
        } else if trail.low(view) == value {
            trail.deduce(view.at_least(value + 1), &[view.at_least(value), decided])?;
        }
    }
    Ok(())
}
