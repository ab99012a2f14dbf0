//! Chooses the sums of rows from which rounding and covers make cuts.
//!
//! The sum of each row's terms is an integer of its own, so any multiples of the rows give an
//! equation on integers. Rows of the tableau give Gomory's cuts. Short chains of tight rows give
//! sparser ones.

use smart_table_rules::{gcd, sort};

use super::knapsack::Knapsack;
use crate::relaxation::combination::{Combiner, round_multiples};
use crate::relaxation::program::{POINT_TOLERANCE, Program};
use crate::relaxation::row::{Affine, Row, Sum};
use crate::relaxation::sorting::descending;

/// Each of the two kinds of sum gets this much work in a round, which keeps a call short.
const MAX_WORK: u64 = 600_000;
/// A round reads the tableau's rows for this many columns, the most fractional ones.
const MAX_TABLEAU_ROWS: usize = 60;
/// A column that is nearer to an integer than this gives a cut too shallow to be worth its row.
const MIN_FRACTION: f64 = 0.02;
/// Dense cuts slow every later step of the simplex method. So one from the tableau may have this
/// many terms, and one more for every `COLUMNS_PER_EXTRA_TERM` columns of the program.
const MAX_CUT_TERMS: usize = 100;
const COLUMNS_PER_EXTRA_TERM: usize = 10;
/// A chain adds up at most this many rows, since a longer one gives cuts as dense as the tableau's.
const MAX_CHAIN_LENGTH: usize = 4;
/// The multiples in a chain stay this small, which keeps its sums far from overflow.
const MAX_CHAIN_MULTIPLE: i64 = 1 << 24;

pub struct Combinations {
    combiner: Combiner,
    /// The row at which the next round's chains start.
    cursor: usize,
}

/// What a round knows of each active row.
struct Activity {
    sum: f64,
    sides: (i64, i64),
}

impl Activity {
    fn is_tight(&self) -> bool {
        (self.sum - self.sides.0 as f64).min(self.sides.1 as f64 - self.sum) < POINT_TOLERANCE
    }
}

impl Combinations {
    pub fn new(columns: usize) -> Self {
        Self {
            combiner: Combiner::new(columns),
            cursor: 0,
        }
    }

    pub fn separate(&mut self, program: &mut Program, cuts: &mut Vec<Row>) {
        program.work += 2 * program.active_terms as u64;
        let rows = program.active.iter().map(|active| &active.row);
        let activities: Vec<_> = rows
            .map(|row| Activity {
                sum: row.sum_at(&program.point),
                sides: row.sides(&program.bounds),
            })
            .collect();
        self.round_chains(&activities, program, cuts);
        self.round_tableau(&activities, program, cuts);
    }

    fn round_tableau(
        &mut self,
        activities: &[Activity],
        program: &mut Program,
        cuts: &mut Vec<Row>,
    ) {
        let mut columns = Vec::new();
        for (column, value) in program.point.iter().enumerate() {
            let fraction = (value - value.round()).abs();
            if fraction > MIN_FRACTION && program.simplex.tableau.column(column).is_basic {
                columns.push((fraction, column));
            }
        }
        sort::by_key(&mut columns, |&(fraction, _)| descending(fraction));
        let most_terms = MAX_CUT_TERMS + program.point.len() / COLUMNS_PER_EXTRA_TERM;
        let until = program.work + MAX_WORK;
        for &(_, column) in columns.iter().take(MAX_TABLEAU_ROWS) {
            let (multiples, _) = round_multiples(&program.tableau_row(column as u32));
            let terms = self.add_up(&multiples, program);
            let own = terms.iter().find(|term| term.0 as usize == column);
            if let Some(&(_, factor)) = own
                && let Some(equation) = equation(&terms, &multiples, activities, program)
                && let Some(cut) = equation.rounding(factor.abs(), &mut program.work)
            {
                cuts.extend(as_row(&cut, program).filter(|row| row.terms.len() <= most_terms));
            }
            if program.work > until {
                return;
            }
        }
    }

    fn round_chains(
        &mut self,
        activities: &[Activity],
        program: &mut Program,
        cuts: &mut Vec<Row>,
    ) {
        let is_usable =
            |&number: &usize| activities[number].is_tight() && !program.active[number].is_cut;
        let mut usable: Vec<_> = (0..activities.len()).filter(is_usable).collect();
        let mut rows_of = vec![Vec::new(); program.point.len()];
        for &number in &usable {
            for &(column, factor) in &program.active[number].row.terms {
                if room(column, program) > POINT_TOLERANCE {
                    rows_of[column as usize].push((number as u32, factor));
                }
            }
        }
        let done = usable.partition_point(|&number| number < self.cursor);
        usable.rotate_left(done);
        let until = program.work + MAX_WORK;
        for number in usable {
            self.cursor = number;
            let mut multiples = vec![(number as u32, 1)];
            while program.work <= until {
                let terms = self.add_up(&multiples, program);
                let before = cuts.len();
                if let Some(equation) = equation(&terms, &multiples, activities, program) {
                    cut_both_sides(equation, multiples.len() == 1, program, cuts);
                }
                if cuts.len() > before
                    || extend_chain(&mut multiples, &terms, &rows_of, program).is_none()
                {
                    break;
                }
            }
            if program.work > until {
                return;
            }
        }
    }

    fn add_up(&mut self, multiples: &[(u32, i64)], program: &mut Program) -> Vec<(u32, i128)> {
        for &(number, multiple) in multiples {
            self.combiner
                .add(multiple, &program.active[number as usize].row.terms);
        }
        let terms = self.combiner.take();
        program.work += 5 * std::mem::take(&mut self.combiner.work);
        terms
    }
}

fn cut_both_sides(
    equation: Knapsack,
    wants_covers: bool,
    program: &mut Program,
    cuts: &mut Vec<Row>,
) {
    // With equal factors, rounding and covers give the inequality back.
    if equation.items.iter().all(|item| item.factor.abs() == 1) {
        return;
    }
    for side in [equation.negated(), equation] {
        let cover = wants_covers.then(|| side.clone().cover(&mut program.work));
        let rounding = side.best_rounding(&mut program.work);
        for cut in cover.flatten().iter().chain(&rounding) {
            cuts.extend(as_row(cut, program));
        }
    }
}

/// How far a column's value is from its nearer bound.
fn room(column: u32, program: &Program) -> f64 {
    let ((low, high), value) = (
        program.bounds[column as usize],
        program.point[column as usize],
    );
    (value - low as f64).min(high as f64 - value)
}

/// Adds the shortest row that cancels the column that is furthest from its bounds.
fn extend_chain(
    multiples: &mut Vec<(u32, i64)>,
    terms: &[(u32, i128)],
    rows_of: &[Vec<(u32, i64)>],
    program: &mut Program,
) -> Option<()> {
    let is_new = |row: &&(u32, i64)| multiples.iter().all(|used| used.0 != row.0);
    let new_rows = |column: u32| rows_of[column as usize].iter().filter(is_new);
    let &(column, factor) = (terms.iter())
        .filter(|term| multiples.len() < MAX_CHAIN_LENGTH && new_rows(term.0).next().is_some())
        .max_by(|one, other| room(one.0, program).total_cmp(&room(other.0, program)))?;
    program.work += 2 * (terms.len() + rows_of[column as usize].len()) as u64;
    let length = |row: &&(u32, i64)| program.active[row.0 as usize].row.terms.len();
    let &(number, other) = new_rows(column).min_by_key(length)?;
    let factor = i64::try_from(factor)
        .ok()
        .filter(|&factor| factor != i64::MIN)?;
    let divisor = gcd(factor.abs(), other.abs());
    for (_, multiple) in multiples.iter_mut() {
        *multiple = multiple.saturating_mul(other / divisor);
    }
    multiples.push((number, -factor / divisor));
    let is_small = |multiple: &(u32, i64)| multiple.1.unsigned_abs() <= MAX_CHAIN_MULTIPLE as u64;
    multiples.iter().all(is_small).then_some(())
}

/// The terms, less the multiples of the rows' sums, are 0. The sums are numbered after the columns.
fn equation(
    terms: &[(u32, i128)],
    multiples: &[(u32, i64)],
    activities: &[Activity],
    program: &Program,
) -> Option<Knapsack> {
    let (mut knapsack, columns) = (Knapsack::default(), program.point.len() as u32);
    let fits = terms.iter().all(|&(column, factor)| {
        let at = column as usize;
        knapsack.add(column, factor, program.bounds[at], program.point[at])
    }) && multiples.iter().all(|&(number, multiple)| {
        let Activity { sum, sides } = activities[number as usize];
        sides.0 <= sides.1 && knapsack.add(columns + number, (-multiple).into(), sides, sum)
    });
    fits.then_some(knapsack)
}

/// The cut in terms of the columns.
fn as_row(cut: &Knapsack, program: &mut Program) -> Option<Row> {
    let mut sum = Sum::default();
    for item in &cut.items {
        let factor = i32::try_from(item.factor * i128::from(item.sign)).ok()?;
        sum.add(factor, Affine::constant(-item.bound));
        match (item.source as usize).checked_sub(program.point.len()) {
            None => sum.add_column(factor.into(), item.source),
            Some(number) => {
                let terms = &program.active[number].row.terms;
                program.work += 10 * terms.len() as u64;
                for &(column, own) in terms {
                    sum.add_column(i128::from(factor) * i128::from(own), column);
                }
            }
        }
    }
    program.work += 15 * cut.items.len() as u64;
    sum.at_most(cut.limit, &program.bounds)
}
