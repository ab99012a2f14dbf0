//! `<group>` and `<slide>`: one template, read again for each set of arguments.

use super::Reader;
use super::constraints::Syntax;
use super::reading::Shared;
use super::terms::Arguments;
use super::verbatim::Verbatim;
use super::xml::{Tag, XmlElement};
use crate::error::{Position, Result};
use crate::limits::{BYTES_PER_TERM, MAX_TERMS};
use crate::xcsp3::instance::{Constraint, Expression, List, Origin};
use std::sync::Arc;

/// Each use of a template is charged a term for every this many bytes of it, so that a long
/// template which makes few terms cannot be read without end.
const TEMPLATE_BYTES_PER_TERM: usize = 32;

struct Template<'a> {
    /// The `<group>` or `<slide>`.
    owner: &'a Tag,
    node: XmlElement,
    syntax: &'static Syntax,
    note: Option<Arc<str>>,
    /// One more than the highest `%i`.
    numbered: usize,
    /// Whether it has a `%...`.
    open_ended: bool,
    /// What one more reading costs in terms, beyond those that it makes.
    cost: usize,
    shared: Shared,
    uses: usize,
}

impl<'a> Template<'a> {
    fn new(owner: &'a Tag, node: XmlElement) -> Result<Self> {
        let (mut numbered, mut open_ended, mut bytes) = (0, false, 0);
        let is_shared = |part: &&XmlElement| match &*part.tag.name {
            "transitions" => !part.text.content.contains('%'),
            name => matches!(name, "supports" | "conflicts"),
        };
        for part in node
            .children
            .iter()
            .filter(|part| !is_shared(part))
            .chain([&node])
        {
            bytes += part.text.content.len();
            for after in part.text.content.split('%').skip(1) {
                let digits = after.bytes().take_while(u8::is_ascii_digit).count();
                numbered = numbered.max(
                    after[..digits]
                        .parse()
                        .map_or(0, |number: usize| number.saturating_add(1)),
                );
                open_ended |= after.starts_with("...");
            }
        }
        let syntax = Syntax::of(&node.tag)?;
        Ok(Self {
            owner,
            note: node.tag.note().or(owner.note()),
            node,
            syntax,
            numbered,
            open_ended,
            cost: bytes / TEMPLATE_BYTES_PER_TERM,
            shared: Shared::default(),
            uses: 0,
        })
    }
}

/// A `<list>` of a slide.
struct Track {
    list: List,
    offset: usize,
    collect: Option<usize>,
}

impl Reader<'_> {
    fn apply(
        &mut self,
        template: &mut Template<'_>,
        all: &[Expression],
        position: Position,
    ) -> Result<()> {
        let Template {
            numbered,
            open_ended,
            ..
        } = *template;
        if all.len() < numbered || (all.len() > numbered && !open_ended) {
            let more = if open_ended { " or more" } else { "" };
            return Err(position.malformed(format!(
                "the template takes {numbered}{more} arguments, not {}",
                all.len()
            )));
        }
        self.spent += template.cost;
        let terms = self.terms(Arguments { all, numbered });
        let form = template
            .syntax
            .read(&template.node, terms, &mut template.shared);
        let form = form.map_err(|error| {
            error.with_remark(format!("for the arguments of line {}", position.line))
        })?;
        let id = template
            .owner
            .attribute("id")
            .or(template.node.tag.attribute("id"));
        let origin = Origin {
            id: id.map(|id| format!("{id}[{}]", template.uses).into()),
            note: template.note.clone().or(self.block_note.clone()),
            window: (template.owner.name == "slide").then_some(template.uses as u32),
            ..Origin::new(template.syntax.tag, position)
        };
        template.uses += 1;
        self.instance.constraints.push(Constraint { origin, form });
        Ok(())
    }

    pub(super) fn group(&mut self, group: &Tag) -> Result<()> {
        group.allow(&[])?;
        let first = self
            .xml
            .child(Some(group))?
            .filter(|first| first.name != "args");
        let first = first.ok_or_else(|| group.error("needs a constraint before its <args>"))?;
        Syntax::of(&first)?;
        let mut template = Template::new(group, self.node(first)?)?;
        let verbatim = Verbatim::of(&template.node);
        while let Some(tag) = self.xml.child(Some(group))? {
            if tag.name != "args" {
                return Err(tag.unsupported_in(group));
            }
            let node = self.xml.node(tag)?;
            let (text, mut terms) = (node.leaf(&[])?, self.terms(Arguments::default()));
            let arguments = if verbatim.is_empty() {
                terms.sequence(text)?
            } else {
                // Each member has an automaton of its own, so its transitions are read again.
                let parts = template.node.children.iter();
                *terms.spent += parts
                    .map(|part| part.text.content.len() / BYTES_PER_TERM)
                    .sum::<usize>();
                template.shared = Shared::default();
                verbatim.arguments(text, &mut terms, &mut template.node, template.numbered)?
            };
            self.apply(&mut template, &arguments, node.tag.position)?;
        }
        if template.uses == 0 {
            Err(group.error("needs an <args>"))
        } else {
            Ok(())
        }
    }

    pub(super) fn slide(&mut self, slide: &Tag) -> Result<()> {
        slide.allow(&["circular"])?;
        let circular = slide.parsed("circular")?.unwrap_or(false);
        let mut tracks = Vec::new();
        let mut template = loop {
            let tag = self
                .xml
                .child(Some(slide))?
                .ok_or_else(|| slide.error("needs a constraint after its <list>"))?;
            if tag.name != "list" {
                Syntax::of(&tag)?;
                break Template::new(slide, self.node(tag)?)?;
            }
            let node = self.xml.node(tag)?;
            let list = self
                .terms(Arguments::default())
                .list(node.leaf(&["offset", "collect"])?)?;
            let positive = |name| {
                Ok(node
                    .tag
                    .parsed::<std::num::NonZeroU32>(name)?
                    .map(|count| count.get() as usize))
            };
            if list.is_empty() {
                return Err(node.tag.error("is empty"));
            }
            tracks.push(Track {
                list,
                offset: positive("offset")?.unwrap_or(1),
                collect: positive("collect")?,
            });
        };
        if let Some(extra) = self.xml.child(Some(slide))? {
            return Err(extra.unsupported_in(slide));
        }
        let lead = tracks
            .first()
            .ok_or_else(|| slide.error("needs a <list>"))?;
        // A lone list supplies every parameter. Several supply one each, unless they say otherwise.
        let usual = if tracks.len() == 1 {
            template.numbered
        } else {
            1
        };
        let width = |track: &Track| track.collect.unwrap_or(usual);
        if width(lead) == 0 {
            return Err(slide.error("needs numbered parameters, or `collect` on its <list>"));
        }
        let windows = |track: &Track| match track.list.len().checked_sub(width(track)) {
            _ if circular => track.list.len().div_ceil(track.offset),
            Some(slack) => slack / track.offset + 1,
            None => 0,
        };
        if !circular && tracks.iter().any(|track| windows(track) < windows(lead)) {
            return Err(slide.error("has a <list> that runs out before the first does"));
        }
        let total = tracks.iter().map(width).fold(0, usize::saturating_add);
        if total.saturating_mul(windows(lead)) > MAX_TERMS.saturating_sub(self.spent) {
            return Err(slide.position.too_large(format!(
                "the file expands past the limit of {MAX_TERMS} terms"
            )));
        }
        for window in 0..windows(lead) {
            let arguments = tracks.iter().flat_map(|track| {
                let start = window * track.offset;
                (start..start + width(track)).map(|at| track.list[at % track.list.len()].clone())
            });
            self.apply(&mut template, &arguments.collect::<List>(), slide.position)?;
        }
        Ok(())
    }
}
