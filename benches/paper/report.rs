//! A table of results, and the text of its cells.

use std::fmt;

use crate::race::{Time, Tree};

/// Prints as Markdown, with its columns aligned.
pub struct Table {
    caption: String,
    /// The header comes first.
    rows: Vec<Vec<String>>,
    pub series: Vec<Series>,
}

/// The speed-ups over one baseline, for the plot.
pub struct Series {
    pub baseline: &'static str,
    pub here: Vec<f64>,
    pub paper: Vec<f64>,
}

impl Table {
    /// `header` has a `|` between its cells.
    pub fn new(caption: impl Into<String>, header: &str) -> Self {
        let header = header.split('|').map(|cell| cell.trim().to_owned());
        Self {
            caption: caption.into(),
            rows: vec![header.collect()],
            series: Vec::new(),
        }
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        self.rows
            .push(cells.into_iter().map(|cell| escape(&cell)).collect());
    }

    /// The cell for our speed-up over a baseline, which is also plotted.
    pub fn speed_up(&mut self, baseline: &'static str, theirs: Time, ours: Time) -> String {
        if let (Time::Seconds(theirs), Time::Seconds(ours)) = (theirs, ours) {
            self.series(baseline).here.push(theirs / ours);
        }
        speed_up(theirs, ours)
    }

    /// The same for the paper's.
    pub fn paper(&mut self, baseline: &'static str, ratio: f64) -> String {
        self.series(baseline).paper.push(ratio);
        figure(ratio)
    }

    fn series(&mut self, baseline: &'static str) -> &mut Series {
        let known = self
            .series
            .iter()
            .position(|series| series.baseline == baseline);
        let at = known.unwrap_or_else(|| {
            self.series.push(Series {
                baseline,
                here: Vec::new(),
                paper: Vec::new(),
            });
            self.series.len() - 1
        });
        &mut self.series[at]
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = |column: usize| {
            (self.rows.iter()).fold(3, |width, row| row[column].chars().count().max(width))
        };
        let widths: Vec<_> = (0..self.rows[0].len()).map(width).collect();
        writeln!(f, "{}\n", self.caption)?;
        for (number, row) in self.rows.iter().enumerate() {
            write!(f, "| {:<1$} |", row[0], widths[0])?;
            for (cell, width) in row.iter().zip(&widths).skip(1) {
                write!(f, " {cell:>width$} |")?;
            }
            if number == 0 {
                write!(f, "\n|-{}-|", "-".repeat(widths[0]))?;
                (widths[1..].iter())
                    .try_for_each(|&width| write!(f, "-{}:|", "-".repeat(width)))?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

/// Keeps a file's name from acting as Markdown or as a terminal's control sequence.
pub fn escape(text: &str) -> String {
    let safe = |c: char| {
        if c.is_control() || "|<`[*\\".contains(c) {
            format!("&#{};", u32::from(c))
        } else {
            c.into()
        }
    };
    text.chars().map(safe).collect()
}

/// Three digits, or all those before the point.
pub fn figure(value: f64) -> String {
    match value {
        ..9.995 => format!("{value:.2}"),
        ..99.95 => format!("{value:.1}"),
        _ => count(value),
    }
}

/// A whole number in groups of three digits, or a power of ten if it is very large.
pub fn count(value: f64) -> String {
    if value >= 1e10 {
        return format!("{value:.1e}");
    }
    let mut digits = format!("{value:.0}");
    (1..=(digits.len() - 1) / 3).for_each(|group| digits.insert(digits.len() + 1 - 4 * group, ','));
    digits
}

/// `show` gets the seconds of a run that ended.
pub fn measure(time: Time, show: impl Fn(f64) -> f64) -> String {
    match time {
        Time::Seconds(seconds) => figure(show(seconds)),
        Time::Over(_) => "time cap".into(),
        Time::TooLarge(_) => "memory cap".into(),
    }
}

pub fn millis(time: Time) -> String {
    measure(time, |seconds| seconds * 1e3)
}

pub fn speed_up(theirs: Time, ours: Time) -> String {
    match (theirs, ours) {
        (Time::Seconds(theirs), Time::Seconds(ours)) => figure(theirs / ours),
        (Time::Over(cap), Time::Seconds(ours)) => format!("over {}", figure(cap / ours)),
        _ => "-".into(),
    }
}

/// The size of a tree, marked if the node limit cut it.
pub fn nodes(tree: Option<&Tree>) -> String {
    match tree {
        Some(tree) if tree.status.is_proved() => count(tree.nodes as f64),
        Some(tree) => format!("{} (limit)", count(tree.nodes as f64)),
        None => "-".into(),
    }
}

#[test]
fn numbers_are_easy_to_read() {
    let shown = [0.714, 9.999, 153.06, 999.7, 57_249.0, 123_456_789.0, 3.4e38].map(figure);
    assert_eq!(
        shown,
        [
            "0.71",
            "10.0",
            "153",
            "1,000",
            "57,249",
            "123,456,789",
            "3.4e38"
        ]
    );
}

#[test]
fn a_name_stays_in_its_cell() {
    let mut table = Table::new("Times.", "File | ms");
    table.row(["a|b\n".into(), "1".into()]);
    let expected =
        "Times.\n\n| File          |  ms |\n|---------------|----:|\n| a&#124;b&#10; |   1 |\n";
    assert_eq!(table.to_string(), expected);
}
