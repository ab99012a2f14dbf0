//! A user's text within a message.

/// Users' text in a message: short, and with nothing that a terminal would act on.
pub fn quoted(text: &str) -> String {
    const MAX_CHARS: usize = 60;
    let shown = text
        .chars()
        .take(MAX_CHARS)
        .map(|c| if c.is_control() { ' ' } else { c });
    let more = if text.chars().nth(MAX_CHARS).is_some() {
        "…"
    } else {
        ""
    };
    format!("`{}{more}`", String::from_iter(shown))
}
