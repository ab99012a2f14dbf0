//! `smart-table check`.

use std::path::{Path, PathBuf};

use smart_table_sheets::catalogue::is_catalogue;
use smart_table_sheets::chain::Target;
use smart_table_sheets::decision::Scope;
use smart_table_sheets::sheet::{TableError, TableErrorKind};

use super::common::{Ended, Ending, counted, open, print};
use super::findings::Checked;
use super::{catalogue, json, page};
use crate::output;
use crate::progress::Progress;

/// The terminal shows this many findings of each kind.
const MAX_SHOWN: usize = 10;

#[derive(clap::Args)]
#[command(after_help = "Exit status: 0 if all is well, 1 with findings, 2 on an error.")]
pub struct Arguments {
    /// A CSV, TSV, xlsx, ods or DMN file, or a folder of them. Sheets with `sum` columns, or
    /// several with no `out` column, are checked together as a catalogue
    file: PathBuf,
    /// Check only this worksheet or decision
    #[arg(long, value_name = "NAME")]
    table: Option<String>,
    /// Print the findings as JSON
    #[arg(long)]
    json: bool,
    /// Write a page that shows each table with its findings marked
    #[arg(long, value_name = "PAGE")]
    html: Option<PathBuf>,
    /// Allow so many times the usual work, which takes some seconds
    #[arg(long, value_name = "N", default_value_t = 1)]
    effort: u32,
}

pub fn run(arguments: &Arguments) -> Ended {
    if arguments.table.is_none() && is_catalogue(&arguments.file) {
        if arguments.html.is_some() {
            return Err("--html shows decision tables, and this is a catalogue; `smart-table serve` shows that".into());
        }
        return catalogue::check(&arguments.file, arguments.effort, arguments.json);
    }
    let (mut tables, mut errors, mut skipped) = (Vec::new(), Vec::new(), Vec::new());
    let progress = Progress::new();
    let chain = progress.during("reading", || {
        open(&arguments.file, arguments.table.as_deref())
    });
    if let (Err(error), Some(page)) = (&chain, &arguments.html) {
        replace_old_page(page, std::slice::from_ref(error))?;
    }
    let (chain, work) = (chain?, Scope::DEFAULT_WORK * u64::from(arguments.effort));
    for found in &chain.found {
        match &found.target {
            &Ok(Target::Table(step)) if found.is_table => {
                let checked = progress.during("checking", || {
                    if chain.is_picked {
                        chain.check_alone(step, work)
                    } else {
                        chain.check(step, work, &[])
                    }
                });
                tables.push(Checked {
                    table: &chain.steps[step].table,
                    report: checked.report,
                    remarks: checked.notes,
                });
            }
            Ok(_) => {}
            Err(error) if errors.contains(error) => {}
            Err(error) if found.is_table || error.kind() == TableErrorKind::Malformed => {
                errors.push(error.clone())
            }
            Err(reason) => {
                skipped.extend((reason.cause() != "it is empty").then(|| reason.clone()))
            }
        }
    }
    errors.extend(chain.faults().into_iter().filter(|_| !chain.is_picked));
    let formulas = chain
        .found
        .iter()
        .filter(|found| !found.is_table && found.target.is_ok())
        .count();
    drop(progress);
    errors.iter().for_each(output::complain);
    match &arguments.html {
        Some(page) if tables.is_empty() => replace_old_page(page, &errors)?,
        Some(page) => write_page(page, &tables, &errors)?,
        None => {}
    }
    let messages = |errors: &[TableError]| {
        json::list(errors.iter().map(|error| json::string(&error.to_string())))
    };
    print(&match arguments.json {
        true => {
            json::object([
                ("tables", json::list(tables.iter().map(as_json))),
                ("errors", messages(&errors)),
                ("skipped", messages(&skipped)),
            ]) + "\n"
        }
        false => tables
            .iter()
            .map(as_text)
            .chain((formulas > 0 && errors.is_empty()).then(|| {
                format!(
                    "the names and types fit in {} without a table\n",
                    counted(formulas, "decision")
                )
            }))
            .chain(skipped.iter().map(|reason| format!("skipped {reason}\n")))
            .collect(),
    })?;
    Ok(match tables.iter().all(|checked| checked.report.passes()) {
        _ if !errors.is_empty() => Ending::Error,
        true if tables.is_empty() && formulas == 0 => Ending::Error,
        true => Ending::AllIsWell,
        false => Ending::Findings,
    })
}

/// With no table there is nothing to show, but an earlier page must not go on saying that all is well.
fn replace_old_page(path: &Path, errors: &[TableError]) -> Result<(), String> {
    match path.is_file() {
        true => write_page(path, &[], errors),
        false => Ok(()),
    }
}

fn write_page(path: &Path, tables: &[Checked<'_>], errors: &[TableError]) -> Result<(), String> {
    let files = tables
        .iter()
        .map(|checked| &*checked.table.source.file)
        .chain(errors.iter().map(TableError::file));
    if path.canonicalize().is_ok_and(|page| {
        files
            .filter_map(|file| file.canonicalize().ok())
            .any(|file| file == page)
    }) {
        return Err(format!(
            "{}: the page would replace the table that it shows",
            path.display()
        ));
    }
    std::fs::write(path, page::render(tables, errors))
        .map_err(|error| format!("{}: {error}", path.display()))
}

fn as_text(checked: &Checked<'_>) -> String {
    let report = &checked.report;
    let mut lines = vec![checked.title()];
    let mut section =
        |label: &str, count: usize, has_more: bool, sentences: &mut dyn Iterator<Item = String>| {
            lines.extend(
                sentences
                    .take(MAX_SHOWN)
                    .map(|sentence| format!("  {label:8} {sentence}")),
            );
            let more = if has_more { "over " } else { "" };
            lines.extend((count > MAX_SHOWN).then(|| {
                format!(
                    "  {label:8} and {more}{} more, which --json and --html list",
                    count - MAX_SHOWN
                )
            }));
        };
    section(
        "gap",
        report.gaps.len(),
        report.has_more_gaps,
        &mut report.gaps.iter().map(|gap| format!("no row covers {gap}")),
    );
    let forbidden = report
        .overlaps
        .iter()
        .filter(|overlap| overlap.is_forbidden);
    section(
        "overlap",
        report.forbidden_count,
        false,
        &mut forbidden.map(|overlap| checked.overlap(overlap)),
    );
    section(
        "dead",
        report.dead.len(),
        false,
        &mut report.dead.iter().map(|dead| checked.dead(dead)),
    );
    lines.extend(
        checked
            .notes()
            .iter()
            .map(|note| format!("  {:8} {note}", "note")),
    );
    lines.push(format!("  {}", checked.summary()));
    lines
        .iter()
        .map(|line| line.replace('\n', " ") + "\n")
        .collect()
}

fn as_json(checked: &Checked<'_>) -> String {
    let Checked { table, report, .. } = checked;
    let overlaps = report.overlaps.iter().map(|overlap| {
        let own = [
            ("rows", json::list(overlap.rows)),
            ("forbidden", overlap.is_forbidden.to_string()),
        ];
        json::object(own.into_iter().chain(json::region(&overlap.region)))
    });
    json::object([
        ("name", json::string(&table.name)),
        ("file", json::string(&table.source.file.to_string_lossy())),
        ("hit", json::string(&table.policy.to_string())),
        ("passes", report.passes().to_string()),
        (
            "finished",
            (report.is_finished && report.unproved.is_empty()).to_string(),
        ),
        (
            "gaps",
            json::list(
                report
                    .gaps
                    .iter()
                    .map(|gap| json::object(json::region(gap))),
            ),
        ),
        ("more_gaps", report.has_more_gaps.to_string()),
        ("overlaps", json::list(overlaps)),
        ("overlap_count", report.overlap_count.to_string()),
        ("dead", json::list(report.dead.iter().map(|dead| dead.row))),
        (
            "notes",
            json::list(checked.notes().iter().map(|note| json::string(note))),
        ),
    ])
}
