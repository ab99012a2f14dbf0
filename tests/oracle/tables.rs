//! Random smart tables, as data that brute force can evaluate.

use fastrand::Rng;
use smart_table_core::prelude::*;

use super::Sets;

pub const RELATIONS: [Relation; 6] = [
    Relation::Eq,
    Relation::Ne,
    Relation::Lt,
    Relation::Le,
    Relation::Gt,
    Relation::Ge,
];

#[derive(Clone, Debug)]
pub enum Cell {
    Compare(usize, Relation, i128),
    Set(usize, bool, Vec<i64>),
    Link(usize, Relation, usize, i128),
    Window(usize, usize, i128, i128),
}

impl Cell {
    pub fn holds(&self, tuple: &[i64]) -> bool {
        let at = |column: usize| i128::from(tuple[column]);
        match *self {
            Self::Compare(x, relation, c) => relation.holds(at(x), c),
            Self::Set(x, inside, ref set) => set.contains(&tuple[x]) == inside,
            Self::Link(x, relation, y, c) => relation.holds(at(x), at(y) + c),
            Self::Window(x, y, low, high) => (low..=high).contains(&(at(x) - at(y))),
        }
    }

    fn entry(&self) -> Entry {
        match *self {
            Self::Compare(x, relation, c) => Entry::compare(x, relation, c),
            Self::Set(x, true, ref set) => Entry::one_of(x, set.iter().copied().collect()),
            Self::Set(x, false, ref set) => Entry::none_of(x, set.iter().copied().collect()),
            Self::Link(x, relation, y, c) => Entry::link(x, relation, y, c),
            Self::Window(x, y, low, high) => Entry::window(x, y, low, high),
        }
    }
}

pub type Rows = Vec<Vec<Cell>>;

pub fn holds(rows: &Rows, tuple: &[i64]) -> bool {
    rows.iter()
        .any(|row| row.iter().all(|cell| cell.holds(tuple)))
}

pub fn builder(scope: &[Var], rows: &Rows) -> TableBuilder {
    let mut builder = TableBuilder::new(scope);
    for row in rows {
        builder.row(row.iter().map(Cell::entry));
    }
    builder
}

/// At most about 3,000 tuples: dense or holed, within a word or across, or at the ends of `i64`.
pub fn domains(rng: &mut Rng, columns: usize) -> Sets {
    let most = (3000_f64.powf(1.0 / columns as f64) as usize).clamp(2, 24);
    let style = rng.usize(..6);
    let domain = |_| {
        let (base, span) = match style {
            0 => (rng.i64(-2..2), rng.i64(2..4)),
            1 => (rng.i64(-5..5), 8),
            2 => (rng.i64(-70..70), 64),
            3 => (rng.i64(-40..0), rng.i64(60..70)),
            4 => ([i64::MIN, -3, i64::MAX - 7][rng.usize(..3)], 8),
            _ => (-100, 200),
        };
        let count = rng.usize(1..=most).max(rng.usize(1..=most));
        let mut values: Vec<_> = (0..count).map(|_| base + rng.i64(0..span)).collect();
        match style {
            2 if rng.bool() => values[0] = base + 63 * rng.i64(0..2),
            4 if rng.u8(..4) == 0 => values[0] = [i64::MIN, i64::MAX][rng.usize(..2)],
            _ => {}
        }
        values.sort_unstable();
        values.dedup();
        values
    };
    (0..columns).map(domain).collect()
}

fn value(rng: &mut Rng, values: &[i64]) -> i128 {
    i128::from(values[rng.usize(..values.len())])
}

pub fn relation(rng: &mut Rng) -> Relation {
    RELATIONS[rng.usize(..8).saturating_sub(2)]
}

pub fn unary(rng: &mut Rng, domains: &Sets, x: usize) -> Cell {
    if rng.u8(..4) == 0 {
        let set = domains[x].iter().copied().filter(|_| rng.bool()).collect();
        return Cell::Set(x, rng.bool(), set);
    }
    let nudge = rng.i128(-9..=9) / 9;
    Cell::Compare(x, relation(rng), value(rng, &domains[x]) + nudge)
}

pub fn link(rng: &mut Rng, domains: &Sets, x: usize, y: usize) -> Cell {
    let offset = match rng.u8(..12) {
        0 => rng.i128(-130..130),
        1 => 0,
        _ => value(rng, &domains[x]) - value(rng, &domains[y]),
    };
    if rng.u8(..5) == 0 {
        let width = [3, 3, 150][rng.usize(..3)];
        return Cell::Window(
            x,
            y,
            offset - rng.i128(-1..width),
            offset + rng.i128(-1..width),
        );
    }
    Cell::Link(x, relation(rng), y, offset)
}

pub fn acyclic_rows(rng: &mut Rng, domains: &Sets, count: usize) -> Rows {
    let links = [0.0, 0.2, 0.6, 1.0][rng.usize(..4)];
    let unaries = [0.1, 0.5, 1.0][rng.usize(..3)];
    // Many loose rows would allow everything.
    let tight = count > 8 && rng.u8(..4) != 0;
    let row = |_| {
        let mut order: Vec<usize> = (0..domains.len()).collect();
        rng.shuffle(&mut order);
        let mut row = Vec::new();
        for (at, &x) in order.iter().enumerate() {
            let linked = at > 0 && rng.f64() < links;
            if linked {
                let y = order[rng.usize(..at).max(rng.usize(..at))];
                let (x, y) = if rng.bool() { (x, y) } else { (y, x) };
                row.push(link(rng, domains, x, y));
            }
            if tight && rng.u8(..8) != 0 && !(linked && rng.bool()) {
                row.push(Cell::Compare(x, Relation::Eq, value(rng, &domains[x])));
                continue;
            }
            row.extend((rng.f64() < unaries).then(|| unary(rng, domains, x)));
            row.extend((rng.f64() < unaries / 4.0).then(|| unary(rng, domains, x)));
        }
        if row.is_empty() && rng.u8(..50) != 0 {
            row.push(unary(rng, domains, order[0]));
        }
        rng.shuffle(&mut row);
        row
    };
    (0..count).map(row).collect()
}

/// Rows whose links go anywhere, to their own column too.
pub fn any_rows(rng: &mut Rng, domains: &Sets, count: usize) -> Rows {
    let cell = |rng: &mut Rng| {
        let (x, y) = (rng.usize(..domains.len()), rng.usize(..domains.len()));
        match rng.u8(..4) {
            0 => unary(rng, domains, x),
            _ => link(rng, domains, x, y),
        }
    };
    (0..count)
        .map(|_| (0..rng.usize(1..5)).map(|_| cell(rng)).collect())
        .collect()
}
