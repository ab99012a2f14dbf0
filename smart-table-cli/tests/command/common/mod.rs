//! Small files, and brute force to compare them with.

pub mod command;
pub mod folder;
pub mod programs;

use fastrand::Rng;
use smart_table_cli::{Error, Instance, Options, Posted};
use smart_table_core::Model;

/// `SEEDS=100` makes the random tests a hundred times as long.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("SEEDS").map_or(1, |factor| factor.parse().unwrap())
}

/// The variables are on line 2, and the constraints start on line 4.
pub fn file(variables: &str, constraints: &str) -> String {
    format!(
        "<instance format=\"XCSP3\" type=\"CSP\">\n<variables>{variables}</variables>\n\
         <constraints>\n{constraints}\n</constraints>\n</instance>\n"
    )
}

pub fn joined<T: ToString>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items
        .into_iter()
        .map(|item| item.to_string())
        .collect::<Vec<_>>()
        .join(separator)
}

/// Declares `x[0]`, `x[1]` and so on.
pub fn array(domains: &[Vec<i64>]) -> String {
    let domain = |(at, values)| format!("<domain for=\"x[{at}]\">{}</domain>", joined(values, " "));
    format!(
        "<array id=\"x\" size=\"[{}]\">{}</array>",
        domains.len(),
        joined(domains.iter().enumerate().map(domain), "")
    )
}

/// Each has one to `most` values of `range`.
pub fn random_domains(
    rng: &mut Rng,
    count: usize,
    most: usize,
    range: std::ops::RangeInclusive<i64>,
) -> Vec<Vec<i64>> {
    let mut domain = || {
        let mut values: Vec<i64> = (0..most).map(|_| rng.i64(range.clone())).collect();
        values.sort_unstable();
        values.dedup();
        values
    };
    (0..count).map(|_| domain()).collect()
}

pub fn load(bytes: impl AsRef<[u8]>, options: Options) -> Result<(Model, Posted), Error> {
    let mut model = Model::new();
    let posted = Instance::read(bytes.as_ref())?.post(&mut model, options)?;
    Ok((model, posted))
}

/// Over every declared variable, sorted. A helper variable that is not a function of them would
/// show as a repeated solution.
pub fn solutions_with(bytes: impl AsRef<[u8]>, options: Options) -> Vec<Vec<i64>> {
    let (model, posted) = load(&bytes, options.all_variables(true))
        .unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(bytes.as_ref())));
    let values = |solution: smart_table_core::Solution| {
        posted
            .variables()
            .map(|variable| solution.value(variable.var().unwrap()))
            .collect()
    };
    let mut all: Vec<Vec<i64>> = model.solutions().map(values).collect();
    all.sort();
    all
}

pub fn solutions(bytes: impl AsRef<[u8]>) -> Vec<Vec<i64>> {
    solutions_with(bytes, Options::default())
}

pub fn refusal(bytes: impl AsRef<[u8]>) -> Error {
    match load(&bytes, Options::default()) {
        Ok(_) => panic!(
            "accepted: {:.2000}",
            String::from_utf8_lossy(bytes.as_ref())
        ),
        Err(error) => error,
    }
}

pub fn brute_force(domains: &[Vec<i64>], holds: impl Fn(&[i64]) -> bool) -> Vec<Vec<i64>> {
    let mut tuples = vec![Vec::new()];
    for domain in domains {
        tuples = tuples
            .iter()
            .flat_map(|tuple| {
                domain
                    .iter()
                    .map(move |&value| [tuple, &[value][..]].concat())
            })
            .collect();
    }
    tuples.retain(|tuple| holds(tuple));
    tuples
}

pub const RELATIONS: [&str; 6] = ["eq", "ne", "lt", "le", "gt", "ge"];

pub fn related<T: Ord>(left: T, relation: &str, right: T) -> bool {
    match relation {
        "eq" => left == right,
        "ne" => left != right,
        "lt" => left < right,
        "le" => left <= right,
        "gt" => left > right,
        "ge" => left >= right,
        _ => panic!("no relation {relation}"),
    }
}

/// In `constraint`, the letters `A` to `F` stand for `x[0]` to `x[5]`.
#[track_caller]
pub fn check(constraint: &str, holds: impl Fn(&[i64]) -> bool) {
    let mut text = constraint.to_owned();
    let mut count = 0;
    for (at, letter) in ('A'..='F').enumerate() {
        let alone =
            |(place, _): &(usize, &str)| !text[place + 1..].starts_with(char::is_alphabetic);
        for place in text
            .rmatch_indices(letter)
            .filter(alone)
            .map(|(place, _)| place)
            .collect::<Vec<_>>()
        {
            text.replace_range(place..=place, &format!("x[{at}]"));
            count = at + 1;
        }
    }
    for seed in seeds(12) {
        let domains = match seed {
            0 => vec![vec![0, 1, 2]; count],
            _ => random_domains(&mut Rng::with_seed(seed), count, 4, -1..=3),
        };
        let xml = file(&array(&domains), &text);
        assert_eq!(solutions(&xml), brute_force(&domains, &holds), "{xml}");
    }
}

/// Every kind of condition, with `E` as the variable.
pub fn each_condition(mut test: impl FnMut(&str, &dyn Fn(i64, &[i64]) -> bool)) {
    let written = |inner: &str| format!("<condition>({inner})</condition>");
    for relation in RELATIONS {
        test(&written(&format!("{relation},1")), &|value, _| {
            related(value, relation, 1)
        });
        test(&written(&format!("{relation},E")), &|value, x| {
            related(value, relation, x[4])
        });
    }
    test(&written("in,1..2"), &|value, _| (1..=2).contains(&value));
    test(&written("notin,1..2"), &|value, _| {
        !(1..=2).contains(&value)
    });
    test(&written("in,{0,3}"), &|value, _| [0, 3].contains(&value));
    test(&written("notin,set(0,2)"), &|value, _| {
        ![0, 2].contains(&value)
    });
}

pub fn item(list: &[i64], index: i64) -> Option<i64> {
    list.get(usize::try_from(index).ok()?).copied()
}
