//! Seeded random decision tables against brute force: answers, gaps, overlaps, dead rows and changes.

use std::collections::BTreeSet;
use std::rc::Rc;

use fastrand::Rng;
use smart_table_core::decide::{CaseError, Datum, Decimal, DecisionTable, Region, Verdict};

const POLICIES: [&str; 11] = [
    "unique",
    "first",
    "any",
    "priority",
    "rule order",
    "output order",
    "collect",
    "sum",
    "min",
    "max",
    "count",
];
const WORDS: [&str; 3] = ["Red", "Gold", "Blue"];

/// Numbers count in twelfths. With cells in halves, that tells apart any two dense columns.
const TWELFTHS: i64 = 12;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Whole,
    Dense,
    Halves,
    Word,
}

type Comparison = fn(&i64, &i64) -> bool;
type Test = Rc<dyn Fn(&[i64]) -> bool>;

#[derive(Clone)]
struct Row {
    cells: Vec<(String, Test)>,
    output: i64,
}

#[derive(Clone)]
struct Sheet {
    policy: &'static str,
    kinds: Vec<Kind>,
    rows: Vec<Row>,
}

fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("SEEDS").map_or(1, |factor| factor.parse().unwrap())
}

impl Kind {
    fn values(self, step: usize) -> Vec<i64> {
        let (last, step) = match self {
            Self::Whole => (4, 12),
            Self::Dense => (2, step),
            Self::Halves => (2, 6),
            Self::Word => (2, 12),
        };
        (0..=last * TWELFTHS).step_by(step).collect()
    }

    fn spell(self, value: i64) -> String {
        match self {
            Self::Word => WORDS[(value / TWELFTHS) as usize].into(),
            _ => format!("{}", (value * 1000 / TWELFTHS) as f64 / 1000.0),
        }
    }
}

fn test(rng: &mut Rng, kinds: &[Kind], own: usize, depth: u32) -> (String, Test) {
    let (kind, other) = (kinds[own], rng.usize(..kinds.len()));
    let [a, b] = [(); 2].map(|()| rng.choice(kind.values(6)).unwrap());
    let relations: [(&str, Comparison); 6] = [
        ("=", i64::eq),
        ("!=", i64::ne),
        ("<", i64::lt),
        ("<=", i64::le),
        (">", i64::gt),
        (">=", i64::ge),
    ];
    let (sign, holds) = rng.choice(relations).unwrap();
    match rng.u8(..if depth == 0 { 10 } else { 7 }) {
        0..=2 if other != own && (kinds[other] == Kind::Word) == (kind == Kind::Word) => {
            let offset = if kind == Kind::Word {
                0
            } else {
                6 * rng.i64(-2..=2)
            };
            let shift = format!(
                " {} {}",
                if offset < 0 { '-' } else { '+' },
                Kind::Dense.spell(offset.abs())
            );
            (
                format!("{sign} c{other}{}", if offset == 0 { "" } else { &shift }),
                Rc::new(move |case| holds(&case[own], &(case[other] + offset))),
            )
        }
        0..=4 => (
            format!("{sign} {}", kind.spell(a)),
            Rc::new(move |case| holds(&case[own], &a)),
        ),
        5 => (kind.spell(a), Rc::new(move |case| case[own] == a)),
        6 => {
            let (low, high) = (a.min(b), a.max(b));
            (
                format!("[{}..{})", kind.spell(low), kind.spell(high)),
                Rc::new(move |case| (low..high).contains(&case[own])),
            )
        }
        form => {
            let [(first, one), (second, two)] = [(); 2].map(|()| test(rng, kinds, own, 1));
            match form {
                // `!= 1, 2` leaves both out.
                7 if first.starts_with("!=") => (
                    format!("{second}, {first}"),
                    Rc::new(move |case| one(case) || two(case)),
                ),
                7 => (
                    format!("{first}, {second}"),
                    Rc::new(move |case| one(case) || two(case)),
                ),
                8 => (
                    format!("not({first}, {second})"),
                    Rc::new(move |case| !one(case) && !two(case)),
                ),
                _ => (
                    format!("{first} and not({second})"),
                    Rc::new(move |case| one(case) && !two(case)),
                ),
            }
        }
    }
}

impl Sheet {
    fn random(rng: &mut Rng) -> Self {
        let mut kinds = Vec::from_iter((0..rng.usize(1..=2)).map(|_| {
            rng.choice([Kind::Whole, Kind::Dense, Kind::Halves, Kind::Word])
                .unwrap()
        }));
        kinds.extend(rng.choice([Kind::Whole, Kind::Halves, Kind::Word]));
        let policy = POLICIES[rng.usize(..4).max(rng.usize(..22).saturating_sub(11))];
        let rows = (0..rng.usize(1..=9))
            .map(|_| Self::row(rng, &kinds))
            .collect();
        Self {
            policy,
            kinds,
            rows,
        }
    }

    fn row(rng: &mut Rng, kinds: &[Kind]) -> Row {
        let cell = |own| {
            if rng.u8(..3) == 0 {
                ("-".into(), Rc::new(|_: &[i64]| true) as Test)
            } else {
                test(rng, kinds, own, 0)
            }
        };
        Row {
            cells: (0..kinds.len()).map(cell).collect(),
            output: rng.i64(1..=3),
        }
    }

    fn text(&self) -> String {
        let heading = |(at, kind): (usize, &Kind)| match kind {
            Kind::Whole => format!("c{at}: integer 0..=4;"),
            Kind::Dense => format!("c{at}: decimal 0..=2;"),
            Kind::Halves => format!("c{at}: 0..=2 step 0.5;"),
            Kind::Word => format!("c{at}: Red, Gold, Blue;"),
        };
        let row = |row: &Row| {
            format!(
                "{}{}\n",
                String::from_iter(row.cells.iter().map(|cell| format!("{};", cell.0))),
                row.output
            )
        };
        let values = if matches!(self.policy, "priority" | "output order") {
            ": 2, 3, 1"
        } else {
            ""
        };
        let (header, rows) = (
            String::from_iter(self.kinds.iter().enumerate().map(heading)),
            String::from_iter(self.rows.iter().map(row)),
        );
        format!("hit: {}\n{header}out x{values}\n{rows}", self.policy)
    }

    /// `None` for a sheet with a list that accepts every value.
    fn open(&self) -> Option<DecisionTable> {
        let opened = crate::sheets::open(self.text());
        opened
            .inspect_err(|error| {
                assert!(
                    error.cause().contains("accepts every value"),
                    "{error}\n{}",
                    self.text()
                )
            })
            .ok()
    }

    fn cases(&self) -> Vec<Vec<i64>> {
        self.kinds.iter().fold(vec![Vec::new()], |cases, kind| {
            cases
                .iter()
                .flat_map(|case| {
                    kind.values(2)
                        .into_iter()
                        .map(move |value| [case, &[value][..]].concat())
                })
                .collect()
        })
    }

    fn matching(&self, case: &[i64]) -> Vec<usize> {
        let mut rows = Vec::from_iter(
            (1..=self.rows.len())
                .filter(|row| self.rows[row - 1].cells.iter().all(|cell| cell.1(case))),
        );
        if matches!(self.policy, "priority" | "output order") {
            rows.sort_by_key(|row| (self.rows[row - 1].output + 1) % 3);
        }
        rows
    }

    /// `None` for a conflict.
    fn outputs(&self, case: &[i64]) -> Option<Vec<i64>> {
        let all = Vec::from_iter(
            self.matching(case)
                .iter()
                .map(|row| self.rows[row - 1].output),
        );
        Some(match self.policy {
            "unique" if all.len() > 1 => return None,
            "any" if all.iter().any(|output| *output != all[0]) => return None,
            "unique" | "any" | "first" | "priority" => all.into_iter().take(1).collect(),
            "sum" => Vec::from_iter(all.into_iter().reduce(|a, b| a + b)),
            "min" => Vec::from_iter(all.into_iter().min()),
            "max" => Vec::from_iter(all.into_iter().max()),
            "count" => vec![all.len() as i64],
            _ => all,
        })
    }

    /// Sixths are rounded down to thousandths, which keeps their order and their whole differences.
    fn data(&self, case: &[i64]) -> Vec<Datum<'static>> {
        let datum = |(kind, &value): (&Kind, &i64)| match kind {
            Kind::Word => kind.spell(value).into(),
            _ => kind.spell(value).parse::<Decimal>().unwrap().into(),
        };
        self.kinds.iter().zip(case).map(datum).collect()
    }
}

fn outputs(table: &DecisionTable, case: &[Datum<'_>]) -> Option<Vec<i64>> {
    let answer = table
        .decide(case)
        .inspect_err(|error| assert!(matches!(error, CaseError::Conflict(_)), "{error}"))
        .ok()?;
    Some(
        answer
            .results()
            .map(|values| values[0].as_ref().unwrap().to_string().parse().unwrap())
            .collect(),
    )
}

fn example(region: &Region) -> Vec<Datum<'static>> {
    region
        .example()
        .into_iter()
        .map(|(_, value)| value)
        .collect()
}

#[test]
fn answers_and_findings_are_those_of_brute_force() {
    let mut seen = [0; 4];
    for seed in seeds(1200) {
        let sheet = Sheet::random(&mut Rng::with_seed(seed));
        let (Some(table), text) = (sheet.open(), sheet.text()) else {
            continue;
        };
        let (mut has_gap, mut pairs, mut dead) = (
            false,
            BTreeSet::new(),
            BTreeSet::from_iter(1..=sheet.rows.len()),
        );
        for case in sheet.cases() {
            assert_eq!(
                outputs(&table, &sheet.data(&case)),
                sheet.outputs(&case),
                "{case:?}\n{text}"
            );
            let rows = sheet.matching(&case);
            has_gap |= rows.is_empty();
            pairs.extend(
                rows.iter()
                    .flat_map(|&a| rows.iter().filter(move |&&b| a < b).map(move |&b| [a, b])),
            );
            let firing = if matches!(sheet.policy, "first" | "priority") {
                1
            } else {
                rows.len()
            };
            rows.iter()
                .take(firing)
                .for_each(|row| _ = dead.remove(row));
        }
        let report = table.check();
        assert!(report.is_finished && !report.has_more_gaps, "{text}");
        assert_eq!(!report.gaps.is_empty(), has_gap, "{text}");
        assert_eq!(
            BTreeSet::from_iter(report.overlaps.iter().map(|overlap| overlap.rows)),
            pairs,
            "{text}"
        );
        assert_eq!(
            BTreeSet::from_iter(report.dead.iter().map(|dead| dead.row)),
            dead,
            "{text}"
        );
        let listing = Sheet {
            policy: "rule order",
            ..sheet.clone()
        };
        let lister = listing.open().unwrap();
        for overlap in &report.overlaps {
            let answer = lister.decide(&example(&overlap.region)).unwrap();
            assert!(
                overlap.rows.iter().all(|row| answer.rows().contains(row)),
                "{text}"
            );
        }
        // A row for each gap, as it is printed, must take over exactly the cases that had none.
        let mut patched = listing.text();
        for gap in &report.gaps {
            assert_eq!(
                lister.decide(&example(gap)).unwrap().row(),
                None,
                "{gap}\n{text}"
            );
            let cells = gap.conditions().into_iter().map(|condition| {
                let parts = condition.split(" and ").filter(|part| !part.is_empty());
                Vec::from_iter(
                    parts.map(|part| format!("not(not({}))", part.replace(" or ", ", "))),
                )
                .join(" and ")
            });
            patched += &format!("{};9\n", Vec::from_iter(cells).join(";"));
        }
        let mended =
            crate::sheets::open(&patched).unwrap_or_else(|error| panic!("{error}\n{patched}"));
        for case in sheet.cases() {
            let is_patched = outputs(&mended, &sheet.data(&case)).unwrap().contains(&9);
            assert_eq!(
                is_patched,
                sheet.matching(&case).is_empty(),
                "{case:?}\n{patched}"
            );
        }
        for (count, is_seen) in
            seen.iter_mut()
                .zip([has_gap, !has_gap, !pairs.is_empty(), !dead.is_empty()])
        {
            *count += usize::from(is_seen);
        }
    }
    assert!(seen.iter().all(|&count| count > 150), "{seen:?}");
}

#[test]
fn changes_are_those_of_brute_force() {
    let mut alike = 0;
    for seed in seeds(1200) {
        let mut rng = Rng::with_seed(seed);
        let old = Sheet::random(&mut rng);
        let (mut new, [a, b]) = (old.clone(), [(); 2].map(|()| rng.usize(..old.rows.len())));
        match rng.u8(..6) {
            0 => new.rows.swap(a, b),
            1 => new.rows[a].output = rng.i64(1..=3),
            2 => new.rows.insert(a, Sheet::row(&mut rng, &old.kinds)),
            3 => new.rows.push(old.rows[a].clone()),
            4 => new.policy = rng.choice(POLICIES).unwrap(),
            _ => new.rows[a] = Sheet::row(&mut rng, &old.kinds),
        }
        let Some((before, after)) = old.open().zip(new.open()) else {
            continue;
        };
        let is_unordered = [&old, &new]
            .iter()
            .all(|sheet| !sheet.policy.ends_with("order"));
        let normal = |outputs: Option<Vec<i64>>| {
            outputs.map(|mut outputs| {
                outputs.sort_by_key(|&output| if is_unordered { output } else { 0 });
                outputs
            })
        };
        let (diff, text) = (before.diff(&after), old.text() + &new.text());
        let are_alike = old
            .cases()
            .iter()
            .all(|case| normal(old.outputs(case)) == normal(new.outputs(case)));
        assert_eq!(diff.is_alike(), are_alike, "{text}");
        alike += usize::from(are_alike);
        for (change, region) in diff
            .changes
            .iter()
            .flat_map(|change| change.regions.iter().map(move |region| (change, region)))
        {
            let claimed = [&change.old, &change.new].map(|verdict| match verdict {
                Verdict::Answer { results, .. } => Some(
                    results
                        .iter()
                        .map(|result| result[0].1.to_string().parse().unwrap())
                        .collect(),
                ),
                _ => None,
            });
            assert_eq!(
                claimed,
                [&before, &after].map(|table| outputs(table, &example(region))),
                "{region}\n{text}"
            );
            assert_ne!(
                normal(claimed[0].clone()),
                normal(claimed[1].clone()),
                "{text}"
            );
        }
    }
    assert!(alike > 100, "{alike}");
}

#[test]
fn a_table_of_several_blocks_is_indexed_and_checked() {
    let mut rng = Rng::with_seed(0);
    let mut cells = Vec::from_iter((0..50).flat_map(|a| (0..50).map(move |b| (a, b))));
    rng.shuffle(&mut cells);
    let (lost_a, lost_b) = cells.pop().unwrap();
    let rows = cells
        .iter()
        .map(|(a, b)| format!("{}..{},{b},{}\n", 10 * a, 10 * a + 9, 50 * a + b));
    let table =
        crate::sheets::open("a: 0..=499,b: 0..=49,out x\n".to_owned() + &String::from_iter(rows))
            .unwrap();
    for (row, &(a, b)) in (1..).zip(&cells) {
        assert_eq!(
            table
                .decide(&[(10 * a + rng.i64(0..10)).into(), b.into()])
                .unwrap()
                .row(),
            Some(row)
        );
    }
    let report = table.check();
    let gaps = Vec::from_iter(report.gaps.iter().map(ToString::to_string));
    assert_eq!(
        gaps,
        [format!(
            "a in {}..={}, b = {lost_b}",
            10 * lost_a,
            10 * lost_a + 9
        )]
    );
    assert!(report.overlap_count == 0 && report.dead.is_empty() && report.is_finished);
    let starved = table.check_with_effort(0);
    assert!(!starved.is_finished && !starved.passes());
}
