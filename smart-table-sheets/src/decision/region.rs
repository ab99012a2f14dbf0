//! A block of cases, put into words.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use smart_table_rules::Collect;
use smart_table_rules::datum::{Datum, Decimal, ONE};

use super::column::{Column, DENSE, MAX_PLACES, all_points, nth};
use super::points::{EMPTY, Points, round_up};
use super::space::{Block, Space};
use crate::notation::Kind;

/// No cell names a point between two multiples of this. An edge there comes from `<` or `>`.
const FINEST: i128 = ONE / 10_i128.pow(MAX_PLACES as u32);

/// A list of values or of ranges is cut short after this many.
const MAX_LISTED: usize = 12;

/// Some cases. It prints as `zone = Home, grams in 2001..=2499`, and leaves out the columns that
/// may have any value.
#[derive(Clone)]
pub struct Region {
    pub(super) space: Arc<Space>,
    pub(super) block: Block,
    pub(super) case: Vec<i128>,
}

impl Region {
    /// The cases in which an input has a value that is not among its own.
    pub(crate) fn of_stranger(name: &str, value: &Datum<'_>) -> Self {
        let kind = match value {
            Datum::Number(_) | Datum::Empty => Kind::Decimal,
            Datum::Date(_) => Kind::Date,
            Datum::Bool(_) => Kind::Bool,
            _ => Kind::Text,
        };
        let mut column = Column::open(name, kind);
        Arc::make_mut(&mut column.symbols).add(&value.to_string());
        column.domain = all_points(kind, 2).or(&Points::of_empty());
        let point = column.point(value).unwrap_or(EMPTY);
        let block = vec![Points::between(point, point + column.step)];
        Self {
            space: Arc::new(Space::new(vec![column])),
            block,
            case: vec![point],
        }
    }

    /// One case in it: the name and the value of each input.
    pub fn example(&self) -> Vec<(&str, Datum<'static>)> {
        let columns = self.space.columns.iter().zip(&self.case);
        columns
            .map(|(column, &point)| (column.name(), column.datum(point)))
            .collect_vec()
    }

    /// The [example](Self::example) as text, such as `age = 65, member = true`.
    pub fn example_text(&self) -> String {
        let columns = self.space.columns.iter().zip(&self.case);
        let parts = columns
            .map(|(column, &point)| format!("{} = {}", plain(&column.name), spelt(column, point)));
        parts.join(", ")
    }

    /// For each input, what it must be, such as `in 2001..=2499`. It is empty for any value.
    pub fn conditions(&self) -> Vec<String> {
        let columns = &self.space.columns;
        let mut conditions = vec![Vec::new(); columns.len()];
        for (axis, (set, whole)) in self.block.iter().zip(&self.space.whole).enumerate() {
            match columns.get(axis) {
                _ if set == whole => {}
                Some(column) => conditions[axis].push(condition(column, set)),
                None => {
                    let [own, other] = self.space.links[axis - columns.len()];
                    let name = plain(&columns[other].name);
                    let shifted = |offset: i128| match offset {
                        0 => name.clone(),
                        _ => format!(
                            "{name} {} {}",
                            if offset < 0 { '-' } else { '+' },
                            Decimal::from_units(offset.abs())
                        ),
                    };
                    conditions[own].push(ranges(
                        set,
                        whole,
                        self.space.steps[axis],
                        true,
                        &shifted,
                    ));
                }
            }
        }
        conditions
            .iter()
            .map(|parts| parts.join(" and "))
            .collect_vec()
    }
}

impl fmt::Display for Region {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let conditions = self.space.columns.iter().zip(self.conditions());
        let narrowed = conditions.filter(|(_, condition)| !condition.is_empty());
        let parts = narrowed
            .map(|(column, condition)| format!("{} {condition}", plain(&column.name)))
            .collect_vec();
        match parts.is_empty() {
            true => f.write_str("any case"),
            false => f.write_str(&parts.join(", ")),
        }
    }
}

impl fmt::Debug for Region {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Text is quoted where it could be taken for more than one word of a message, or for a control.
fn plain(text: &str) -> String {
    match !text.is_empty()
        && text.chars().all(|c| {
            c.is_alphanumeric()
                || matches!(
                    c,
                    ' ' | '_' | '-' | '.' | '/' | '\'' | '&' | '+' | '%' | ':'
                )
        }) {
        true => text.into(),
        false => format!("{text:?}"),
    }
}

fn spelt(column: &Column, point: i128) -> String {
    plain(&column.spell(&column.datum(point)))
}

fn shortened(mut items: Vec<String>, separator: &str) -> String {
    if items.len() > MAX_LISTED {
        let more = format!("{} more", items.len() - MAX_LISTED + 1);
        items.splice(MAX_LISTED - 1.., [more]);
    }
    items.join(separator)
}

fn condition(column: &Column, set: &Points) -> String {
    let (values, all) = (set.values(), column.domain.values());
    let spelt = match column.kind {
        _ if values.is_empty() => return "is empty".into(),
        _ if values == all => return "is not empty".into(),
        Kind::Text | Kind::Bool => choices(column, &values),
        _ => ranges(&values, &all, column.step, false, &|point| {
            spelt(column, point)
        }),
    };
    spelt + if set.contains(EMPTY) { " or empty" } else { "" }
}

fn choices(column: &Column, set: &Points) -> String {
    let (inside, outside) = (set.positions(), column.domain.without(set).positions());
    let has_unnamed = column.kind == Kind::Text && !set.without(&column.named()).is_empty();
    let is_closed = column.kind == Kind::Bool || column.is_declared;
    let is_negated = has_unnamed || is_closed && inside.len() > 2 * outside.len() + 1;
    let listed = if is_negated { outside } else { inside };
    match (&listed[..], is_negated) {
        (&[only], false) => format!("= {}", spelt(column, nth(only))),
        (&[only], true) => format!("!= {}", spelt(column, nth(only))),
        _ => {
            let names = listed
                .iter()
                .map(|&at| spelt(column, nth(at)))
                .collect_vec();
            format!(
                "{}in [{}]",
                if is_negated { "not " } else { "" },
                shortened(names, ", ")
            )
        }
    }
}

fn ranges(
    set: &Points,
    whole: &Points,
    step: i128,
    is_link: bool,
    spell: &dyn Fn(i128) -> String,
) -> String {
    let (hull, missing) = (whole.hull(), whole.without(set).hull());
    if missing.end - missing.start == step && set.edges().len() > 2 {
        return format!("!= {}", spell(missing.start));
    }
    let range = |Range { start, end }: Range<i128>| {
        let (low, high) = match step {
            DENSE => (-round_up(-start, FINEST), round_up(end - 1, FINEST)),
            // `> start` reads better than `>= start + 1`, and text has no offsets at all.
            _ => (
                if is_link && start == step { 0 } else { start },
                if is_link && end == 0 { 0 } else { end - step },
            ),
        };
        let (has_low, has_high) = (low == start, high == end - step);
        match (start == hull.start, end == hull.end) {
            _ if low == high => format!("= {}", spell(low)),
            (true, false) => format!("{} {}", if has_high { "<=" } else { "<" }, spell(high)),
            (false, true) => format!("{} {}", if has_low { ">=" } else { ">" }, spell(low)),
            _ if has_low && has_high => format!("in {}..={}", spell(low), spell(high)),
            _ => format!(
                "in {}{}..{}{}",
                if has_low { '[' } else { '(' },
                spell(low),
                spell(high),
                if has_high { ']' } else { ')' }
            ),
        }
    };
    shortened(set.ranges().map(range).collect_vec(), " or ")
}
