//! The XML of a DMN file, in any version from 1.1 to 1.5.

use std::borrow::Cow;

use roxmltree::Node;
use rustc_hash::FxHashMap;
use smart_table_rules::datum::quoted;

use crate::notation::has_text;
use crate::sheet::{Source, TableError, TableErrorKind, decode, is_legacy_text};

/// The XML parser recurses, and no DMN file nests nearly so deep.
pub(super) const MAX_DEPTH: usize = 200;

/// One element, and what it can see of its file.
#[derive(Clone)]
pub(super) struct Reader<'a> {
    pub source: Source,
    /// Where each line starts.
    pub lines: &'a [usize],
    pub types: &'a FxHashMap<&'a str, Node<'a, 'a>>,
    /// The element that is read, whose ancestors may declare names of their own.
    pub scope: Node<'a, 'a>,
    /// The elements that declare the variables of the whole model, by their names.
    pub variables: &'a FxHashMap<&'a str, Node<'a, 'a>>,
}

/// An element's name without its namespace, which differs between the versions of DMN.
#[inline(never)]
pub(super) fn tag<'a>(node: Node<'a, 'a>) -> &'a str {
    node.tag_name().name()
}

pub(super) fn children<'a>(
    node: Node<'a, 'a>,
    name: &'a str,
) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children().filter(move |&child| tag(child) == name)
}

#[inline(never)]
pub(super) fn child<'a>(node: Node<'a, 'a>, name: &'a str) -> Option<Node<'a, 'a>> {
    children(node, name).next()
}

pub(super) fn text(node: Node<'_, '_>) -> String {
    let mut whole = String::new();
    if let Some(text) = child(node, "text") {
        for part in text.children().filter(Node::is_text) {
            whole += part.text().unwrap_or_default();
        }
    }
    whole.trim().into()
}

#[inline(never)]
pub(super) fn attribute<'a>(node: Node<'a, 'a>, name: &str) -> Option<&'a str> {
    node.attribute(name)
}

/// The file's text, in the encoding that it declares. A file that is valid UTF-8 is taken as that,
/// since editors convert a file and leave its declaration.
pub(super) fn decoded(bytes: &[u8], source: &Source) -> Result<String, TableError> {
    let declared = || {
        let start = String::from_utf8_lossy(&bytes[..bytes.iter().position(|&byte| byte == b'>')?]);
        Some(
            start
                .split_once("encoding")?
                .1
                .split(['"', '\''])
                .nth(1)?
                .to_owned(),
        )
    };
    let xml = match declared()
        .filter(|name| is_legacy_text(bytes) && !name.eq_ignore_ascii_case("utf-8"))
    {
        None => decode(bytes).map_err(|error| error.to_string()),
        Some(name) => (encoding_rs::Encoding::for_label(name.as_bytes()))
            .and_then(|encoding| {
                encoding.decode_without_bom_handling_and_without_replacement(bytes)
            })
            .map(Cow::into_owned)
            .ok_or_else(|| {
                format!(
                    "it cannot be read in the encoding {}; save it as UTF-8",
                    quoted(&name)
                )
            }),
    };
    let xml = xml.map_err(|cause| source.error(TableErrorKind::Malformed, cause))?;
    match is_too_deep(&xml) {
        true => Err(source.too_large(MAX_DEPTH, "levels of elements")),
        false => Ok(xml),
    }
}

fn is_too_deep(xml: &str) -> bool {
    let mut depth = 0_usize;
    xml.split('<').skip(1).any(|tag| {
        match tag.as_bytes().first() {
            Some(b'/') => depth = depth.saturating_sub(1),
            Some(b'!' | b'?') => {}
            // A `/>` inside an attribute does not close its tag.
            _ => {
                depth += usize::from(!tag.split_once('>').is_some_and(|(inside, _)| {
                    inside.ends_with('/')
                        && inside.matches('"').count() % 2 == 0
                        && inside
                            .rsplit('"')
                            .next()
                            .is_some_and(|rest| rest.matches('\'').count() % 2 == 0)
                }))
            }
        }
        depth > MAX_DEPTH
    })
}

impl Reader<'_> {
    #[inline(never)]
    pub(super) fn line(&self, node: Node<'_, '_>) -> usize {
        1 + self
            .lines
            .partition_point(|&start| start <= node.range().start)
    }

    #[inline(never)]
    pub(super) fn error(
        &self,
        node: Node<'_, '_>,
        kind: TableErrorKind,
        cause: String,
    ) -> TableError {
        self.source
            .error(kind, cause)
            .at(format!("line {}", self.line(node)))
    }

    pub(super) fn unsupported(&self, node: Node<'_, '_>, cause: String) -> TableError {
        self.error(node, TableErrorKind::Unsupported, cause)
    }

    /// The text of an element, unless it is in another language than FEEL.
    pub(super) fn feel(&self, node: Node<'_, '_>) -> Result<String, TableError> {
        let language = node
            .ancestors()
            .find_map(|outer| attribute(outer, "expressionLanguage"));
        match (
            language.filter(|language| {
                !has_text(&language.to_lowercase(), "feel") && !language.is_empty()
            }),
            text(node),
        ) {
            (Some(language), text) if !text.is_empty() => Err(self.unsupported(
                node,
                format!(
                    "{} is in {}, and only FEEL is read",
                    quoted(&text),
                    quoted(language)
                ),
            )),
            (_, text) => Ok(text),
        }
    }
}
