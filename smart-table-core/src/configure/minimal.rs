//! Cuts a set that fails down to one in which nothing is spare.

use smart_table_rules::sort;

use crate::search::TimedOut;

/// A subset of `items` that fails while none of its own subsets does, ascending. All of `items`
/// must fail. This is QuickXplain (Junker, 2004), which prefers the first items.
pub(super) fn minimal(
    items: &[usize],
    fails: &mut dyn FnMut(&[usize]) -> Result<bool, TimedOut>,
) -> Result<Vec<usize>, TimedOut> {
    /// Adds to `kept` those of `items` that it needs to fail. If `kept` has `grown` since it
    /// was last tried, it may fail already.
    fn extend(
        kept: &mut Vec<usize>,
        grown: bool,
        items: &[usize],
        fails: &mut dyn FnMut(&[usize]) -> Result<bool, TimedOut>,
    ) -> Result<(), TimedOut> {
        if items.is_empty() || (grown && fails(kept)?) {
            return Ok(());
        }
        if let [only] = items {
            kept.push(*only);
            return Ok(());
        }
        let (start, (first, second)) = (kept.len(), items.split_at(items.len() / 2));
        kept.extend(first);
        extend(kept, true, second, fails)?;
        kept.drain(start..start + first.len());
        extend(kept, kept.len() > start, first, fails)
    }

    let mut kept = Vec::new();
    extend(&mut kept, true, items, fails)?;
    sort::by_key(&mut kept, |&item| item as u64);
    Ok(kept)
}
