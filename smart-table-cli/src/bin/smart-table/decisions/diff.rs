//! `smart-table diff`.

use std::path::{Path, PathBuf};

use smart_table_core::decide::{Datum, Diff, Verdict};
use smart_table_sheets::chain::{Chain, Found, Target};
use smart_table_sheets::decision::{Scope, Table, diff};
use smart_table_sheets::notation::folded_name;
use smart_table_sheets::sheet::TableError;

use super::common::{Ended, Ending, counted, open, print};
use super::{diff_cases, json};
use crate::progress::Progress;

/// The terminal shows this many changes, and this many regions of each.
const MAX_CHANGES: usize = 20;
const MAX_REGIONS: usize = 4;

#[derive(clap::Args)]
#[command(after_help = "Exit status: 0 if they decide every case alike, 1 if not, 2 on an error.")]
pub struct Arguments {
    /// The earlier version: a CSV, TSV, xlsx, ods or DMN file, or a folder
    old: PathBuf,
    /// The later version
    new: PathBuf,
    /// Compare only this worksheet or decision
    #[arg(long, value_name = "NAME")]
    table: Option<String>,
    /// Print the rows of this CSV file, or of standard input for `-`, that are decided differently
    #[arg(long, value_name = "CASES")]
    cases: Option<PathBuf>,
    /// Print the changes as JSON; with --cases, a line for each
    #[arg(long)]
    json: bool,
    /// Allow so many times the usual work, which takes some seconds
    #[arg(long, value_name = "N", default_value_t = 1)]
    effort: u32,
}

/// The tables of one name, of which a version may lack its own.
struct Compared {
    name: String,
    /// Whether each version answers with a list.
    are_lists: [bool; 2],
    diff: Diff,
}

fn version(path: &Path, name: Option<&str>) -> Result<Chain, TableError> {
    // A CSV file is known by its stem, which differs between two versions of it.
    open(path, name).or_else(|error| match open(path, None) {
        Ok(chain)
            if !path.is_dir()
                && !chain.steps.is_empty()
                && chain
                    .steps
                    .iter()
                    .all(|step| step.table.source.table.is_none()) =>
        {
            Ok(chain)
        }
        _ => Err(error),
    })
}

/// The tables of a version, and its other worksheets, files and decisions.
fn parts(chain: &Chain) -> Result<(Vec<&Table>, Vec<&Found>), TableError> {
    let (mut tables, mut others) = (Vec::new(), Vec::new());
    for found in &chain.found {
        match &found.target {
            Ok(Target::Table(step)) if found.is_table => tables.push(&chain.steps[*step].table),
            Err(error) if found.is_table => return Err(error.clone()),
            Err(reason) if reason.cause() == "it is empty" => {}
            _ => others.push(found),
        }
    }
    Ok((tables, others))
}

pub fn run(arguments: &Arguments) -> Ended {
    let name = arguments.table.as_deref();
    let chains = [
        version(&arguments.old, name)?,
        version(&arguments.new, name)?,
    ];
    if let Some(cases) = &arguments.cases {
        return diff_cases::run([&chains[0], &chains[1]], cases, arguments.json);
    }
    let ((old, old_unread), (mut new, new_unread)) = (parts(&chains[0])?, parts(&chains[1])?);
    let (are_alone, progress) = (old.len() == 1 && new.len() == 1, Progress::new());
    let lacking = |name: &str, remark: &str| {
        let mut diff = Diff::default();
        (diff.remarks, diff.is_finished) = (vec![remark.into()], true);
        Compared {
            name: name.into(),
            are_lists: [false; 2],
            diff,
        }
    };
    let mut compared = Vec::new();
    for old in &old {
        let partner = new
            .iter()
            .position(|new| are_alone || folded_name(&new.name) == folded_name(&old.name));
        compared.push(match partner.map(|at| new.remove(at)) {
            None => lacking(&old.name, "the table was removed"),
            Some(new) => Compared {
                diff: progress.during("comparing", || {
                    diff(old, new, Scope::DEFAULT_WORK * u64::from(arguments.effort))
                }),
                are_lists: [old.policy.lists(), new.policy.lists()],
                name: new.name.clone(),
            },
        });
    }
    drop(progress);
    compared.extend(
        new.iter()
            .map(|new| lacking(&new.name, "the table was added")),
    );
    // What is no table may hold prices all the same, so it is alike only if its cells are.
    for own in old_unread.iter().chain(&new_unread) {
        let is_in = |version: &[&Found]| {
            version
                .iter()
                .any(|other| other.name == own.name && other.contents == own.contents)
        };
        if !(is_in(&old_unread) && is_in(&new_unread))
            && compared
                .iter()
                .all(|known| known.name != own.name || known.diff.is_alike())
        {
            compared.push(lacking(
                &own.name,
                "it has changed, and was not compared because it is no decision table",
            ));
        }
    }
    let are_alike = compared.iter().all(|own| own.diff.is_alike());
    print(&match arguments.json {
        true => {
            json::object([
                ("same", are_alike.to_string()),
                ("tables", json::list(compared.iter().map(as_json))),
            ]) + "\n"
        }
        false => compared.iter().map(as_text).collect(),
    })?;
    Ok(if are_alike {
        Ending::AllIsWell
    } else {
        Ending::Findings
    })
}

fn as_text(Compared { name, diff, .. }: &Compared) -> String {
    let more = |has_more: bool| if has_more { "more than " } else { "" };
    let mut lines = vec![match diff.changes.len() {
        _ if diff.is_alike() => format!("{name}: every case is decided alike"),
        0 => format!("{name}:"),
        count => format!(
            "{name}: {}{}",
            more(diff.has_more_changes),
            counted(count, "change")
        ),
    }];
    lines.extend(diff.remarks.iter().map(|remark| format!("  {remark}")));
    for change in diff.changes.iter().take(MAX_CHANGES) {
        let regions = change.regions.iter().take(MAX_REGIONS).enumerate();
        lines.extend(
            regions.map(|(at, region)| {
                format!("  {:5} {region}", if at == 0 { "where" } else { "or" })
            }),
        );
        let hidden = change.regions.len().saturating_sub(MAX_REGIONS);
        lines.extend((hidden > 0 || change.has_more_regions).then(|| {
            format!(
                "  or    in {}{hidden} other regions",
                more(change.has_more_regions)
            )
        }));
        lines.extend([
            format!("    was {}", change.old),
            format!("    now {}", change.new),
        ]);
    }
    lines.extend((diff.changes.len() > MAX_CHANGES).then(|| {
        format!(
            "  and {} more, which --json lists",
            diff.changes.len() - MAX_CHANGES
        )
    }));
    lines.extend((!diff.is_finished).then(|| {
        "  not proved: the comparison ran out of its budget; raise it with --effort".into()
    }));
    lines.join("\n") + "\n"
}

fn as_json(
    Compared {
        name,
        are_lists,
        diff,
    }: &Compared,
) -> String {
    let named = |values: &Vec<(String, Datum<'_>)>| {
        json::object(
            values
                .iter()
                .map(|(name, value)| (&**name, json::datum(Some(value)))),
        )
    };
    let verdict = |verdict: &Verdict, is_list: bool| match verdict {
        Verdict::Answer { rows, results } => json::object([
            (
                "result",
                json::result(results.iter().map(named).collect(), is_list),
            ),
            ("rows", json::list(rows)),
        ]),
        other => json::object([("error", json::string(&other.to_string()))]),
    };
    let changes = diff.changes.iter().flat_map(|change| {
        let answers = [
            ("old", verdict(&change.old, are_lists[0])),
            ("new", verdict(&change.new, are_lists[1])),
        ];
        change.regions.iter().map(move |region| {
            json::object(json::region(region).into_iter().chain(answers.clone()))
        })
    });
    let has_more =
        diff.has_more_changes || diff.changes.iter().any(|change| change.has_more_regions);
    json::object([
        ("name", json::string(name)),
        ("same", diff.is_alike().to_string()),
        ("finished", diff.is_finished.to_string()),
        ("changes", json::list(changes)),
        ("more_changes", has_more.to_string()),
        (
            "remarks",
            json::list(diff.remarks.iter().map(|remark| json::string(remark))),
        ),
    ])
}
