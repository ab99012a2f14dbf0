//! From bytes to an [`Instance`], a file a stage: `source`, `xml`, and then the
//! parts of XCSP3. This one has the outline of the document.

mod connections;
mod constraints;
mod counting;
mod doctype;
mod element;
mod hint;
mod names;
mod objectives;
mod parts;
mod reading;
mod scheduling;
mod selection;
mod sequences;
mod sorts;
mod source;
mod symbols;
mod templates;
mod terms;
mod text;
mod tuples;
mod verbatim;
mod xml;

use crate::error::{Error, ErrorKind, Result};
use crate::input::open_input;
use crate::limits::BYTES_PER_TERM;
use crate::xcsp3::instance::{Constraint, Instance, Origin, VariableId};
use constraints::Syntax;
use names::Names;
use reading::Shared;
use std::collections::HashMap;
use std::io::Read;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use terms::{Arguments, Terms};
use text::Text;
use xml::{Tag, Xml, XmlElement};

impl Instance {
    /// Reads a file, or standard input if the path is `-`. Errors name the file.
    pub fn open(path: impl AsRef<Path>) -> std::result::Result<Self, Error> {
        let (file, input) = open_input(path.as_ref());
        let read = input.and_then(Self::read);
        let instance = read.map_err(|error| error.in_file(&file))?;
        Ok(Self { file, ..instance })
    }

    /// Reads XCSP3 as it streams in. Compression (xz or lzma) and encoding are told from the bytes.
    pub fn read(input: impl Read) -> std::result::Result<Self, Error> {
        let mut reader = Reader {
            xml: Xml::new(input)?,
            names: Names::default(),
            instance: Self::default(),
            spent: 0,
            labelled: HashMap::new(),
            block_note: None,
        };
        reader.document()?;
        Ok(Self {
            variables: reader.names.variables,
            ..reader.instance
        })
    }

    /// Reads values for some of the variables from a file, or from standard input if the path is
    /// `-`. It holds an `<instantiation>`, a solver's output with `v` lines, or a JSON object.
    ///
    /// A value outside its variable's domain is left out, and one of the
    /// [`notes`](crate::xcsp3::Posted::notes) says so. An unknown variable or symbol is an error.
    pub fn open_hint(
        &mut self,
        path: impl AsRef<Path>,
    ) -> std::result::Result<Vec<(VariableId, i64)>, Error> {
        let ((file, input), names) = (open_input(path.as_ref()), Names::of(self.variables.clone()));
        let hint = input.and_then(|input| hint::read(input, &names));
        let hint = hint.map_err(|error| error.in_file(&file))?;
        self.notes.extend(hint.note());
        Ok(hint.values)
    }

    /// The variables of a list such as `y x[][0..3]`. The bare name of an array is all its cells.
    ///
    /// It is an error if the list names an unknown variable, or none.
    pub fn select(&self, list: &str) -> std::result::Result<Vec<VariableId>, Error> {
        let cells = Names::of(self.variables.clone()).cells(&Text::of(list));
        let mut places = cells.map_err(Error::unplaced)?;
        places.retain(|&place| self.variables.domain(place).is_some());
        if places.is_empty() {
            return Err(Error::new(ErrorKind::Malformed, "the list has no variable"));
        }
        Ok(places.iter().map(|&at| VariableId(at as u32)).collect())
    }
}

struct Reader<'a> {
    xml: Xml<'a>,
    names: Names,
    instance: Instance,
    /// Terms made so far.
    spent: usize,
    /// The parts of constraints that have an `id`, which a later `as` may repeat.
    labelled: HashMap<String, Rc<Text>>,
    /// What the blocks around the current constraint say about it.
    block_note: Option<Arc<str>>,
}

impl Reader<'_> {
    fn terms<'t>(&'t mut self, arguments: Arguments<'t>) -> Terms<'t> {
        Terms {
            names: &mut self.names,
            arguments,
            spent: &mut self.spent,
            notes: &mut self.instance.notes,
            expected: symbols::Expected::Anything,
            constraining: true,
        }
    }

    /// A constraint or an objective, with the `as` of its parts resolved.
    fn node(&mut self, tag: Tag) -> Result<XmlElement> {
        let mut node = self.xml.node(tag)?;
        for part in &mut node.children {
            if let Some(label) = part.tag.take_attribute("as") {
                let text = self
                    .labelled
                    .get(label.trim())
                    .filter(|_| part.text.is_blank());
                let text = text.ok_or_else(|| {
                    part.tag.error(format!(
                        "must be empty and follow a part with id=\"{label}\""
                    ))
                })?;
                part.text = text.clone();
                self.spent += text.content.len() / BYTES_PER_TERM;
            }
            if let Some(id) = part.tag.attribute("id") {
                self.labelled.insert(id.to_owned(), part.text.clone());
            }
        }
        Ok(node)
    }

    fn document(&mut self) -> Result<()> {
        let root = self.xml.child(None)?;
        let root =
            root.ok_or_else(|| self.xml.position().malformed("the file has no <instance>"))?;
        if root.name != "instance" {
            return Err(root.error("is not <instance>, so this is not an XCSP3 file"));
        }
        root.allow(&["format", "type"])?;
        if root
            .attribute("format")
            .is_some_and(|format| format != "XCSP3")
        {
            return Err(root.unsupported_value("format"));
        }
        if !matches!(root.attribute("type"), None | Some("CSP" | "COP")) {
            return Err(root.unsupported_value("type"));
        }
        while let Some(section) = self.xml.child(Some(&root))? {
            match &*section.name {
                "variables" => self.variables(&section)?,
                "constraints" => self.constraints(&section)?,
                "objectives" => self.objectives(&section)?,
                "annotations" => {
                    let line = self.xml.node(section)?.tag.position.line;
                    let note = format!(
                        "the <annotations> of line {line} are hints for the search, and are not followed"
                    );
                    self.instance.notes.push(note);
                }
                _ => return Err(section.unsupported()),
            }
        }
        if self.names.variables.declarations.is_empty() {
            return Err(root.error("declares no variables"));
        }
        match self.xml.child(None)? {
            Some(extra) => Err(extra.error("comes after the end of <instance>")),
            None => Ok(()),
        }
    }

    fn variables(&mut self, section: &Tag) -> Result<()> {
        section.allow(&[])?;
        while let Some(tag) = self.xml.child(Some(section))? {
            match &*tag.name {
                "var" | "array" => self.names.declare(&self.xml.node(tag)?)?,
                _ => return Err(tag.unsupported_in(section)),
            }
        }
        Ok(())
    }

    /// The content of `<constraints>` or of a `<block>`.
    fn constraints(&mut self, parent: &Tag) -> Result<()> {
        parent.allow(&[])?;
        while let Some(tag) = self.xml.child(Some(parent))? {
            match &*tag.name {
                "block" => self.block(&tag)?,
                "group" => self.group(&tag)?,
                "slide" => self.slide(&tag)?,
                _ => self.constraint(tag)?,
            }
        }
        Ok(())
    }

    fn block(&mut self, block: &Tag) -> Result<()> {
        let outer = self.block_note.clone();
        let own = block.note().or(block.attribute("id").map(Arc::from));
        self.block_note = own.or(outer.clone());
        self.constraints(block)?;
        self.block_note = outer;
        Ok(())
    }

    fn constraint(&mut self, tag: Tag) -> Result<()> {
        let syntax = Syntax::of(&tag)?;
        let node = self.node(tag)?;
        let form = syntax.read(
            &node,
            self.terms(Arguments::default()),
            &mut Shared::default(),
        )?;
        let origin = Origin {
            id: node.tag.attribute("id").map(Box::from),
            note: node.tag.note().or(self.block_note.clone()),
            ..Origin::new(syntax.tag, node.tag.position)
        };
        self.instance.constraints.push(Constraint { origin, form });
        Ok(())
    }

    fn objectives(&mut self, section: &Tag) -> Result<()> {
        section.allow(&["combination"])?;
        let is_ranked = section.attribute("combination") == Some("lexico");
        while let Some(tag) = self.xml.child(Some(section))? {
            if !matches!(&*tag.name, "minimize" | "maximize") {
                return Err(tag.unsupported_in(section));
            }
            if !self.instance.goals.is_empty() && !is_ranked {
                return Err(tag.position.unsupported(format!(
                    "<{}> as a second objective, without combination=\"lexico\",",
                    tag.name
                )));
            }
            let node = self.node(tag)?;
            let terms = Terms {
                constraining: false,
                ..self.terms(Arguments::default())
            };
            let goals = objectives::goals(&node, terms)?;
            self.instance.goals.extend(goals);
        }
        Ok(())
    }
}
