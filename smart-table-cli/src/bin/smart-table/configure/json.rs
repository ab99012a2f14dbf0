//! The answers of `configure`, as JSON. It is written as text, since a tree of `serde_json` would
//! round a decimal to a double.

use super::answer::{Answer, Remaining, Repair};
use super::orders::Fault;
use super::report::Report;
use crate::precision::Precision;
use serde_json::{Value, json};
use smart_table_core::ValueSet;
use smart_table_core::catalogue::{Cause, Dropped, Reason, Variable};
use smart_table_core::decide::Kind;
use std::io::{self, Write};

/// A variable with more numbers or days than this has them as ranges.
const MAX_LISTED: u64 = 100_000;

pub fn write(report: &Report<'_>, out: &mut impl Write) -> io::Result<()> {
    let mut fields = match &report.answer {
        Answer::Remaining(remaining) => {
            write!(out, "{{")?;
            what_remains(report, remaining, out)?
        }
        Answer::Conflict(reason, repairs) => {
            write!(out, r#"{{"status":"conflict""#)?;
            let mut fields = conflict(report, reason);
            if report.catalogue.has_sheets() {
                fields["repairs"] = repairs.iter().map(|own| repair(report, own)).collect();
            }
            fields
        }
        Answer::Checked { orders, invalid } => {
            let entry = |(line, fault): &(usize, Fault)| match fault {
                Fault::Cell(message) => json!({"line": line, "error": message}),
                Fault::Conflict(reason) => joined(json!({"line": line}), conflict(report, reason)),
            };
            let status = if invalid.is_empty() { "ok" } else { "invalid" };
            write!(out, r#"{{"status":"{status}""#)?;
            json!({"orders": orders, "invalid": Value::from_iter(invalid.iter().map(entry))})
        }
    };
    if let Some(all) = &report.dropped {
        fields["dropped"] = all.iter().map(dropped).collect();
    }
    let [load, answer] = [report.seconds.load, report.seconds.answer].map(|own| own.as_secs_f64());
    fields["seconds"] = json!({"load": load, "answer": answer});
    writeln!(out, ",{}", &fields.to_string()[1..])
}

/// Writes the fields that have values in them, and returns the others. It writes a variable at a
/// time, since ranges that take no memory may be long lists here.
fn what_remains(
    report: &Report<'_>,
    remaining: &Remaining<'_>,
    out: &mut impl Write,
) -> io::Result<Value> {
    let (mut precision, mut notes) = (Precision::default(), Vec::new());
    let mut note_size = |variable: &Variable, ends: [Option<i64>; 2]| {
        if variable.kind() == Kind::Integer && !report.catalogue.has_sheets() {
            precision.check(&json!(ends));
        }
    };
    write!(out, r#""status":"ok","values":"#)?;
    let values = remaining.values.iter().map(|(variable, left)| {
        let Some(left) = left else {
            let name = variable.name();
            notes.push(format!(
                "the values of {name} are too costly to list; `totals` has their range"
            ));
            return (*variable, "null".into());
        };
        note_size(variable, [left.min(), left.max()]);
        (*variable, list(variable, left))
    });
    write_by_name(values, out)?;
    write!(
        out,
        r#","count":{}"#,
        json!(remaining.count.as_ref().map(ToString::to_string))
    )?;
    if report.catalogue.has_sheets() || !remaining.ranges.is_empty() {
        write!(out, r#","totals":"#)?;
        let ranges = remaining.ranges.iter().map(|(total, range)| {
            note_size(total, [Some(*range.start()), Some(*range.end())]);
            (*total, ends(total, *range.start(), *range.end()))
        });
        write_by_name(ranges, out)?;
    }
    if let Some((_, best)) = &remaining.cheapest {
        write!(out, r#","best":"#)?;
        let variables = report.product_variables().into_iter();
        write_by_name(
            variables.map(|own| (own, value(own, best.value(own.var())))),
            out,
        )?;
    }
    if let Some((price, lines)) = &remaining.quote {
        let lines = lines.iter().map(|line| {
            let (item, value, amount) = (
                json!(line.item),
                json!(line.value),
                price.spell(line.amount),
            );
            let texts = [("sku", &line.sku), ("description", &line.description)];
            let texts = texts
                .iter()
                .filter_map(|&(key, text)| Some(format!(r#","{key}":{}"#, json!(text.as_ref()?))));
            format!(
                r#"{{"item":{item},"value":{value},"amount":{amount}{}}}"#,
                String::from_iter(texts)
            )
        });
        write!(out, r#","quote":[{}]"#, Vec::from_iter(lines).join(","))?;
    }
    notes.extend(precision.note());
    Ok(if notes.is_empty() {
        json!({})
    } else {
        json!({"notes": notes})
    })
}

fn write_by_name<'v>(
    fields: impl Iterator<Item = (&'v Variable, String)>,
    out: &mut impl Write,
) -> io::Result<()> {
    write!(out, "{{")?;
    for (at, (variable, field)) in fields.enumerate() {
        let comma = if at == 0 { "" } else { "," };
        write!(out, "{comma}{}:{field}", json!(variable.name()))?;
    }
    write!(out, "}}")
}

fn value(variable: &Variable, value: i64) -> String {
    match variable.kind() {
        Kind::Integer | Kind::Decimal | Kind::Bool => variable.spell(value),
        _ => json!(variable.spell(value)).to_string(),
    }
}

fn ends(variable: &Variable, least: i64, most: i64) -> String {
    let [least, most] = [least, most].map(|end| value(variable, end));
    format!(r#"{{"min":{least},"max":{most}}}"#)
}

fn list(variable: &Variable, values: &ValueSet) -> String {
    let items: Vec<_> = match variable.kind() != Kind::Text && values.size() > MAX_LISTED {
        true => (values.ranges())
            .map(|range| ends(variable, *range.start(), *range.end()))
            .collect(),
        false => values.values().map(|own| value(variable, own)).collect(),
    };
    format!("[{}]", items.join(","))
}

fn conflict(report: &Report<'_>, reason: &Reason) -> Value {
    let rules: Vec<_> = reason.obstacles().iter().map(ToString::to_string).collect();
    let mut fields = json!({"choices": reason.choices(), "rules": rules});
    if report.catalogue.has_sheets() {
        let sheets = reason.obstacles().iter();
        let sheets =
            sheets.filter_map(|own| Some(json!({"sheet": own.sheet()?, "rows": own.rows()})));
        fields["sheets"] = sheets.collect();
    }
    if !reason.shops_words().is_empty() {
        fields["reasons"] = reason.shops_words().into();
    }
    fields
}

fn repair(report: &Report<'_>, repair: &Repair) -> Value {
    let take_back = repair.take_back.as_ref().map(|own| report.describe(own));
    json!({"for": report.catalogue.describe(repair.wanted), "take_back": take_back})
}

fn dropped(dropped: &Dropped) -> Value {
    let cause = match dropped.cause {
        Cause::UnknownVariable => "unknown variable",
        Cause::UnknownValue => "unknown value",
        _ => "conflict",
    };
    json!({"choice": dropped.choice, "cause": cause, "reason": dropped.cause.to_string()})
}

fn joined(mut first: Value, mut second: Value) -> Value {
    if let (Some(first), Some(second)) = (first.as_object_mut(), second.as_object_mut()) {
        first.append(second);
    }
    first
}
