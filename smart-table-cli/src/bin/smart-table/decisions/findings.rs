//! What a check has found, in sentences, for the terminal and for the page alike.

use smart_table_sheets::decision::{DeadRow, Overlap, Report, Table};

use super::common::counted;

pub struct Checked<'t> {
    pub table: &'t Table,
    pub report: Report,
    /// How the table was understood, and what the check took for granted.
    pub remarks: Vec<String>,
}

impl Checked<'_> {
    /// Such as `rows 2 and 7 (lines 4 and 9)`.
    fn rows(&self, rows: &[usize]) -> String {
        format!(
            "{} ({})",
            self.table.name_rows(rows, false),
            self.table.name_rows(rows, true)
        )
    }

    pub fn title(&self) -> String {
        format!(
            "{}: {}, hit policy {}",
            self.table.source,
            counted(self.table.rules.len(), "row"),
            self.table.policy
        )
    }

    pub fn overlap(&self, overlap: &Overlap) -> String {
        format!("{} both match {}", self.rows(&overlap.rows), overlap.region)
    }

    pub fn dead(&self, dead: &DeadRow) -> String {
        match &dead.hidden_by[..] {
            [] => format!("{} matches no case", self.rows(&[dead.row])),
            rows => format!(
                "{} never fires, since its cases go to {}",
                self.rows(&[dead.row]),
                self.table.name_rows(rows, false)
            ),
        }
    }

    pub fn notes(&self) -> Vec<String> {
        let (table, report) = (&self.table, &self.report);
        let allowed = report.overlap_count - report.forbidden_count;
        let own = [
            (allowed > 0).then(|| {
                format!(
                    "the hit policy allows {} of rows to overlap",
                    counted(allowed, "pair")
                )
            }),
            (table.allows_gaps && !report.gaps.is_empty()).then(|| "the sheet allows gaps".into()),
            table
                .defaults
                .as_ref()
                .map(|_| "cases that no row matches get the default, so there are no gaps".into()),
        ];
        let remarks = report.unproved.iter().chain(&self.remarks).cloned();
        remarks.chain(own.into_iter().flatten()).collect()
    }

    pub fn summary(&self) -> String {
        let report = &self.report;
        let gaps = if self.table.allows_gaps {
            0
        } else {
            report.gaps.len()
        };
        let counts = [
            (gaps, "gap"),
            (report.forbidden_count, "overlap"),
            (report.dead.len(), "dead row"),
        ];
        let found = counts
            .into_iter()
            .filter(|&(count, _)| count > 0)
            .map(|(count, noun)| match noun {
                "gap" if report.has_more_gaps => format!("more than {}", counted(count, noun)),
                _ => counted(count, noun),
            });
        let unfinished =
            "the check ran out of its budget, so there may be more; raise it with --effort";
        match (Vec::from_iter(found).join(", "), report.is_finished) {
            (_, true) if report.passes() => "ok".into(),
            (found, true) if found.is_empty() => "not proved: see the notes".into(),
            (found, true) => format!("failed: {found}"),
            (found, false) if found.is_empty() => {
                "not proved: the check ran out of its budget; raise it with --effort".into()
            }
            (found, false) => format!("failed: {found}; {unfinished}"),
        }
    }
}
