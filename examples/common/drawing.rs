//! What the examples that draw named things have in common.

const COLOURS: [&str; 10] = [
    "#8ecae6", "#ffb703", "#a7c957", "#f4a3a8", "#cdb4db", "#76d7c4", "#d4a373", "#f9e784",
    "#9fa8da", "#c8c8c8",
];

/// The colour that marks a broken rule.
pub const ALARM: &str = "#d00000";

/// A light colour, on which black text can be read.
pub fn colour(number: usize) -> &'static str {
    COLOURS[number % COLOURS.len()]
}

/// Text as XML needs it. A control character has no escape there, so it becomes a space.
pub fn escaped(text: &str) -> String {
    let text = text.replace(
        |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'),
        " ",
    );
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

/// What a shape says under the pointer: its name, and the rule that it breaks.
pub fn tip(name: &str, fault: Option<&str>) -> String {
    let fault = fault.map_or(String::new(), |fault| format!(": {fault}"));
    format!("<title>{}</title>", escaped(&format!("{name}{fault}")))
}

/// The attributes of a shape's outline, which stands out if it breaks a rule.
pub fn outline(is_broken: bool) -> String {
    match is_broken {
        true => format!("stroke='{ALARM}' stroke-width='3'"),
        false => "stroke='#444444'".into(),
    }
}

/// About how many pixels the longest of some labels needs.
pub fn widest<'a>(labels: impl IntoIterator<Item = &'a str>) -> usize {
    let widths = labels.into_iter().map(|label| 8 * label.chars().count());
    widths.max().unwrap_or(0)
}

pub fn save(path: &str, width: usize, height: usize, shapes: &str) -> Result<(), String> {
    write(path, width, height, shapes).map(|()| println!("Wrote {path}."))
}

pub fn write(path: &str, width: usize, height: usize, shapes: &str) -> Result<(), String> {
    let svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' \
         font-family='sans-serif' font-size='13'>\n\
         <rect width='{width}' height='{height}' fill='white'/>\n{shapes}</svg>\n"
    );
    std::fs::write(path, svg).map_err(|cause| format!("cannot write {path}: {cause}"))
}
