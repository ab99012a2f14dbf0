//! The resolver of `examples/packages` beside the `pubgrub` crate, on the same made-up indexes.
//!
//! `cargo run --release --manifest-path benches/pubgrub/Cargo.toml`

#[path = "../../../examples/common/mod.rs"]
mod common;
#[path = "../../../examples/packages/index.rs"]
mod index;
#[path = "../../../examples/packages/resolver.rs"]
mod resolver;

use std::error::Error;
use std::ops::RangeInclusive;
use std::time::Instant;

use common::Dice;
use index::{Index, NEWEST};
use pubgrub::{DefaultStringReporter, OfflineDependencyProvider, PubGrubError, Ranges, Reporter};
use resolver::{Resolver, Wish};

/// The packages, how many versions a dependency accepts, and how far ahead it may be.
const INDEXES: [(usize, i64, usize); 4] =
    [(200, 10, 40), (200, 5, 40), (1000, 6, 40), (5000, 10, 2500)];
const REQUESTS: usize = 40;

/// The package that stands for a request, with a version for each.
const ROOT: usize = usize::MAX;

type Provider = OfflineDependencyProvider<usize, Ranges<i64>>;

/// The milliseconds of each request that was resolved and of each conflict, and the words of each explanation.
#[derive(Default)]
struct Tally {
    first: Option<f64>,
    resolved: Vec<f64>,
    explained: Vec<f64>,
    words: Vec<f64>,
}

impl Tally {
    /// The first request also counts the time since `setup`.
    fn note(&mut self, setup: f64, start: Instant, explanation: Option<&str>) {
        let time = milliseconds(start);
        match explanation {
            _ if self.first.is_none() => self.first = Some(setup + time),
            None => self.resolved.push(time),
            Some(text) => {
                self.explained.push(time);
                self.words.push(text.split_whitespace().count() as f64);
            }
        }
    }

    fn cells(mut self) -> String {
        let spread = |all: &mut Vec<f64>, places: usize| {
            all.sort_by(f64::total_cmp);
            match all.last() {
                Some(worst) => format!("{:.places$} ({worst:.places$})", all[all.len() / 2]),
                None => "-".into(),
            }
        };
        let (resolved, explained) = (
            spread(&mut self.resolved, 1),
            spread(&mut self.explained, 1),
        );
        format!(
            "{:.0} | {resolved} | {explained} | {}",
            self.first.unwrap_or(0.0),
            spread(&mut self.words, 0)
        )
    }
}

fn milliseconds(start: Instant) -> f64 {
    start.elapsed().as_secs_f64() * 1000.0
}

fn provider(index: &Index, requests: &[Vec<Wish>]) -> Provider {
    let ranges = |range: &RangeInclusive<i64>| Ranges::between(*range.start(), range.end() + 1);
    let mut provider = Provider::new();
    for (own, package) in index.packages.iter().enumerate() {
        for version in 1..=NEWEST {
            let needs = package.dependencies.iter();
            let needs = needs.filter_map(|need| {
                Some((
                    need.on,
                    ranges(need.accepts[version as usize - 1].as_ref()?),
                ))
            });
            provider.add_dependencies(own, version, needs);
        }
    }
    for (version, wishes) in (0_i64..).zip(requests) {
        provider.add_dependencies(
            ROOT,
            version,
            wishes
                .iter()
                .map(|(package, range)| (*package, ranges(range))),
        );
    }
    provider
}

fn main() -> Result<(), Box<dyn Error>> {
    println!(
        "| Packages | Range | Solver | First request | Resolved | Conflict | Words |\n|---|---|---|---|---|---|---|"
    );
    for (packages, width, reach) in INDEXES {
        let (index, mut dice) = (Index::made_up(packages, width, reach, 2), Dice(3));
        // After the first, a request is for a new application and a range of one of the libraries.
        let mut request = |number: usize| {
            let (application, library) = (dice.below(20) as usize, 40 + dice.below(100) as usize);
            let (least, most) = (1 + dice.below(NEWEST), 1 + dice.below(8));
            if number == 0 {
                vec![(0, 1..=NEWEST)]
            } else {
                vec![(application, least..=NEWEST), (library, 1..=most)]
            }
        };
        let requests = Vec::from_iter((0..=REQUESTS).map(&mut request));
        let (mut ours, mut theirs, start) = (Tally::default(), Tally::default(), Instant::now());
        let (resolver, our_setup) = (Resolver::new(&index)?, milliseconds(start));
        let start = Instant::now();
        let (provider, their_setup) = (provider(&index, &requests), milliseconds(start));
        for (version, wishes) in (0_i64..).zip(&requests) {
            let start = Instant::now();
            let own = resolver
                .resolve(wishes)
                .is_none()
                .then(|| resolver.explain(wishes))
                .flatten();
            ours.note(
                our_setup,
                start,
                own.as_ref().map(|lines| lines.join(" ")).as_deref(),
            );
            let start = Instant::now();
            let other = match pubgrub::resolve(&provider, ROOT, version) {
                Ok(_) => None,
                Err(PubGrubError::NoSolution(mut tree)) => {
                    tree.collapse_no_versions();
                    Some(DefaultStringReporter::report(&tree))
                }
                Err(error) => return Err(error.to_string().into()),
            };
            theirs.note(their_setup, start, other.as_deref());
            if own.is_some() != other.is_some() {
                return Err(format!("the two disagree on {wishes:?}").into());
            }
        }
        println!("| {packages} | {width} | smart-table | {} |", ours.cells());
        println!("| | | pubgrub | {} |", theirs.cells());
    }
    Ok(())
}
