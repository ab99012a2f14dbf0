//! One HTML page that shows tables with their findings marked. It has no script, and loads nothing.

use std::collections::BTreeMap;

use smart_table_sheets::sheet::TableError;

use super::findings::Checked;

/// The page lists this many overlaps of a table, and names this many beside a row.
const MAX_OVERLAPS: usize = 1000;
const MAX_PARTNERS: usize = 8;
/// Of a list of findings, this many are shown before it is opened.
const MAX_UNFOLDED: usize = 8;

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

pub fn render(tables: &[Checked<'_>], errors: &[TableError]) -> String {
    let errors: String = errors
        .iter()
        .map(|error| {
            format!(
                "<p class=\"verdict failed\">{}</p>\n",
                escaped(&error.to_string())
            )
        })
        .collect();
    let sections: String = tables
        .iter()
        .enumerate()
        .map(|(number, checked)| section(number, checked))
        .collect();
    let names =
        Vec::from_iter(tables.iter().map(|checked| escaped(&checked.table.name))).join(", ");
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <title>Check of {names}</title>\n<style>\n{}</style>\n</head>\n<body>\n{errors}{sections}</body>\n</html>\n",
        include_str!("page.css")
    )
}

/// A long list shows its start, so that the table stays near without a box to scroll in.
fn folded(items: &[String]) -> String {
    let (first, rest) = items.split_at(items.len().min(MAX_UNFOLDED));
    let list = |items: &[String]| format!("<ul>\n{}</ul>\n", items.concat());
    match rest.len() {
        0 => list(first),
        count => format!(
            "{}<details><summary>{count} more</summary>\n{}</details>\n",
            list(first),
            list(rest)
        ),
    }
}

fn section(number: usize, checked: &Checked<'_>) -> String {
    let Checked { table, report, .. } = checked;
    let link = |anchor: String, text: &str| {
        format!("<a href=\"#t{number}-{anchor}\">{}</a>", escaped(text))
    };
    let item = |class: &str, anchor: String, text: String| {
        format!("<li class=\"{class}\">{}</li>\n", link(anchor, &text))
    };
    let forbidden = || {
        report
            .overlaps
            .iter()
            .filter(|overlap| overlap.is_forbidden)
    };
    let mut items = Vec::new();
    items.extend(
        report
            .gaps
            .iter()
            .enumerate()
            .map(|(at, gap)| item("gap", format!("g{at}"), format!("No row covers {gap}"))),
    );
    items.extend(forbidden().take(MAX_OVERLAPS).map(|overlap| {
        item(
            "overlap",
            format!("r{}", overlap.rows[0]),
            checked.overlap(overlap),
        )
    }));
    items.extend(
        report
            .dead
            .iter()
            .map(|dead| item("dead", format!("r{}", dead.row), checked.dead(dead))),
    );
    let hidden = report.forbidden_count.saturating_sub(MAX_OVERLAPS);
    let cuts = [
        report
            .has_more_gaps
            .then(|| format!("There are more gaps than these {}.", report.gaps.len())),
        (hidden > 0).then(|| format!("The list is cut short: there are {hidden} more overlaps.")),
    ];
    let cuts = String::from_iter(
        cuts.iter()
            .flatten()
            .map(|cut| format!("<p class=\"failed\">{cut}</p>\n")),
    );
    items.extend(
        checked
            .notes()
            .iter()
            .map(|note| format!("<li class=\"note\">{}</li>\n", escaped(note))),
    );

    let mut partners = BTreeMap::<usize, Vec<usize>>::new();
    for (own, other) in
        forbidden().flat_map(|overlap| [overlap.rows.into(), (overlap.rows[1], overlap.rows[0])])
    {
        partners.entry(own).or_default().push(other);
    }
    let cells = |texts: &[String]| {
        texts
            .iter()
            .map(|text| {
                format!(
                    "<td>{}</td>",
                    if text.is_empty() {
                        "-".into()
                    } else {
                        escaped(text)
                    }
                )
            })
            .collect::<String>()
    };
    let mut rows = String::new();
    for (row, rule) in (1..).zip(&table.rules) {
        let is_dead = report
            .dead
            .binary_search_by_key(&row, |dead| dead.row)
            .is_ok();
        let (class, finding) = match partners.get(&row) {
            Some(others) => {
                let links = others
                    .iter()
                    .take(MAX_PARTNERS)
                    .map(|other| link(format!("r{other}"), &other.to_string()));
                (
                    "overlap",
                    format!(
                        "overlaps {}{}",
                        Vec::from_iter(links).join(", "),
                        if others.len() > MAX_PARTNERS {
                            ", …"
                        } else {
                            ""
                        }
                    ),
                )
            }
            None if is_dead => ("dead", "never fires".into()),
            None => ("", String::new()),
        };
        rows += &format!(
            "<tr id=\"t{number}-r{row}\" class=\"{class}\"><th scope=\"row\">{row}</th><td class=\"line\">{}</td>{}<td class=\"finding\">{finding}</td></tr>\n",
            rule.line,
            cells(&rule.cells)
        );
    }
    for (at, gap) in report.gaps.iter().enumerate() {
        let (conditions, outputs) = (
            cells(&gap.conditions()),
            "<td>?</td>".repeat(table.outputs.len()),
        );
        rows += &format!(
            "<tr id=\"t{number}-g{at}\" class=\"gap\"><th scope=\"row\"></th><td class=\"line\"></td>{conditions}{outputs}<td class=\"finding\">no row covers this</td></tr>\n"
        );
    }
    let inputs = table
        .space
        .columns
        .iter()
        .map(|column| format!("<th scope=\"col\">{}</th>", escaped(column.name())));
    let outputs = table.outputs.iter().map(|column| {
        format!(
            "<th scope=\"col\" class=\"output\">out {}</th>",
            escaped(column.name())
        )
    });
    let colours = [
        (!report.gaps.is_empty(), "gap", "no row covers it"),
        (!partners.is_empty(), "overlap", "rows overlap"),
        (!report.dead.is_empty(), "dead", "never fires"),
    ];
    let key = String::from_iter(
        colours
            .iter()
            .filter(|own| own.0)
            .map(|(_, class, meaning)| format!("<span class=\"{class}\">{meaning}</span> ")),
    );
    let key = if key.is_empty() {
        key
    } else {
        format!("<p class=\"key\">Key: {key}</p>\n")
    };
    let list = folded(&items);
    format!(
        "<section>\n<h1>{}</h1>\n<p>{}</p>\n<p class=\"verdict {}\">{}</p>\n{cuts}{list}{key}<div class=\"scroll\" tabindex=\"0\">\n<table>\n\
         <thead><tr><th scope=\"col\" aria-label=\"Row\">#</th><th scope=\"col\" class=\"line\">Line</th>{}<th scope=\"col\" class=\"finding\">Finding</th></tr></thead>\n<tbody>\n{rows}</tbody>\n</table>\n</div>\n</section>\n",
        escaped(&table.name),
        escaped(&checked.title()),
        if report.passes() { "passed" } else { "failed" },
        escaped(&checked.summary()),
        String::from_iter(inputs.chain(outputs)),
    )
}
