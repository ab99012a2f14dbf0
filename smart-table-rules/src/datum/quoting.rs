//! A user's text within a message.

/// Users' text in a message: short, and with nothing that a terminal would act on.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown = text
        .chars()
        .take(LONGEST)
        .map(|c| if c.is_control() { ' ' } else { c });
    let more = if text.chars().nth(LONGEST).is_some() {
        "…"
    } else {
        ""
    };
    format!("`{}{more}`", String::from_iter(shown))
}
