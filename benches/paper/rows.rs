//! Smart rows as plain data, from which the baselines get their tables.

use smart_table_core::Relation;

/// Holds when all its atoms do.
pub type Row = Vec<Atom>;

/// `column relation other + constant`, or without `other`, `column relation constant`.
#[derive(Clone, Copy, Debug)]
pub struct Atom {
    pub column: usize,
    pub relation: Relation,
    pub other: Option<usize>,
    pub constant: i64,
}

impl Atom {
    pub fn compare(column: usize, relation: Relation, constant: i64) -> Self {
        Self {
            column,
            relation,
            other: None,
            constant,
        }
    }

    pub fn link(column: usize, relation: Relation, other: usize) -> Self {
        Self {
            column,
            relation,
            other: Some(other),
            constant: 0,
        }
    }

    pub fn plus(self, constant: usize) -> Self {
        Self {
            constant: self.constant + constant as i64,
            ..self
        }
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> + use<> {
        std::iter::once(self.column).chain(self.other)
    }

    pub fn holds(&self, value_of: impl Fn(usize) -> i64) -> bool {
        let right = self.other.map_or(0, &value_of) + self.constant;
        self.relation.holds(value_of(self.column), right)
    }
}

/// Whether one of the rows holds.
pub fn holds(rows: &[Row], value_of: impl Fn(usize) -> i64) -> bool {
    (rows.iter()).any(|row| row.iter().all(|atom| atom.holds(&value_of)))
}
