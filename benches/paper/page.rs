//! Rewrites the measured parts of a Markdown page: those between `<!-- NAME -->` and `<!-- end -->`.

use std::fs;
use std::ops::Range;
use std::path::Path;

use clap::ValueEnum;

use crate::options::{Experiment, Options};
use crate::report::{Table, escape};
use crate::{Result, plot};

const MACHINE: &str = "Machine";

pub struct Page<'a>(&'a Path);

impl<'a> Page<'a> {
    /// Checks that the page has all its markers.
    pub fn open(path: &'a Path) -> Result<Self> {
        let page = Self(path);
        let text = page.read()?;
        let titles = Experiment::value_variants()
            .iter()
            .map(|experiment| experiment.title());
        for name in titles.chain([MACHINE]) {
            part(&text, name).map_err(|cause| page.error(cause))?;
        }
        Ok(page)
    }

    /// The plot gets the page's name, with `.svg`.
    pub fn update(self, options: &Options, tables: &[(Experiment, Table)]) -> Result<()> {
        let mut text = self.read()?;
        let machine = format!(
            "Measured on one core of {}, with {}.\n",
            escape(&processor()),
            escape(&options.arguments())
        );
        let parts = tables
            .iter()
            .map(|(experiment, table)| (experiment.title(), table.to_string()));
        for (name, content) in parts.chain([(MACHINE, machine)]) {
            let place = part(&text, name).map_err(|cause| self.error(cause))?;
            text.replace_range(place, &format!("\n{content}\n"));
        }
        let picture = Page(&self.0.with_extension("svg"));
        picture.write(&plot::draw(tables))?;
        self.write(&text)
    }

    fn read(&self) -> Result<String> {
        Ok(fs::read_to_string(self.0).map_err(|cause| self.error(cause))?)
    }

    fn write(&self, text: &str) -> Result<()> {
        fs::write(self.0, text).map_err(|cause| self.error(cause))?;
        eprintln!("wrote {}", self.0.display());
        Ok(())
    }

    fn error(&self, cause: impl std::fmt::Display) -> String {
        format!("{}: {cause}", self.0.display())
    }
}

/// What lies between a marker and the next, which must be an end marker.
fn part(text: &str, name: &str) -> std::result::Result<Range<usize>, String> {
    let marker = format!("<!-- {name} -->");
    let start = text
        .find(&marker)
        .ok_or(format!("there is no `{marker}`"))?
        + marker.len();
    let next = text[start..].find("<!--").map(|length| start + length);
    let end = next.filter(|&end| text[end..].starts_with("<!-- end -->"));
    Ok(start..end.ok_or(format!("`{marker}` has no `<!-- end -->`"))?)
}

fn processor() -> String {
    let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let line = info.lines().find(|line| line.starts_with("model name"));
    let name = line
        .and_then(|line| line.split_once(':'))
        .map(|(_, name)| name.trim());
    name.unwrap_or(std::env::consts::ARCH).to_owned()
}

#[test]
fn the_manual_has_every_marker() {
    Page::open(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/paper.md")).unwrap();
}

#[test]
fn a_missing_end_does_not_swallow_the_prose() {
    let text = "<!-- a -->prose<!-- b -->table<!-- end -->";
    assert_eq!(
        part(text, "a").unwrap_err(),
        "`<!-- a -->` has no `<!-- end -->`"
    );
    assert_eq!(&text[part(text, "b").unwrap()], "table");
}
