//! Each answer is checked by the certificate that comes with it.

use smart_table_rules::Random;

use super::{Entry, Simplex, Status};

struct Program {
    costs: Vec<f64>,
    bounds: Vec<(f64, f64)>,
    rows: Vec<(Vec<Entry>, f64, f64)>,
}

impl Program {
    /// The bound on `costs` that follows from these multiples of the rows.
    fn bound(&self, mut costs: Vec<f64>, multiples: &[f64]) -> f64 {
        let mut bound = 0.0;
        for ((entries, low, high), multiple) in self.rows.iter().zip(multiples) {
            bound += (multiple * low).min(multiple * high);
            for &(column, value) in entries {
                costs[column as usize] -= multiple * value;
            }
        }
        let least = |(cost, (low, high)): (&f64, &(f64, f64))| (cost * low).min(cost * high);
        bound + costs.iter().zip(&self.bounds).map(least).sum::<f64>()
    }

    fn check_optimum(&self, simplex: &Simplex) {
        let value = |column: usize| simplex.tableau.column(column).value;
        let is_within = |value, low, high| low - 1e-5 <= value && value <= high + 1e-5;
        for (column, &(low, high)) in self.bounds.iter().enumerate() {
            assert!(is_within(value(column), low, high));
        }
        for (entries, low, high) in &self.rows {
            let terms = entries
                .iter()
                .map(|&(at, factor)| factor * value(at as usize));
            assert!(is_within(terms.sum(), *low, *high));
        }
        let cost: f64 = (0..self.costs.len())
            .map(|at| self.costs[at] * value(at))
            .sum();
        let dual = |row| -simplex.tableau.row(row).reduced_cost;
        let duals: Vec<_> = (0..self.rows.len()).map(dual).collect();
        assert!((cost - self.bound(self.costs.clone(), &duals)).abs() < 1e-4);
    }
}

fn between(random: &mut Random, low: i32, high: i32) -> f64 {
    f64::from(low + random.below((high - low + 1) as usize) as i32)
}

fn random_row(random: &mut Random, count: usize) -> (Vec<Entry>, f64, f64) {
    let mut columns: Vec<_> = (0..count as u32).collect();
    random.shuffle(&mut columns);
    columns.truncate(2 + random.below(7));
    let entries = columns.into_iter().map(|at| (at, between(random, -3, 3)));
    let entries = entries.filter(|entry| entry.1 != 0.0).collect();
    let low = between(random, -4, 1);
    (entries, low, low + between(random, 0, 9))
}

#[test]
fn answers_are_certified_as_bounds_and_rows_change() {
    let (mut optima, mut rays) = (0, 0);
    for seed in 0..150 {
        let random = &mut Random::new(seed);
        let count = 2 + random.below(if seed % 10 == 0 { 150 } else { 25 });
        let costs: Vec<_> = (0..count).map(|_| between(random, -5, 5)).collect();
        let mut simplex = Simplex::new(costs.clone());
        let mut program = Program {
            costs,
            bounds: vec![(-3.0, 3.0); count],
            rows: Vec::new(),
        };
        (0..count).for_each(|column| simplex.tableau.set_bounds(column, -3.0, 3.0));
        for _ in 0..40 {
            let rows = program.rows.len();
            match random.below(8) {
                0 | 1 if rows < 2 * count => {
                    for _ in 0..=count / 4 {
                        let (entries, low, high) = random_row(random, count);
                        simplex.tableau.add_row(entries.clone(), low, high);
                        program.rows.push((entries, low, high));
                    }
                }
                2 => {
                    let keep = |row| !simplex.tableau.row(row).is_basic || random.below(3) > 0;
                    let keep: Vec<_> = (0..rows).map(keep).collect();
                    simplex.tableau.retain_rows(&keep);
                    let mut kept = keep.iter();
                    program.rows.retain(|_| *kept.next().unwrap());
                }
                3 if rows > 0 => {
                    let (row, (entries, low, high)) =
                        (random.below(rows), random_row(random, count));
                    simplex.tableau.replace_row(row, entries.clone(), low, high);
                    program.rows[row] = (entries, low, high);
                }
                _ => {
                    for _ in 0..3 {
                        let (column, low) = (random.below(count), between(random, -3, 1));
                        program.bounds[column] = (low, low + between(random, 0, 5));
                        (simplex.tableau).set_bounds(column, low, program.bounds[column].1);
                    }
                }
            }
            let status = (0..10_000).find_map(|_| {
                simplex.tableau.take_work();
                Some(simplex.solve(2_000, None)).filter(|&status| status != Status::OutOfWork)
            });
            if let Some(Status::Infeasible(variable)) = status {
                let sign = if simplex.is_too_high(variable) {
                    1.0
                } else {
                    -1.0
                };
                let ray = simplex.inverse_row(variable).values.iter();
                let ray: Vec<_> = ray.map(|value| sign * value).collect();
                assert!(program.bound(vec![0.0; count], &ray) > 0.0, "seed {seed}");
                rays += 1;
            } else {
                assert_eq!(status, Some(Status::Optimal), "seed {seed}");
                program.check_optimum(&simplex);
                optima += 1;
            }
        }
    }
    assert!(
        optima > 500 && rays > 500,
        "{optima} optima and {rays} rays"
    );
}
