//! `smart-table check` on a catalogue.

use std::path::Path;
use std::time::Duration;

use smart_table_core::Catalogue;
use smart_table_core::catalogue::{Finding, FindingKind, Findings};

use super::common::{Ended, Ending, counted, print};
use super::json;
use crate::progress::Progress;

/// The time for each unit of `--effort`.
const TIME_PER_EFFORT: Duration = Duration::from_secs(60);
/// The terminal shows this many findings of each kind.
const MAX_SHOWN: usize = 20;

/// Each kind with its label in the terminal and its key in JSON.
const KINDS: [(FindingKind, &str, &str); 7] = [
    (FindingKind::NoProduct, "no product", "no_product"),
    (FindingKind::NeverSold, "never sold", "never_sold"),
    (FindingKind::NoEffect, "no effect", "no_effect"),
    (FindingKind::Spelling, "spelling", "spellings"),
    (FindingKind::Copy, "copy", "copies"),
    (FindingKind::Hole, "hole", "holes"),
    (FindingKind::Doubt, "doubt", "doubts"),
];

pub fn check(path: &Path, effort: u32, wants_json: bool) -> Ended {
    let progress = Progress::new();
    let catalogue = match progress.during("reading", || Catalogue::open(path)) {
        Ok(catalogue) => catalogue,
        Err(error) => {
            drop(progress);
            if wants_json {
                let errors = json::list([json::string(&error.to_string())]);
                print(&(json::object([("errors", errors)]) + "\n"))?;
            }
            return Err(error.into());
        }
    };
    let findings = progress.during("checking", || {
        catalogue.check_within(TIME_PER_EFFORT * effort)
    });
    drop(progress);
    print(&match wants_json {
        true => as_json(path, &findings),
        false => as_text(path, &catalogue, &findings),
    })?;
    Ok(match findings.passes() {
        true => Ending::AllIsWell,
        false => Ending::Findings,
    })
}

fn of_kind(findings: &Findings, kind: FindingKind) -> impl Iterator<Item = &Finding> {
    findings.all.iter().filter(move |own| own.kind == kind)
}

fn as_text(path: &Path, catalogue: &Catalogue, findings: &Findings) -> String {
    let totals = catalogue
        .variables()
        .iter()
        .filter(|own| own.is_total())
        .count();
    let others = counted(catalogue.variables().len() - totals, "variable");
    let mut lines = vec![format!(
        "{}: a catalogue of {others} and {}",
        path.display(),
        counted(totals, "total")
    )];
    for (kind, label, _) in KINDS {
        let shown = of_kind(findings, kind).take(MAX_SHOWN);
        lines.extend(shown.map(|finding| format!("  {label:10}  {finding}")));
        let more = of_kind(findings, kind).skip(MAX_SHOWN).count();
        lines.extend(
            (more > 0).then(|| format!("  {label:10}  and {more} more, which --json lists")),
        );
    }
    let found = counted(findings.all.len(), "finding");
    lines.push(match (findings.passes(), findings.is_finished) {
        (true, _) => "  passed: every option can be sold, and every rule counts".into(),
        (_, true) => format!("  failed: {found}"),
        (_, false) => format!("  unfinished: {found} before time ran out; --effort allows more"),
    });
    (lines.iter().map(|line| line.replace('\n', " ") + "\n")).collect()
}

fn as_json(path: &Path, findings: &Findings) -> String {
    let finding = |own: &Finding| {
        let texts = [
            ("variable", &own.variable),
            ("value", &own.value),
            ("other", &own.other),
            ("sheet", &own.sheet),
        ];
        let texts =
            (texts.into_iter()).filter_map(|(key, text)| Some((key, json::string(text.as_ref()?))));
        let row = own.row.map(|row| ("row", row.to_string()));
        json::object(
            texts
                .chain(row)
                .chain([("message", json::string(&own.to_string()))]),
        )
    };
    let fields = [
        ("file", json::string(&path.to_string_lossy())),
        ("passes", findings.passes().to_string()),
        ("finished", findings.is_finished.to_string()),
    ];
    let lists = KINDS.map(|(kind, _, key)| (key, json::list(of_kind(findings, kind).map(finding))));
    let catalogue = json::object(fields.into_iter().chain(lists));
    json::object([("catalogue", catalogue), ("errors", "[]".into())]) + "\n"
}
