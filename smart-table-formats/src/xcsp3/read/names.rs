//! `<var>` and `<array>`, and finding variables and symbols by name.

use super::selection::{Selection, select};
use super::text::{Scanner, Text, column_digits, is_name};
use super::xml::{Tag, XmlElement};
use crate::error::Result;
use crate::limits::{MAX_DEPTH, MAX_LIST_TERMS, MAX_VARIABLES};
use crate::xcsp3::instance::{Declaration, Domain, Variables};
use std::collections::{HashMap, HashSet};

#[derive(Default)]
pub struct Names {
    pub variables: Variables,
    declarations: HashMap<String, usize>,
    symbols: HashMap<String, u32>,
    /// The symbols that are in a domain. A table may name others.
    declared_symbols: HashSet<u32>,
    domains: HashMap<Domain, u32>,
    /// The domains that have a symbol such as `c2`.
    column_like_domains: HashSet<u32>,
    /// Each `<domain>` that has an `id`, which a later `as` may repeat.
    labelled_domains: HashMap<String, u32>,
}

/// What an `as` refers to.
enum Model {
    Cells(Declaration),
    Domain(u32),
}

fn sizes(tag: &Tag) -> Result<Vec<usize>> {
    let written = tag.required("size")?;
    let size = |part: &str| {
        let digits = part.trim().strip_prefix('[')?.strip_suffix(']')?.trim();
        let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
        is_number
            .then(|| digits.parse().unwrap_or(usize::MAX))
            .filter(|&size| size > 0)
    };
    let sizes: Option<Vec<usize>> = written.split_inclusive(']').map(size).collect();
    let sizes = sizes.filter(|sizes| (1..=MAX_DEPTH).contains(&sizes.len()));
    sizes.ok_or_else(|| {
        tag.error(format!(
            "needs a size such as \"[3][4]\", not \"{written}\""
        ))
    })
}

impl Names {
    /// Finds the variables and symbols of a file that has been read. It can declare no more.
    pub fn of(variables: Variables) -> Self {
        let ids = variables.declarations.iter().map(|each| each.id.clone());
        Self {
            declarations: ids.zip(0..).collect(),
            symbols: variables.symbols.iter().cloned().zip(0..).collect(),
            variables,
            ..Self::default()
        }
    }

    pub fn declare(&mut self, node: &XmlElement) -> Result<()> {
        let tag = &node.tag;
        let is_array = tag.name == "array";
        tag.allow(if is_array {
            &["type", "as", "size", "startIndex"]
        } else {
            &["type", "as"]
        })?;
        let id = tag.required("id")?;
        if !is_name(id) {
            return Err(tag.error(format!(
                "cannot be named `{id}`: use letters, digits and `_`"
            )));
        }
        let symbolic = match tag.attribute("type") {
            None | Some("integer") => false,
            Some("symbolic") => true,
            Some(_) => return Err(tag.unsupported_value("type")),
        };
        let model = self.model(node)?;
        let sizes = match &model {
            _ if !is_array => Vec::new(),
            Some(Model::Cells(model)) if tag.attribute("size").is_none() => model.sizes.clone(),
            _ => sizes(tag)?,
        };
        let first = self.variables.domain_of.len();
        let count = sizes
            .iter()
            .fold(1usize, |count, &size| count.saturating_mul(size));
        if count > MAX_VARIABLES - first {
            return Err(tag.position.too_large(format!(
                "`{id}` takes the file past the limit of {MAX_VARIABLES} variables"
            )));
        }
        if self
            .declarations
            .insert(id.to_owned(), self.declarations.len())
            .is_some()
        {
            return Err(tag.error(format!("declares `{id}` a second time")));
        }
        let start_index = tag.parsed("startIndex")?.unwrap_or(0);
        let declaration = Declaration {
            id: id.to_owned(),
            sizes,
            start_index,
            first,
        };
        self.variables.declarations.push(declaration.clone());
        self.variables
            .domain_of
            .resize(first + count, Variables::HOLE);
        self.variables.constrained.resize(first + count, false);

        if let Some(model) = model {
            return self.copy_domains(&model, &declaration, tag);
        }
        if node.children.is_empty() {
            let domain = self.domain(&node.text, symbolic)?;
            self.variables.domain_of[first..].fill(domain);
        }
        node.children
            .iter()
            .try_for_each(|child| match &*child.tag.name {
                "domain" if is_array => self.mixed_domain(child, &declaration, symbolic),
                _ => Err(child.tag.unsupported_in(tag)),
            })
    }

    fn model(&self, node: &XmlElement) -> Result<Option<Model>> {
        let tag = &node.tag;
        let Some(other) = tag.attribute("as") else {
            return Ok(None);
        };
        if !node.children.is_empty() || !node.text.is_blank() {
            return Err(tag.error("has both `as` and a domain of its own"));
        }
        match (
            self.declarations.get(other),
            self.labelled_domains.get(other),
        ) {
            (Some(&at), _) => Ok(Some(Model::Cells(self.variables.declarations[at].clone()))),
            (None, Some(&domain)) => Ok(Some(Model::Domain(domain))),
            (None, None) => Err(tag.error(format!(
                "is declared as the unknown variable or domain `{other}`"
            ))),
        }
    }

    /// The domain that all of `model` has.
    fn only_domain(&self, model: &Model, tag: &Tag) -> Result<u32> {
        let from = match model {
            Model::Cells(from) => from,
            &Model::Domain(domain) => return Ok(domain),
        };
        let domains = &self.variables.domain_of[from.cells()];
        if domains[0] != Variables::HOLE && domains.iter().all(|&domain| domain == domains[0]) {
            return Ok(domains[0]);
        }
        Err(tag.error(format!(
            "cannot take the mixed domains of `{}`, whose size differs",
            from.id
        )))
    }

    fn copy_domains(&mut self, model: &Model, to: &Declaration, tag: &Tag) -> Result<()> {
        match model {
            Model::Cells(from) if from.sizes == to.sizes => {
                self.variables.domain_of.copy_within(from.cells(), to.first);
            }
            _ => {
                let domain = self.only_domain(model, tag)?;
                self.variables.domain_of[to.cells()].fill(domain);
            }
        }
        Ok(())
    }

    fn mixed_domain(
        &mut self,
        node: &XmlElement,
        array: &Declaration,
        symbolic: bool,
    ) -> Result<()> {
        let text = node.leaf(&["for", "as"])?;
        let domain = match self.model(node)? {
            Some(model) => self.only_domain(&model, &node.tag)?,
            None => self.domain(text, symbolic)?,
        };
        if let Some(id) = node.tag.attribute("id") {
            self.labelled_domains.insert(id.to_owned(), domain);
        }
        let mut cells = Text::new(node.tag.position);
        cells.content = node.tag.required("for")?.to_owned();
        let mut scanner = cells.scan();
        while scanner.peek().is_some() {
            let name = scanner.word();
            if name == Some("others") && !scanner.rest.starts_with('[') {
                let cells = self.variables.domain_of[array.cells()].iter_mut();
                cells
                    .filter(|cell| **cell == Variables::HOLE)
                    .for_each(|cell| *cell = domain);
                continue;
            }
            if name != Some(&array.id) {
                return Err(node.tag.error(format!(
                    "must be for cells of `{}`, or for `others`",
                    array.id
                )));
            }
            for place in select(array, &mut scanner)?.places() {
                if std::mem::replace(&mut self.variables.domain_of[place], domain)
                    != Variables::HOLE
                {
                    return Err(node.tag.error(format!(
                        "gives `{}` a second domain",
                        self.variables.name(place)
                    )));
                }
            }
        }
        Ok(())
    }

    fn domain(&mut self, text: &Text, symbolic: bool) -> Result<u32> {
        let mut scanner = text.scan();
        let (mut ranges, mut column_like) = (Vec::new(), false);
        while scanner.peek().is_some() {
            ranges.push(if symbolic {
                let name = scanner
                    .symbol()
                    .ok_or_else(|| scanner.expected("a symbol"))?;
                column_like |= column_digits(name).is_some();
                let number = self.add_symbol(name);
                self.declared_symbols.insert(number);
                number.into()..=number.into()
            } else {
                scanner.range()?
            });
            scanner.expect_space()?;
        }
        let domains = &mut self.variables.domains;
        let entry = self.domains.entry(Domain {
            values: ranges.into_iter().collect(),
            symbolic,
        });
        let domain = *entry.or_insert_with_key(|domain| {
            domains.push(domain.clone());
            domains.len() as u32 - 1
        });
        if column_like {
            self.column_like_domains.insert(domain);
        }
        Ok(domain)
    }

    pub fn add_symbol(&mut self, name: &str) -> u32 {
        self.symbol(name).unwrap_or_else(|| {
            let number = self.symbols.len() as u32;
            self.symbols.insert(name.to_owned(), number);
            self.variables.symbols.push(name.to_owned());
            number
        })
    }

    pub fn is_declared(&self, name: &str) -> bool {
        self.declarations.contains_key(name)
    }

    pub fn symbol(&self, name: &str) -> Option<u32> {
        self.symbols.get(name).copied()
    }

    /// As [`Self::symbol`], for one that is in some domain.
    pub fn declared_symbol(&self, name: &str) -> Option<u32> {
        self.symbol(name)
            .filter(|number| self.declared_symbols.contains(number))
    }

    /// Whether the variable at `place` has a value such as `c2`.
    pub fn has_column_like_symbol(&self, place: usize) -> bool {
        self.column_like_domains
            .contains(&self.variables.domain_of[place])
    }

    /// The symbol that has the same name as the variable at `place`.
    pub fn namesake(&self, place: usize) -> Option<u32> {
        if self.declared_symbols.is_empty() {
            return None;
        }
        let declaration = self.variables.declaration(place);
        self.declared_symbol(&declaration.id)
            .filter(|_| declaration.sizes.is_empty())
    }

    /// The places, holes included, of a list of variables that a user has typed. It may have
    /// commas, and the bare name of an array stands for all its cells.
    pub fn cells(&self, list: &Text) -> Result<Vec<usize>> {
        let (mut scanner, mut places) = (list.scan(), Vec::new());
        while scanner.peek().is_some() {
            let at = scanner;
            let name = scanner.word().ok_or_else(|| at.expected("a variable"))?;
            let declared = self.declarations.get(name);
            let declared =
                declared.ok_or_else(|| at.error(format!("unknown variable `{name}`")))?;
            let declaration = &self.variables.declarations[*declared];
            match scanner.rest.starts_with('[') {
                true => places.extend(select(declaration, &mut scanner)?.places()),
                false => places.extend(declaration.cells()),
            }
            if places.len() > MAX_LIST_TERMS {
                return Err(at.position().too_large(format!(
                    "this list is longer than the limit of {MAX_LIST_TERMS} terms"
                )));
            }
            scanner.eat(",");
        }
        Ok(places)
    }

    /// Reads the indices that follow `name`, if that is a variable or an array.
    pub fn select(&self, name: &str, scanner: &mut Scanner<'_>) -> Result<Option<Selection>> {
        let declaration = self
            .declarations
            .get(name)
            .map(|&at| &self.variables.declarations[at]);
        // Without an index, a name that an array shares with a symbol is the symbol.
        let may_be_symbol = || !scanner.rest.starts_with('[') && self.symbol(name).is_some();
        declaration
            .filter(|declaration| declaration.sizes.is_empty() || !may_be_symbol())
            .map(|declaration| select(declaration, scanner))
            .transpose()
    }
}
