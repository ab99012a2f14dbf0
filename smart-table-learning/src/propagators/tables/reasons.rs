//! Says why no row of a table could hold.
//!
//! It takes the first row that is still *open*, and finds what ruled it out: an entry if one does so
//! by itself, or else a part of a tree. An entry closes all the rows that have it at once, so a
//! classical table of a million rows takes a few passes over bit sets.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use smart_table_rules::{Difference, Entry, Meaning, Row, Splitter, ValueSet};

use super::evidence::Evidence;
use super::losses::Call;
use crate::flat::{IndexedRows, Table};

/// A link of a tree, from the variable nearer the root to its child: what `parent - child` may be.
#[derive(Clone, Copy)]
struct Link {
    parent: u32,
    child: u32,
    difference: Difference,
}

/// A variable of the tree that is being explained.
struct Node {
    /// The values that the row's unary entries and the reason so far allow.
    possible: ValueSet,
    /// Those among them that it had, and that its part of the tree supports.
    supported: ValueSet,
    /// Those that have yet to be ruled out.
    wanted: ValueSet,
}

#[derive(Default)]
pub(super) struct Explainer {
    open_rows: Vec<u64>,
    splitter: Splitter,
    nodes: FxHashMap<u32, Node>,
}

impl Explainer {
    /// Adds why a call left a variable none of some values, or else why it failed.
    pub fn explain_call(
        &mut self,
        tables: &[Table],
        call: Call,
        removed: Option<(u32, &ValueSet)>,
        evidence: &mut Evidence<'_>,
    ) {
        evidence.turn_to(call.time);
        if let Some((var, values)) = removed {
            evidence.suppose(var, values);
        }
        let table = &tables[call.table as usize];
        let (index, count) = (&*table.rows, table.rows.rows.len());
        self.open_rows.clear();
        self.open_rows.resize(count.div_ceil(64), !0);
        for word in 0..self.open_rows.len() {
            while self.open_rows[word] != 0 {
                let position = 64 * word + self.open_rows[word].trailing_zeros() as usize;
                if position >= count {
                    return;
                }
                self.open_rows[word] &= self.open_rows[word] - 1;
                if let Some(entry) =
                    self.rule_out(index.row(position), index, &table.vars, evidence)
                {
                    let holders = &index.holders[entry];
                    (holders.iter()).for_each(|&(at, rows)| self.open_rows[at as usize] &= !rows);
                    evidence.add_work(holders.len());
                }
            }
        }
    }

    /// Replaces each hidden loss that the evidence relies on by its own reason.
    pub fn explain_hidden(&mut self, tables: &[Table], evidence: &mut Evidence<'_>) {
        while let Some((position, values)) = evidence.take_hidden() {
            let loss = &evidence.losses.all[position as usize];
            self.explain_call(tables, loss.call, Some((loss.var, &values)), evidence);
        }
    }

    /// Gives the number of the entry that rules the row out, unless that takes several.
    fn rule_out(
        &mut self,
        row: Row<'_>,
        index: &IndexedRows,
        vars: &[u32],
        evidence: &mut Evidence<'_>,
    ) -> Option<usize> {
        let mut lost = SmallVec::<[_; 8]>::new();
        for number in row.numbers() {
            evidence.add_work(10);
            match index.entries[number] {
                (column, Meaning::Unary(ref values)) => match evidence.of(vars[column]) {
                    known if !known.possible.meets(values) => return Some(number),
                    known if !known.had.meets(values) => {
                        lost.push((number, column, values, known.latest))
                    }
                    _ => {}
                },
                (_, Meaning::Link(..)) => {}
            }
        }
        // An entry that was lost early makes a clause that jumps back far.
        let (losses, has_choice) = (evidence.losses, lost.len() > 1);
        let time = |values, latest| has_choice.then(|| losses.last_of(values, latest));
        if let Some(&(number, column, values, _)) = lost.iter().min_by_key(|own| time(own.2, own.3))
        {
            evidence.exclude(vars[column], values);
            return Some(number);
        }
        let link = self.rule_out_by_link(row, index, vars, evidence);
        if link.is_none() {
            self.rule_out_by_tree(row, index, vars, evidence);
        }
        link
    }

    /// The same for a link. One that the reason already breaks goes first.
    fn rule_out_by_link(
        &mut self,
        row: Row<'_>,
        index: &IndexedRows,
        vars: &[u32],
        evidence: &mut Evidence<'_>,
    ) -> Option<usize> {
        let mut broken = None;
        for number in row.numbers() {
            let (column, Meaning::Link(other, difference)) = index.entries[number] else {
                continue;
            };
            let (parent, child) = (vars[column], vars[other]);
            evidence.add_work(15);
            let partners = difference.partners(&evidence.of(child).had);
            if !evidence.of(parent).had.meets(&partners) {
                let partners = difference.partners(&evidence.of(child).possible);
                if !evidence.of(parent).possible.meets(&partners) {
                    return Some(number);
                }
                broken.get_or_insert((
                    number,
                    Link {
                        parent,
                        child,
                        difference,
                    },
                ));
            }
        }
        let (number, link) = broken?;
        self.nodes.clear();
        self.explain_links(&[link], evidence);
        Some(number)
    }

    fn rule_out_by_tree(
        &mut self,
        row: Row<'_>,
        index: &IndexedRows,
        vars: &[u32],
        evidence: &mut Evidence<'_>,
    ) {
        let entries = Vec::from_iter(row.numbers().map(|number| &index.entries[number]));
        self.nodes.clear();
        for &&(column, ref meaning) in &entries {
            if let Meaning::Unary(values) = meaning {
                let node = self.node(vars[column], evidence);
                node.possible.intersect(values.spans());
                node.supported.intersect(values.spans());
                if node.supported.is_empty() {
                    return evidence.exclude(vars[column], &node.possible);
                }
            }
        }
        self.splitter.split(row.entries().map(Entry::edge));
        let links = self.splitter.trees().flatten().filter_map(|branch| {
            let &(column, Meaning::Link(other, difference)) = entries[branch.entry] else {
                return None;
            };
            let (parent, child, difference) = match branch.flipped {
                true => (vars[other], vars[column], difference.flipped()),
                false => (vars[column], vars[other], difference),
            };
            Some(Link {
                parent,
                child,
                difference,
            })
        });
        self.explain_links(&Vec::from_iter(links), evidence);
    }

    fn node(&mut self, var: u32, evidence: &mut Evidence<'_>) -> &mut Node {
        self.nodes.entry(var).or_insert_with(|| {
            evidence.add_work(40);
            let known = evidence.of(var);
            Node {
                possible: known.possible.clone(),
                supported: known.had.clone(),
                wanted: ValueSet::default(),
            }
        })
    }

    /// `links` go from the roots downwards, and have no solution together.
    ///
    /// Supports are passed upwards until a variable has none. Then what is wanted of it is passed
    /// downwards: each value that it had is ruled out by ruling out its partners in some child.
    fn explain_links(&mut self, links: &[Link], evidence: &mut Evidence<'_>) {
        let last_read = links.iter().rposition(|link| {
            let partners = (link.difference).partners(&self.node(link.child, evidence).supported);
            let parent = self.node(link.parent, evidence);
            parent.supported.intersect(partners.spans());
            parent.supported.is_empty()
        });
        let links = &links[last_read.expect("a filter removes only what no row supports")..];
        let top = self.node(links[0].parent, evidence);
        top.wanted = top.possible.clone();
        for link in links {
            let mut unsupported = evidence.of(link.parent).had.clone();
            unsupported.intersect(self.nodes[&link.parent].wanted.spans());
            let child = self.node(link.child, evidence);
            unsupported.subtract(link.difference.partners(&child.supported).spans());
            if !unsupported.is_empty() {
                child.wanted = link.difference.flipped().partners(&unsupported);
                child.wanted.intersect(child.possible.spans());
                let spared = link
                    .difference
                    .partners(&child.possible.difference(&child.wanted));
                (self.node(link.parent, evidence).wanted).intersect(spared.spans());
            }
        }
        let children = links.iter().map(|link| link.child);
        for var in children.chain([links[0].parent]) {
            evidence.exclude(var, &self.nodes[&var].wanted);
        }
    }
}
