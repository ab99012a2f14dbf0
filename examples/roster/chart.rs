//! Draws a roster, with a row for each person and a last one for the cover.

use crate::common::drawing::{self, colour, escaped};

/// The person, or `None` for the cover, the day, and what is broken.
pub type Fault = (Option<usize>, usize, String);

/// A row is a name, and for each day a position in `shifts`, where 0 is a day off.
pub fn draw(
    title: &str,
    shifts: &[&str],
    rows: &[(String, Vec<usize>)],
    faults: &[Fault],
) -> Result<(), String> {
    let left = 24 + drawing::widest(rows.iter().map(|(name, _)| &**name).chain(["cover"]));
    let corner = |row: usize, day: usize| (left + 26 * day + 6 * (day / 7), 44 + 22 * row);
    let mut svg = format!(
        "<text x='12' y='26' font-weight='bold'>{}</text>\n",
        escaped(title)
    );
    for (row, (name, days)) in rows
        .iter()
        .chain([&("cover".into(), Vec::new())])
        .enumerate()
    {
        svg += &format!(
            "<text x='12' y='{}'>{}</text>\n",
            corner(row, 0).1 + 15,
            escaped(name)
        );
        for (day, &shift) in days.iter().enumerate().filter(|&(_, &shift)| shift > 0) {
            let ((x, y), fill, label) =
                (corner(row, day), colour(shift - 1), escaped(shifts[shift]));
            svg += &format!(
                "<rect x='{x}' y='{y}' width='24' height='20' fill='{fill}'/>\
                 <text x='{x}' y='{y}' dx='12' dy='15' text-anchor='middle'>{label}</text>\n"
            );
        }
    }
    for (person, day, fault) in faults {
        let ((x, y), tip) = (
            corner(person.unwrap_or(rows.len()), *day),
            drawing::tip(fault, None),
        );
        let outline = drawing::outline(true);
        svg += &format!(
            "<rect x='{x}' y='{y}' width='24' height='20' fill-opacity='0' {outline}>{tip}</rect>\n"
        );
    }
    let (right, bottom) = corner(
        rows.len() + 1,
        rows.first().map_or(0, |(_, days)| days.len()),
    );
    drawing::write(
        "roster.svg",
        right.max(drawing::widest([title])) + 24,
        bottom + 12,
        &svg,
    )?;
    // The output is the roster alone, so that it can be kept in a file.
    eprintln!("Wrote roster.svg.");
    Ok(())
}
