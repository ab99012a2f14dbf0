//! The paper's global constraints. Each is a smart table, and so is pruned perfectly (GAC).

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use smart_table_rules::Integer;

use crate::error::{Error, called_at};
use crate::model::{AsGlobal, Extremum, Lex, SharedRows, SmartTable, TableBuilder};
use crate::smart_table;
use crate::var::{Value, Var, erase};

/// The rows of an order or an extreme take the square of its length, so they are written at once only
/// for a list up to this long.
const MAX_WRITTEN: usize = 160;
/// A list of this length gives a longer one its header and its typed trees.
const SHORT: usize = 3;

/// `x` comes after `y` in dictionary order.
///
/// Here and in the other orders, unequal lengths are an [`Error::LengthMismatch`] on posting.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let (x, y) = (model.ints(2, 0..=1), model.ints(2, 0..=1));
/// model.post(lex_greater(&x, &y))?;
/// assert_eq!(model.solutions().count(), 6);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
#[track_caller]
pub fn lex_greater<T: Value>(x: &[Var<T>], y: &[Var<T>]) -> SmartTable {
    global("lex_greater", &[x.len(), y.len()], || lex(x, y, false))
}

/// `x` comes after `y` in dictionary order, or equals it.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let (x, y) = (model.ints(2, 0..=1), model.ints(2, 0..=1));
/// model.post(lex_greater_eq(&x, &y))?;
/// assert_eq!(model.solutions().count(), 10);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
#[track_caller]
pub fn lex_greater_eq<T: Value>(x: &[Var<T>], y: &[Var<T>]) -> SmartTable {
    global("lex_greater_eq", &[x.len(), y.len()], || lex(x, y, true))
}

/// `x` comes before `y` in dictionary order.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let (x, y) = (model.ints(2, 0..=1), model.ints(2, 0..=1));
/// model.post(lex_less(&x, &y))?;
/// assert_eq!(model.solutions().count(), 6);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
#[track_caller]
pub fn lex_less<T: Value>(x: &[Var<T>], y: &[Var<T>]) -> SmartTable {
    global("lex_less", &[x.len(), y.len()], || lex(y, x, false))
}

/// `x` comes before `y` in dictionary order, or equals it.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let (x, y) = (model.ints(2, 0..=1), model.ints(2, 0..=1));
/// model.post(lex_less_eq(&x, &y))?;
/// assert_eq!(model.solutions().count(), 10);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
#[track_caller]
pub fn lex_less_eq<T: Value>(x: &[Var<T>], y: &[Var<T>]) -> SmartTable {
    global("lex_less_eq", &[x.len(), y.len()], || lex(y, x, true))
}

fn lex<T: Value>(x: &[Var<T>], y: &[Var<T>], or_equal: bool) -> SmartTable {
    if x.len() <= MAX_WRITTEN {
        return lex_rows(x, y, or_equal);
    }
    let as_global: AsGlobal = match or_equal {
        true => |vars| {
            Arc::new(Lex {
                vars,
                or_equal: true,
            })
        },
        false => |vars| {
            Arc::new(Lex {
                vars,
                or_equal: false,
            })
        },
    };
    let short = lex_rows(&x[..SHORT], &y[..SHORT], or_equal);
    lengthened(short, x, y, as_global, move |x, y| lex_rows(x, y, or_equal))
}

fn lex_rows<T: Value>(x: &[Var<T>], y: &[Var<T>], or_equal: bool) -> SmartTable {
    smart_table! {
        vars: x[..], y[..];
        for i in 0..x.len() {
            (
                for j in 0..i { x[j] == y[j] },
                if or_equal && i + 1 == x.len() { x[i] >= y[i] } else { x[i] > y[i] },
            ),
        }
        if or_equal && x.is_empty() { () }
    }
}

/// `max` is the greatest of `x`. It never holds if `x` is empty.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let (x, max) = (model.ints(2, 1..=9), model.int([2]));
/// model.post(maximum(&x, max))?;
/// assert_eq!(model.solutions().count(), 3);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
pub fn maximum<T: Value>(x: &[Var<T>], max: Var<T>) -> SmartTable {
    fn rows<T: Value>(x: &[Var<T>], max: Var<T>) -> SmartTable {
        smart_table! {
            vars: x[..], max;
            for i in 0..x.len() {
                (max == x[i], for j in 0..x.len() { if j != i { x[j] <= x[i] } }),
            }
        }
    }
    let as_global: AsGlobal = |vars| {
        Arc::new(Extremum {
            vars,
            is_greatest: true,
        })
    };
    global("maximum", &[], || match x.len() {
        ..=MAX_WRITTEN => rows(x, max),
        _ => lengthened(rows(&x[..SHORT], max), x, &[max], as_global, |x, max| {
            rows(x, max[0])
        }),
    })
}

/// `min` is the least of `x`. It never holds if `x` is empty.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let (x, min) = (model.ints(2, 1..=3), model.int([2]));
/// model.post(minimum(&x, min))?;
/// assert_eq!(model.solutions().count(), 3);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
pub fn minimum<T: Value>(x: &[Var<T>], min: Var<T>) -> SmartTable {
    fn rows<T: Value>(x: &[Var<T>], min: Var<T>) -> SmartTable {
        smart_table! {
            vars: x[..], min;
            for i in 0..x.len() {
                (min == x[i], for j in 0..x.len() { if j != i { x[j] >= x[i] } }),
            }
        }
    }
    let as_global: AsGlobal = |vars| {
        Arc::new(Extremum {
            vars,
            is_greatest: false,
        })
    };
    global("minimum", &[], || match x.len() {
        ..=MAX_WRITTEN => rows(x, min),
        _ => lengthened(rows(&x[..SHORT], min), x, &[min], as_global, |x, min| {
            rows(x, min[0])
        }),
    })
}

/// `result` is `x[index]`, counting from 0. An `index` outside `x` is no solution.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let prices = [model.int([10]), model.int([25]), model.int([40])];
/// let (pick, price) = (model.int(0..10), model.int(20..=30));
/// model.post(element(pick, &prices, price))?;
/// assert_eq!(model.solve().unwrap().value(pick), 1);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
pub fn element<T: Value>(index: Var, x: &[Var<T>], result: Var<T>) -> SmartTable {
    global("element", &[], || {
        smart_table! {
            vars: index, x[..], result;
            for i in 0..x.len() { (index == i, result == x[i]) }
        }
    })
}

/// At most one of `x` equals `y`: the paper's AtMost1.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let (x, y) = (model.ints(3, 0..=1), model.int([1]));
/// model.post(at_most_one(&x, y))?;
/// assert_eq!(model.solutions().count(), 4);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
pub fn at_most_one<T: Value>(x: &[Var<T>], y: Var<T>) -> SmartTable {
    global("at_most_one", &[], || {
        smart_table! {
            vars: x[..], y;
            for i in 0..x.len().max(1) {
                (for j in 0..x.len() { if j != i { x[j] != y } }),
            }
        }
    })
}

/// Some two of `x` differ. It never holds for fewer than two variables.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let x = model.bools(3);
/// model.post(not_all_equal(&x))?;
/// assert_eq!(model.solutions().count(), 6);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
pub fn not_all_equal<T: Value>(x: &[Var<T>]) -> SmartTable {
    global("not_all_equal", &[], || {
        smart_table! {
            vars: x[..];
            for i in 1..x.len() { (x[i] != x[0]) }
        }
    })
}

/// Two boxes do not overlap. Each has a variable for its least corner and a size on each axis.
///
/// Unless all four lists are equally long, posting is an [`Error::LengthMismatch`].
///
/// ```
/// use smart_table_core::prelude::*;
///
/// // Two squares of side 2 in a rectangle of 4 by 2.
/// let mut model = Model::new();
/// let [a, b] = [(); 2].map(|()| [model.int(0..=2), model.int([0])]);
/// model.post(diffn(&a, &[2, 2], &b, &[2, 2]))?;
/// assert_eq!(model.solutions().count(), 2);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
#[track_caller]
pub fn diffn(
    x: &[Var],
    x_sizes: &[impl Integer],
    y: &[Var],
    y_sizes: &[impl Integer],
) -> SmartTable {
    global(
        "diffn",
        &[x.len(), x_sizes.len(), y.len(), y_sizes.len()],
        || {
            smart_table! {
                vars: x[..], y[..];
                for k in 0..x.len() {
                    (y[k] >= x[k] + x_sizes[k].to_i128()),
                    (x[k] >= y[k] + y_sizes[k].to_i128()),
                }
            }
        },
    )
}

/// `x` and `y` differ somewhere. Unequal lengths are an [`Error::LengthMismatch`] on posting.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let (x, y) = (model.ints(2, 0..=1), model.ints(2, 0..=1));
/// model.post(vector_diff(&x, &y))?;
/// assert_eq!(model.solutions().count(), 12);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
#[track_caller]
pub fn vector_diff<T: Value>(x: &[Var<T>], y: &[Var<T>]) -> SmartTable {
    global("vector_diff", &[x.len(), y.len()], || {
        smart_table! {
            vars: x[..], y[..];
            for i in 0..x.len() { (x[i] != y[i]) }
        }
    })
}

/// The table, known by `name` and not by a line of this file, unless the `lengths` differ.
#[track_caller]
fn global(name: &'static str, lengths: &[usize], table: impl FnOnce() -> SmartTable) -> SmartTable {
    let Some(&found) = lengths.iter().find(|&&len| len != lengths[0]) else {
        return table().known_as(name);
    };
    let mut invalid = TableBuilder::new(Vec::<Var>::new());
    invalid.fail(Error::LengthMismatch {
        place: called_at(name),
        expected: lengths[0],
        found,
    });
    invalid.build()
}

/// The table that `rows` would give on a long list `x` and what follows it, made from the one that it
/// has given on a `short` list. The rows are written only if something reads them.
fn lengthened<T: Value>(
    mut short: SmartTable,
    x: &[Var<T>],
    rest: &[Var<T>],
    as_global: AsGlobal,
    rows: impl Fn(&[Var], &[Var]) -> SmartTable + Send + Sync + RefUnwindSafe + UnwindSafe + 'static,
) -> SmartTable {
    let (x, rest) = (erase(x), erase(rest));
    if let Some(origin) = short.origin.as_mut().and_then(Arc::get_mut) {
        let lists = origin
            .header
            .iter_mut()
            .filter_map(|heading| heading.indices.as_mut());
        lists.for_each(|indices| indices.end = x.len());
    }
    SmartTable {
        scope: [&x[..], &rest[..]].concat(),
        rows: SharedRows::on_demand(Box::new(move || rows(&x, &rest).rows.rows().clone())),
        as_global: Some(as_global),
        ..short
    }
}
