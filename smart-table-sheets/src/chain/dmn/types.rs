//! The types that a DMN file defines.

use std::sync::Arc;

use roxmltree::Node;
use rustc_hash::FxHashMap;
use smart_table_rules::Collect;
use smart_table_rules::datum::quoted;

use super::document::{MAX_DEPTH, Reader, attribute, child, children, tag, text};
use crate::formula::{self, Names, Shape, Spelling};
use crate::notation::Kind;

/// A type, once its definitions have been followed.
#[derive(Default)]
pub(super) struct Type<'a> {
    pub base: Option<&'a str>,
    pub allowed: Option<Node<'a, 'a>>,
    pub is_list: bool,
    /// The definition that has its components.
    pub record: Option<Node<'a, 'a>>,
}

/// The kind of one of FEEL's own types. It is `Ok(None)` for a type that says nothing of that.
pub(super) fn kind_of(base: &str) -> Result<Option<Kind>, String> {
    Ok(Some(match &*base.to_lowercase().replace(' ', "") {
        "" | "any" | "<undefined>" | "context" | "list" => return Ok(None),
        "string" => Kind::Text,
        "number" | "double" | "decimal" => Kind::Decimal,
        "integer" | "int" | "long" => Kind::Integer,
        "boolean" => Kind::Bool,
        "date" => Kind::Date,
        "time" => Kind::Time,
        "datetime" | "dateandtime" => Kind::DateTime,
        "daytimeduration" | "daysandtimeduration" => Kind::Duration,
        "yearmonthduration" | "yearsandmonthsduration" => Kind::Months,
        _ => return Err(format!("has the type {}, which is not read", quoted(base))),
    }))
}

/// The allowed values of a type name no variables.
struct NoNames;

impl Names for NoNames {
    fn find(&mut self, _: &str) -> Option<usize> {
        None
    }

    fn unknown(&mut self, name: &str) -> Result<usize, String> {
        Err(name.into())
    }
}

/// The definitions that have been made types of formulas, or why they cannot be.
pub(super) type Known<'a> = FxHashMap<&'a str, Result<formula::Type, String>>;

impl<'a> Reader<'a> {
    /// A type by its name, for formulas. An error is the rest of a sentence about what has it.
    pub(super) fn formula_type(
        &self,
        name: &'a str,
        known: &mut Known<'a>,
        depth: usize,
    ) -> Result<formula::Type, String> {
        let name = name.trim().rsplit(':').next().unwrap_or(name);
        let Some(&definition) = self.types.get(name) else {
            return Ok(match (name, kind_of(name)?) {
                ("list", _) => formula::Type::default().list(),
                ("context", _) => Shape::Record(Arc::default()).into(),
                (_, kind) => kind.map(Into::into).unwrap_or_default(),
            });
        };
        if let Some(known) = known.get(name) {
            return known.clone();
        }
        // Inside itself, a type says nothing.
        known.insert(name, Ok(formula::Type::default()));
        let ty = self.defined_type(definition, known, depth + 1);
        known.insert(name, ty.clone());
        ty
    }

    fn defined_type(
        &self,
        item: Node<'a, 'a>,
        known: &mut Known<'a>,
        depth: usize,
    ) -> Result<formula::Type, String> {
        let (is_list, unread) = (attribute(item, "isCollection") == Some("true"), || {
            format!(
                "has the type {}, which is not read",
                quoted(attribute(item, "name").unwrap_or_default())
            )
        });
        if depth > MAX_DEPTH / 2 || child(item, "functionItem").is_some() {
            return Err(unread());
        }
        let component = |own| {
            Ok((
                attribute(own, "name").unwrap_or_default().to_owned(),
                self.defined_type(own, known, depth + 1)?,
            ))
        };
        let components: Result<_, String> = children(item, "itemComponent")
            .map(component)
            .try_collect_vec();
        let mut ty = match components? {
            components if components.is_empty() => self.formula_type(
                child(item, "typeRef")
                    .and_then(|own| own.text())
                    .unwrap_or_default(),
                known,
                depth,
            )?,
            components => Shape::Record(Arc::new(components)).into(),
        };
        for limit in item.children().filter(|&own| {
            matches!(tag(own), "allowedValues" | "typeConstraint")
                && !matches!(&*text(own), "" | "-")
        }) {
            let test = formula::parse_tests(&text(limit), Spelling::Feel, &mut NoNames, 0).ok();
            let test = test
                .filter(|_| !is_list || tag(limit) == "allowedValues")
                .ok_or_else(unread)?;
            let both = ty.allowed.as_deref().map(|earlier| {
                formula::Formula::Apply(
                    formula::Operation::And,
                    vec![earlier.clone(), test.clone()],
                )
            });
            ty.allowed = Some(Arc::new(both.unwrap_or(test)));
        }
        Ok(if is_list { ty.list() } else { ty })
    }

    pub(super) fn resolve(
        &self,
        mut name: Option<&'a str>,
        mut definition: Option<Node<'a, 'a>>,
    ) -> Type<'a> {
        let mut found = Type::default();
        // Definitions may go round in a circle.
        for _ in 0..MAX_DEPTH {
            let local = name.map(|name| name.trim().rsplit(':').next().unwrap_or(name));
            let Some(item) = definition
                .take()
                .or_else(|| self.types.get(local?).copied())
            else {
                return Type {
                    base: local,
                    ..found
                };
            };
            found.allowed = found
                .allowed
                .or(child(item, "allowedValues"))
                .or(child(item, "typeConstraint"));
            found.is_list |= attribute(item, "isCollection") == Some("true");
            found.record = child(item, "itemComponent").map(|_| item);
            name = child(item, "typeRef").and_then(|reference| reference.text());
        }
        found
    }

    /// A function's parameter and a context's entry hide a variable only inside that function or context.
    pub(super) fn variable(&self, name: &str) -> Option<Node<'a, 'a>> {
        let declared = |inner: Node<'a, 'a>| match tag(inner) {
            "formalParameter" => Some(inner),
            "contextEntry" => child(inner, "variable"),
            _ => None,
        };
        let outer = self
            .scope
            .ancestors()
            .filter(|outer| outer.parent_element().is_some());
        let mut locals = outer
            .flat_map(|outer| outer.children())
            .filter_map(declared);
        let local = locals.find(|&own| attribute(own, "name") == Some(name));
        local.or_else(|| self.variables.get(name).copied())
    }

    /// The type of a variable, or of a part of one such as `applicant.age`.
    pub(super) fn type_of_path(&self, path: &str) -> Type<'a> {
        let (whole, mut steps) = (self.variable(path), path.split('.'));
        let variable = whole.or_else(|| self.variable(steps.next()?));
        let own = self.resolve(
            variable.and_then(|variable| attribute(variable, "typeRef")),
            None,
        );
        steps
            .filter(|_| whole.is_none())
            .fold(own, |outer, step| self.component(&outer, step))
    }

    pub(super) fn component(&self, outer: &Type<'a>, name: &str) -> Type<'a> {
        let component = outer.record.and_then(|record| {
            children(record, "itemComponent").find(|&own| attribute(own, "name") == Some(name))
        });
        self.resolve(None, component)
    }
}
