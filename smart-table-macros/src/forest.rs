//! Works out the type of a table's forest, with the same splitter that the core uses at run time.
//!
//! A row with a `for` or an `if` in it has no one shape. A few turns of its loops are run here on
//! made-up values, and its trees get *elastic* types, which take any number of branches with the
//! operators seen. If run time brings a tree that the type has no place for, because two indices
//! coincide, the core falls back on a forest that has a place for any.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use smart_table_rules::{Edge, Operator, Splitter, TreeClass, has_many_rows};
use syn::Expr;

use crate::ast::pattern_names;
use crate::ir::{Entry, Number, Place, Statement, Table};
use crate::tokens;

/// Code is compiled anew for each branch of each different tree. Past this many, that costs
/// more than it gains, and trees of one class share an elastic type.
const MAX_BRANCHES: usize = 128;
/// Three turns tell a chain from a star, which two cannot.
const SAMPLED_TURNS: i128 = 3;
/// Each way through this many `if`s of a row is sampled. Further ones repeat their choices.
const SAMPLED_IFS: usize = 4;
/// Bounds the work on deeply nested loops.
const MAX_SAMPLED_ENTRIES: usize = 4096;

/// The type of a tree. Those that take fewer trees come first, and so get the first pick.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum TreeType {
    /// Exactly these branches.
    Exact(TreeClass, Vec<Operator>),
    /// Any number of branches with these operators.
    Elastic(TreeClass, BTreeSet<Operator>),
}

pub enum ForestType {
    /// Every row is these lone branches.
    RowWise(Vec<Operator>),
    Trees(BTreeSet<TreeType>),
}

pub struct Typing {
    pub forest: ForestType,
    /// `None` where only run time decides the number.
    pub rows: Option<usize>,
    pub columns: Option<usize>,
    pub is_one_link: bool,
}

/// `None` if the automatic choice for this table is never smartSTR2.
pub fn infer(table: &Table) -> Option<Typing> {
    let mut survey = Survey {
        table,
        splitter: Splitter::default(),
        shapes: BTreeSet::new(),
        elastic: BTreeMap::new(),
        has_open_row: false,
        rows: Some(0),
        unary_entries: 0,
    };
    survey.block(&table.body);
    let is_single = |heading: &crate::ir::Heading| heading.ranges.is_empty();
    let columns = table
        .header
        .iter()
        .all(is_single)
        .then_some(table.header.len());
    let Survey {
        rows,
        unary_entries,
        ..
    } = survey;
    let is_compact = rows
        .zip(columns)
        .is_some_and(|(rows, columns)| has_many_rows(rows, columns, || unary_entries));
    if is_compact || columns == Some(1) {
        return None;
    }
    let forest = survey.forest()?;
    let is_one_link = rows == Some(1)
        && matches!(&forest, ForestType::RowWise(lone) if lone[0] != Operator::Unary);
    Some(Typing {
        forest,
        rows,
        columns,
        is_one_link,
    })
}

struct Survey<'a> {
    table: &'a Table,
    splitter: Splitter,
    /// The exact trees of each different row, ascending.
    shapes: BTreeSet<Vec<(TreeClass, Vec<Operator>)>>,
    /// The operators that the elastic type of each class must take.
    elastic: BTreeMap<TreeClass, BTreeSet<Operator>>,
    has_open_row: bool,
    rows: Option<usize>,
    unary_entries: usize,
}

impl Survey<'_> {
    fn block(&mut self, block: &[Statement]) {
        for statement in block {
            match statement {
                Statement::Row(entries) => self.closed_row(entries),
                Statement::OpenRow(body) => self.open_row(body),
                Statement::For(_, body) => {
                    self.rows = None;
                    self.block(body);
                }
                Statement::If(_, then, otherwise) => {
                    self.rows = None;
                    self.block(then);
                    self.block(otherwise);
                }
                Statement::Evaluate(_) | Statement::Check(..) | Statement::Entry(_) => {}
            }
        }
    }

    fn closed_row(&mut self, entries: &[Entry]) {
        self.rows = self.rows.map(|rows| rows + 1);
        self.unary_entries += entries
            .iter()
            .filter(|entry| entry.other().is_none())
            .count();
        let mut columns = HashMap::<&Place, usize>::new();
        let mut column = |place| {
            let fresh = columns.len();
            *columns.entry(place).or_insert(fresh)
        };
        self.splitter
            .split(entries.iter().map(|entry| entry.edge(&mut column)));
        let mut shape = self.trees();
        shape.sort_unstable();
        self.shapes.insert(shape);
    }

    fn open_row(&mut self, body: &[Statement]) {
        self.rows = self.rows.map(|rows| rows + 1);
        self.has_open_row = true;
        for choices in 0..1 << SAMPLED_IFS {
            let mut sample = Sample {
                table: self.table,
                choices,
                ifs: Vec::new(),
                loops: Vec::new(),
                columns: HashMap::new(),
                edges: Vec::new(),
            };
            sample.block(body);
            // With fewer turns, any entry may be the only one of its tree.
            let lone = sample.edges.iter().map(|edge| {
                (
                    TreeClass::Lone,
                    vec![edge.operator.min(edge.operator.flipped())],
                )
            });
            self.shapes
                .insert(BTreeSet::from_iter(lone).into_iter().collect());
            self.splitter.split(sample.edges.iter().copied());
            for (class, operators) in self.trees() {
                self.stretch(class, &operators);
            }
            let closing = self
                .splitter
                .closing_entries()
                .iter()
                .map(|&entry| sample.edges[entry].operator);
            let closing: Vec<_> = closing.collect();
            if !closing.is_empty() {
                self.stretch(TreeClass::General, &closing);
            }
        }
    }

    /// The trees of the row that was split last.
    fn trees(&self) -> Vec<(TreeClass, Vec<Operator>)> {
        let trees = self.splitter.trees();
        trees
            .map(|tree| {
                (
                    TreeClass::of(tree),
                    tree.iter().map(|branch| branch.operator).collect(),
                )
            })
            .collect()
    }

    /// Makes the elastic type of a class take these operators.
    fn stretch(&mut self, class: TreeClass, operators: &[Operator]) {
        if class == TreeClass::Lone {
            return;
        }
        let taken = self.elastic.entry(class).or_default();
        taken.extend(operators);
        // The root of a chain moves as the chain grows, so its links are read from either end.
        if class == TreeClass::General {
            taken.extend(operators.iter().map(|operator| operator.flipped()));
        }
    }

    /// `None` if no row has an entry.
    fn forest(mut self) -> Option<ForestType> {
        if let (Some(shape), 1, false) = (self.shapes.first(), self.shapes.len(), self.has_open_row)
        {
            let lone = |(class, operators): &(TreeClass, Vec<Operator>)| {
                (*class == TreeClass::Lone).then(|| operators[0])
            };
            match shape
                .iter()
                .map(lone)
                .collect::<Option<Vec<_>>>()
                .as_deref()
            {
                Some(lone @ [_]) => return Some(ForestType::RowWise(lone.to_vec())),
                Some(lone @ &[Operator::Unary, link]) if link != Operator::Unary => {
                    return Some(ForestType::RowWise(lone.to_vec()));
                }
                _ => {}
            }
        }
        let mut exact: BTreeSet<_> = std::mem::take(&mut self.shapes)
            .into_iter()
            .flatten()
            .collect();
        if exact
            .iter()
            .map(|(_, operators)| operators.len())
            .sum::<usize>()
            > MAX_BRANCHES
        {
            exact
                .iter()
                .for_each(|(class, operators)| self.stretch(*class, operators));
            exact.retain(|(class, _)| *class == TreeClass::Lone);
        }
        let exact = exact
            .into_iter()
            .map(|(class, operators)| TreeType::Exact(class, operators));
        let elastic = self
            .elastic
            .into_iter()
            .map(|(class, operators)| TreeType::Elastic(class, operators));
        let trees: BTreeSet<_> = exact.chain(elastic).collect();
        (!trees.is_empty()).then_some(ForestType::Trees(trees))
    }
}

/// A made-up index: a number, plus multiples of unknowns.
type Index = (i128, BTreeMap<String, i128>);

/// One run of the `for`s and `if`s of a row.
struct Sample<'a> {
    table: &'a Table,
    /// A bit for each `if` with an `else`, which says which of its blocks to take.
    choices: usize,
    /// Those `if`s, in the order in which they were first met.
    ifs: Vec<*const Statement>,
    loops: Vec<RunningLoop>,
    columns: HashMap<(usize, Vec<Index>), usize>,
    edges: Vec<Edge>,
}

struct RunningLoop {
    /// Stands for the loop's first value, which is unknown.
    start: String,
    names: Vec<String>,
    turn: i128,
}

impl Sample<'_> {
    fn block(&mut self, block: &[Statement]) {
        for statement in block {
            match statement {
                Statement::Entry(entry) => {
                    let edge = entry.edge(|place| self.column(place));
                    self.edges.push(edge);
                }
                Statement::For(head, body) => {
                    for turn in 0..SAMPLED_TURNS {
                        if turn > 0 && self.edges.len() > MAX_SAMPLED_ENTRIES {
                            break;
                        }
                        let start = format!("{statement:p}");
                        self.loops.push(RunningLoop {
                            start,
                            names: pattern_names(&head.pattern),
                            turn,
                        });
                        self.block(body);
                        self.loops.pop();
                    }
                }
                Statement::If(_, then, otherwise) if otherwise.is_empty() => self.block(then),
                Statement::If(_, then, otherwise) => {
                    let known = self
                        .ifs
                        .iter()
                        .position(|&known| std::ptr::eq(known, statement));
                    let nth = known.unwrap_or_else(|| {
                        self.ifs.push(statement);
                        self.ifs.len() - 1
                    });
                    self.block([then, otherwise][self.choices >> (nth % SAMPLED_IFS) & 1]);
                }
                _ => {}
            }
        }
    }

    fn column(&mut self, place: &Place) -> usize {
        let indices = place
            .indices
            .iter()
            .map(|index| self.index(index))
            .collect();
        let fresh = self.columns.len();
        *self.columns.entry((place.family, indices)).or_insert(fresh)
    }

    /// Whatever depends on a loop moves on by one with each turn. Where the tokens do not say how
    /// two such things are related, they are put one apart, so that a link between them is a chain.
    fn index(&self, number: &Number) -> Index {
        let (mut value, mut unknowns) = (number.literal, BTreeMap::<String, i128>::new());
        for &(slot, factor) in &number.terms {
            let expr = &self.table.slots[slot];
            let names = tokens::names(expr);
            let within =
                |running: &RunningLoop| running.names.iter().position(|name| names.contains(name));
            let unknown = match self
                .loops
                .iter()
                .rev()
                .find_map(|running| Some((running, within(running)?)))
            {
                Some((running, nth)) => {
                    let apart = nth as i128 + i128::from(!matches!(expr, Expr::Path(_)));
                    value = value.wrapping_add(factor.wrapping_mul(running.turn + apart));
                    running.start.clone()
                }
                None => tokens::text(expr),
            };
            let total = unknowns.entry(unknown).or_default();
            *total = total.wrapping_add(factor);
        }
        (value, unknowns)
    }
}
