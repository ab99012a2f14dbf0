//! A random shop, as CSV and as plain data that brute force can list the products of.
//!
//! A number is kept in hundredths, and a text as its number times 100.

use fastrand::Rng;
use smart_table_core::Relation;

pub const NAMES: [&str; 10] = [
    "cpu", "case", "psu", "socket", "length", "room", "supply", "fans", "price", "watts",
];
pub const PARTS: usize = 3;
const SOCKET: usize = 3;
const LENGTH: usize = 4;
const ROOM: usize = 5;
const SUPPLY: usize = 6;
const FANS: usize = 7;
pub const PRICE: usize = 8;
pub const WATTS: usize = 9;

pub const RELATIONS: [Relation; 6] = [
    Relation::Eq,
    Relation::Ne,
    Relation::Le,
    Relation::Ge,
    Relation::Lt,
    Relation::Gt,
];

/// A value for each column.
pub type Product = [i64; NAMES.len()];

pub fn is_text(column: usize) -> bool {
    column <= SOCKET
}

/// The values that the cells of a column other than a total are drawn from.
pub fn universe(column: usize) -> &'static [i64] {
    match column {
        SOCKET | FANS => &[100, 200],
        LENGTH => &[150, 200, 325],
        SUPPLY => &[400, 700, 1000],
        _ => &[100, 200, 300],
    }
}

pub fn spell(column: usize, value: i64) -> String {
    let (sign, whole, cents) = (
        if value < 0 { "-" } else { "" },
        value.abs() / 100,
        value.abs() % 100,
    );
    match column {
        _ if is_text(column) => format!("{} - {whole}x", NAMES[column].to_uppercase()),
        _ if cents == 0 => format!("{sign}{whole}"),
        _ => format!("{sign}{whole}.{cents:02}"),
    }
}

pub fn some_value(rng: &mut Rng, column: usize) -> i64 {
    match column {
        PRICE => rng.i64(-300..2500),
        WATTS => 100 * rng.i64(0..10),
        _ => *rng.choice(universe(column)).unwrap(),
    }
}

#[derive(Clone)]
enum Cell {
    Any,
    Among(Vec<i64>),
    Compare(Relation, i64),
    Between(i64, i64),
    Link(Relation, usize, i64),
    Either(Box<[Cell; 2]>),
}

impl Cell {
    fn random(rng: &mut Rng, column: usize) -> Self {
        let (first, second) = (some_value(rng, column), some_value(rng, column));
        let link = |rng: &mut Rng| {
            let other = rng.choice(Vec::from_iter(
                (LENGTH..NAMES.len()).filter(|&at| at != column),
            ));
            Self::Link(
                RELATIONS[rng.usize(1..6)],
                other.unwrap(),
                50 * rng.i64(-2..=2),
            )
        };
        match rng.u8(0..if is_text(column) { 5 } else { 10 }) {
            0 | 1 => Self::Any,
            2 => Self::Among(vec![first]),
            3 => Self::Among(vec![first, second]),
            4 => Self::Compare(Relation::Ne, first),
            5 | 6 => Self::Compare(RELATIONS[rng.usize(2..6)], first + 25 * rng.i64(-1..=1)),
            7 => Self::Between(first.min(second), first.max(second)),
            8 => link(rng),
            _ => Self::Either(Box::new([link(rng), Self::Among(vec![first])])),
        }
    }

    fn holds(&self, column: usize, product: &Product) -> bool {
        let own = product[column];
        match self {
            Self::Any => true,
            Self::Among(values) => values.contains(&own),
            Self::Compare(relation, value) => relation.holds(own, *value),
            Self::Between(low, high) => (*low..=*high).contains(&own),
            Self::Link(relation, other, offset) => relation.holds(own, product[*other] + offset),
            Self::Either(both) => both.iter().any(|cell| cell.holds(column, product)),
        }
    }

    fn text(&self, column: usize) -> String {
        let spelt = |&value: &i64| spell(column, value);
        match self {
            Self::Any => "*".into(),
            Self::Among(values) => Vec::from_iter(values.iter().map(spelt)).join(", "),
            Self::Compare(relation, value) => format!("{relation} {}", spelt(value)),
            Self::Between(low, high) => format!("{}..{}", spelt(low), spelt(high)),
            Self::Link(relation, other, offset) => {
                let sign = if *offset < 0 { "-" } else { "+" };
                format!(
                    "{relation} {} {sign} {}",
                    NAMES[*other],
                    spell(PRICE, offset.abs())
                )
            }
            Self::Either(both) => both.each_ref().map(|cell| cell.text(column)).join(", "),
        }
    }
}

#[derive(Clone)]
pub struct Row {
    cells: Vec<Cell>,
    shares: Vec<i64>,
}

#[derive(Clone)]
pub struct Sheet {
    pub name: String,
    columns: Vec<usize>,
    totals: Vec<usize>,
    is_first_hit: bool,
    pub rows: Vec<Row>,
}

impl Sheet {
    /// The number that a spreadsheet gives its first row.
    pub fn first_row(&self) -> usize {
        2 + usize::from(self.is_first_hit)
    }

    fn matching<'s>(&'s self, product: &'s Product) -> impl Iterator<Item = &'s Row> {
        let holds = |row: &&Row| {
            (row.cells.iter().zip(&self.columns)).all(|(cell, &at)| cell.holds(at, product))
        };
        self.rows.iter().filter(holds)
    }

    pub fn csv(&self) -> String {
        let heading = |&at: &usize| if at == FANS { "fans: 1..=2" } else { NAMES[at] }.to_owned();
        let sums = self.totals.iter().map(|&at| format!("sum {}", NAMES[at]));
        let mut lines = Vec::from_iter(self.is_first_hit.then(|| "hit: first".to_owned()));
        lines.push(Vec::from_iter(self.columns.iter().map(heading).chain(sums)).join(","));
        for row in &self.rows {
            let cells = (row.cells.iter().zip(&self.columns))
                .map(|(cell, &at)| format!("\"{}\"", cell.text(at)));
            let shares = row.shares.iter().map(|&share| spell(PRICE, share));
            lines.push(Vec::from_iter(cells.chain(shares)).join(","));
        }
        lines.join("\n")
    }
}

#[derive(Clone)]
pub struct Shop(pub Vec<Sheet>);

impl Shop {
    pub fn random(rng: &mut Rng) -> Self {
        let mut sheets = Vec::new();
        for (columns, totals) in [
            (vec![0, SOCKET, LENGTH], vec![WATTS, PRICE]),
            (vec![1, SOCKET, ROOM], vec![PRICE]),
            (vec![2, SUPPLY], vec![PRICE, WATTS]),
        ] {
            let mut rows = Vec::new();
            for &part in universe(columns[0]) {
                let property = |&column: &usize| {
                    let count = 1 + usize::from(rng.u8(0..4) == 0);
                    Cell::Among((0..count).map(|_| some_value(rng, column)).collect())
                };
                let cells = [Cell::Among(vec![part])]
                    .into_iter()
                    .chain(columns[1..].iter().map(property));
                let (cells, shares) = (cells.collect(), shares(rng, &totals));
                rows.extend(vec![
                    Row { cells, shares };
                    1 + usize::from(rng.u8(0..12) == 0)
                ]);
            }
            let name = format!("{}.csv", NAMES[columns[0]]);
            sheets.push(Sheet {
                name,
                columns,
                totals,
                is_first_hit: false,
                rows,
            });
        }
        let columns = vec![rng.usize(0..PARTS), FANS];
        let mut extras = Self::rules(rng, "extras.csv".into(), columns, vec![PRICE]);
        // Its cells may not depend on the total that it adds to.
        let plain = |cell: &mut Cell| {
            if matches!(cell, Cell::Link(..) | Cell::Either(_)) {
                *cell = Cell::Any;
            }
        };
        extras
            .rows
            .iter_mut()
            .flat_map(|row| &mut row.cells)
            .for_each(plain);
        extras.is_first_hit = rng.u8(0..4) > 0;
        sheets.push(extras);
        for number in 0..rng.usize(0..3) {
            let mut columns = Vec::from_iter(0..NAMES.len());
            rng.shuffle(&mut columns);
            columns.truncate(rng.usize(2..=3));
            sheets.push(Self::rules(
                rng,
                format!("rule{number}.csv"),
                columns,
                Vec::new(),
            ));
        }
        Self(sheets)
    }

    fn rules(rng: &mut Rng, name: String, columns: Vec<usize>, totals: Vec<usize>) -> Sheet {
        let rows = Vec::from_iter((0..rng.usize(2..=4)).map(|_| Row {
            cells: columns.iter().map(|&at| Cell::random(rng, at)).collect(),
            shares: shares(rng, &totals),
        }));
        Sheet {
            name,
            columns,
            totals,
            is_first_hit: false,
            rows,
        }
    }

    /// Whether two rows of a sheet that is not `hit: first` can hold together with different shares.
    pub fn is_ambiguous(&self) -> bool {
        let strict = || self.0.iter().filter(|sheet| !sheet.is_first_hit);
        assignments().any(|product| {
            strict().any(|sheet| {
                let rows = Vec::from_iter(sheet.matching(&product));
                rows.iter().any(|row| row.shares != rows[0].shares)
            })
        })
    }

    pub fn products(&self) -> Vec<Product> {
        let with_totals = |mut product: Product| {
            for sheet in self.0.iter().filter(|sheet| !sheet.totals.is_empty()) {
                let shares = sheet.matching(&product).next()?.shares.clone();
                (sheet.totals.iter().zip(shares))
                    .for_each(|(&total, share)| product[total] += share);
            }
            let keeps = |sheet: &Sheet| sheet.matching(&product).next().is_some();
            self.0.iter().all(keeps).then_some(product)
        };
        assignments().filter_map(with_totals).collect()
    }
}

fn shares(rng: &mut Rng, totals: &[usize]) -> Vec<i64> {
    let share = |&total: &usize| match total {
        PRICE => rng.i64(-200..900),
        _ => 100 * rng.i64(0..5),
    };
    totals.iter().map(share).collect()
}

/// Every combination of values, with totals of 0.
fn assignments() -> impl Iterator<Item = Product> {
    let count: usize = (0..PRICE).map(|column| universe(column).len()).product();
    (0..count).map(|mut rest| {
        let mut product = Product::default();
        for (column, value) in product.iter_mut().enumerate().take(PRICE) {
            let values = universe(column);
            (*value, rest) = (values[rest % values.len()], rest / values.len());
        }
        product
    })
}
