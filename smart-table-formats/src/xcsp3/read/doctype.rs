//! Tells a DOCTYPE that can be ignored from one that would change what the file says.

/// Whether it declares an entity, or a default value for an attribute.
pub fn changes_content(doctype: &str) -> bool {
    let (mut rest, mut in_attribute_list) = (doctype, false);
    while let Some(at) = rest.find(['<', '>', '"', '\'']) {
        rest = &rest[at..];
        // Comments, processing instructions and quoted text may hold anything, so they are skipped.
        let (open, close) = match rest.as_bytes() {
            [b'<', b'!', b'-', b'-', ..] => ("<!--", "-->"),
            [b'<', b'?', ..] => ("<?", "?>"),
            // In a list of attributes, only a default value is quoted.
            [b'"' | b'\'', ..] if in_attribute_list => return true,
            [b'"' | b'\'', ..] => (&rest[..1], &rest[..1]),
            _ if rest.starts_with("<!ENTITY") => return true,
            _ => {
                in_attribute_list = rest.starts_with("<!ATTLIST");
                (&rest[..1], "")
            }
        };
        rest = rest[open.len()..]
            .split_once(close)
            .map_or("", |(_, after)| after);
    }
    false
}
