//! The constraints of a file, with groups and slides expanded.

use super::{Condition, Expression, Global, List, Operator, Origin, Rank, Tuples};
use smart_table_core::{Relation, ValueSet};
use std::sync::Arc;

/// One constraint of a file. Each `<args>` of a group and each window of a slide is one.
#[derive(Clone, Debug)]
pub struct Constraint {
    pub(crate) origin: Origin,
    pub(crate) form: Form,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    /// `<intension>`, and whatever is no more than a way to write one: `<sum>`, `<ordered>`, ...
    Predicate(Expression),
    Extension {
        scope: List,
        tuples: Arc<Tuples>,
        supports: bool,
    },
    Count {
        list: List,
        values: List,
        condition: Condition,
    },
    /// Within each list.
    AllDifferent {
        lists: Vec<List>,
        except: ValueSet,
    },
    /// The lists differ from one another.
    DistinctLists {
        lists: Vec<List>,
        except: Vec<List>,
    },
    /// The lists that are not in `except` equal one another.
    EqualLists {
        lists: Vec<List>,
        except: Vec<List>,
    },
    AllEqualExcept {
        list: List,
        except: ValueSet,
    },
    /// With two indices, `list` is a matrix, row by row.
    Element {
        list: List,
        indices: Vec<Index>,
        rank: Rank,
        condition: Condition,
    },
    /// `<minimum>` or `<maximum>` with an `<index>`.
    Extremum {
        operator: Operator,
        list: List,
        index: Box<Index>,
        rank: Rank,
        condition: Option<Condition>,
    },
    /// Each chain is ordered: the lists, or the rows and the columns of a matrix.
    Lex {
        chains: Vec<Vec<List>>,
        relation: Relation,
    },
    /// One list for each box, with one term for each axis.
    NoOverlap {
        origins: Vec<List>,
        lengths: Vec<List>,
        zero_ignored: bool,
    },
    Global(Box<Global>),
}

#[derive(Clone, Debug)]
pub(crate) struct Index {
    pub term: Expression,
    /// The value of `term` that stands for the first item.
    pub start: i64,
    pub len: usize,
}

impl From<Global> for Form {
    fn from(global: Global) -> Self {
        Self::Global(Box::new(global))
    }
}

/// A variable of a file. [`Posted::var`](crate::xcsp3::Posted::var) finds it in the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VariableId(pub(crate) u32);

/// The constraint `list[index] = value` over variables, with the index counted from 0.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Element {
    /// The variables to pick from.
    pub list: Vec<VariableId>,
    /// Which one is picked.
    pub index: VariableId,
    /// What it equals.
    pub value: VariableId,
}

impl Constraint {
    /// The name of its rule in the model: its `id`, or else as in `sum at line 12`.
    ///
    /// The members of `<group id="g">` are `g[0]`, `g[1]` and so on, and those of a slide likewise.
    pub fn name(&self) -> String {
        self.origin.name()
    }

    /// The name of its XML element, such as `allDifferent`.
    pub fn tag(&self) -> &str {
        self.origin.tag
    }

    /// Its parts, if it is an `<element>` of the plain form that [`Element`] describes.
    pub fn as_element(&self) -> Option<Element> {
        let id = |term: &Expression| match *term {
            Expression::Variable(place) => Some(VariableId(place)),
            _ => None,
        };
        let Form::Element {
            list,
            indices,
            rank: Rank::Any,
            condition,
        } = &self.form
        else {
            return None;
        };
        let ([Index { term, start: 0, .. }], Operator::Compare(Relation::Eq)) =
            (&indices[..], condition.operator)
        else {
            return None;
        };
        Some(Element {
            list: list.iter().map(id).collect::<Option<_>>()?,
            index: id(term)?,
            value: id(&condition.operand)?,
        })
    }
}
