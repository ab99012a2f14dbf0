//! The children of a constraint's element, each of which has to be accounted for.

use super::text::Text;
use super::xml::{Tag, XmlElement};
use crate::error::Result;

pub struct Parts<'a> {
    node: &'a XmlElement,
    left: Vec<&'a XmlElement>,
}

impl<'a> Parts<'a> {
    /// Refuses a child whose name is not among those `known`.
    pub fn of(node: &'a XmlElement, known: &[&str]) -> Result<Self> {
        match node
            .children
            .iter()
            .find(|child| !known.contains(&&*child.tag.name))
        {
            Some(child) => Err(child.tag.unsupported_in(&node.tag)),
            None => Ok(Self {
                node,
                left: node.children.iter().collect(),
            }),
        }
    }

    pub fn tag(&self) -> &'a Tag {
        &self.node.tag
    }

    /// The constraint's own element.
    pub fn whole(&self) -> &'a XmlElement {
        self.node
    }

    /// Whether a child of this name is still to be asked for.
    pub fn has(&self, name: &str) -> bool {
        self.left.iter().any(|child| child.tag.name == name)
    }

    pub fn optional(&mut self, name: &str) -> Option<&'a XmlElement> {
        let at = self.left.iter().position(|child| child.tag.name == name)?;
        Some(self.left.remove(at))
    }

    pub fn required(&mut self, name: &str) -> Result<&'a XmlElement> {
        self.optional(name)
            .ok_or_else(|| self.node.tag.error(format!("needs a <{name}>")))
    }

    pub fn text(&mut self, name: &str) -> Result<&'a Text> {
        self.required(name)?.leaf(&[])
    }

    pub fn optional_text(&mut self, name: &str) -> Result<Option<&'a Text>> {
        self.optional(name).map(|child| child.leaf(&[])).transpose()
    }

    /// A lone child's tags may be left out.
    pub fn text_or_own(&mut self, name: &str) -> Result<&'a Text> {
        if self.node.children.is_empty() {
            Ok(&self.node.text)
        } else {
            self.text(name)
        }
    }

    /// Of one `<list>` or more.
    pub fn lists(&mut self) -> Result<Vec<&'a Text>> {
        let mut texts = vec![self.text_or_own("list")?];
        for child in self.left.extract_if(.., |child| child.tag.name == "list") {
            texts.push(child.leaf(&[])?);
        }
        Ok(texts)
    }

    /// Refuses a child that was not asked for.
    pub fn finish(self) -> Result<()> {
        match self.left.first() {
            Some(child) => Err(child.tag.position.unsupported(format!(
                "a further <{}> in <{}>",
                child.tag.name, self.node.tag.name
            ))),
            None => Ok(()),
        }
    }
}
