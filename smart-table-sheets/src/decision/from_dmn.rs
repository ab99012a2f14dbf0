//! The decision tables of a DMN file, in any version from 1.1 to 1.5.
//!
//! Each table is read by itself. An input that another decision would compute is given like any other.

use roxmltree::{Document, Node, ParsingOptions};
use rustc_hash::FxHashMap;
use smart_table_rules::datum::quoted;
use smart_table_rules::{Collect, Relation};

use super::draft::{Dialect, Draft, DraftCell, DraftColumn, DraftRow};
use super::policy::HitPolicy;
use crate::notation::{Commas, Heading, Kind, Parser, Syntax, has_text};
use crate::sheet::{ByName, Source, TableError, TableErrorKind, decode, is_legacy_text};

const PARSER: Parser = Parser {
    commas: Commas::Separate,
    has_escapes: true,
};

/// The XML parser recurses, and no DMN file nests nearly so deep.
const MAX_DEPTH: usize = 200;

struct Reader<'a> {
    source: Source,
    /// Where each line starts.
    lines: &'a [usize],
    types: &'a FxHashMap<&'a str, Node<'a, 'a>>,
    /// The element that is read, whose ancestors may declare names of their own.
    scope: Node<'a, 'a>,
    /// The elements that declare the variables of the whole model, by their names.
    variables: &'a FxHashMap<&'a str, Node<'a, 'a>>,
}

/// A type, once its definitions have been followed.
#[derive(Default)]
struct Type<'a> {
    base: Option<&'a str>,
    allowed: Option<Node<'a, 'a>>,
    is_list: bool,
    /// The definition that has its components.
    record: Option<Node<'a, 'a>>,
}

/// An element's name without its namespace, which differs between the versions of DMN.
#[inline(never)]
fn tag<'a>(node: Node<'a, 'a>) -> &'a str {
    node.tag_name().name()
}

fn children<'a>(node: Node<'a, 'a>, name: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children().filter(move |&child| tag(child) == name)
}

#[inline(never)]
fn child<'a>(node: Node<'a, 'a>, name: &'a str) -> Option<Node<'a, 'a>> {
    children(node, name).next()
}

fn text(node: Node<'_, '_>) -> String {
    let mut whole = String::new();
    if let Some(text) = child(node, "text") {
        for part in text.children().filter(Node::is_text) {
            whole += part.text().unwrap_or_default();
        }
    }
    whole.trim().into()
}

#[inline(never)]
fn attribute<'a>(node: Node<'a, 'a>, name: &str) -> Option<&'a str> {
    node.attribute(name)
}

/// Whether it is such a test as `? > 3 and ? < 9`.
fn is_about_input(test: &str) -> bool {
    let compares = |part: &str| {
        part.strip_prefix('?')
            .is_some_and(|rest| rest.trim_start().starts_with(['<', '>', '=', '!']))
    };
    !test.contains(['"', ',']) && test.split(" and ").all(compares)
}

/// The encoding that the file declares, if that is not read and the text depends on it.
fn unread_encoding<'x>(xml: &'x str, bytes: &[u8]) -> Option<&'x str> {
    const READ: [&str; 4] = ["utf-8", "windows-1252", "iso-8859-1", "us-ascii"];
    let (declaration, _) = xml.trim_start().strip_prefix("<?xml")?.split_once("?>")?;
    let name = declaration
        .split_once("encoding")?
        .1
        .split(['"', '\''])
        .nth(1)?;
    (is_legacy_text(bytes) && !READ.iter().any(|own| own.eq_ignore_ascii_case(name)))
        .then_some(name)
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

/// Each table by its name. A decision that is no table is listed with the reason.
pub(super) fn drafts(bytes: &[u8], source: &Source) -> Result<ByName<Draft>, TableError> {
    let malformed = |cause: String| source.error(TableErrorKind::Malformed, cause);
    let xml = decode(bytes).map_err(|error| malformed(error.to_string()))?;
    if let Some(name) = unread_encoding(&xml, bytes) {
        let cause = format!(
            "the encoding {} is not read; save the file as UTF-8",
            quoted(name)
        );
        return Err(source.error(TableErrorKind::Unsupported, cause));
    } else if is_too_deep(&xml) {
        return Err(source.too_large(MAX_DEPTH, "levels of elements"));
    }
    let blank = &xml[..xml.len() - xml.trim_start().len()];
    let document = Document::parse_with_options(&xml[blank.len()..], ParsingOptions::default());
    let document =
        document.map_err(|error| malformed(format!("the XML cannot be read: {error}")))?;
    let root = document.root_element();
    if tag(root) != "definitions" {
        let cause = format!(
            "this is no DMN file, since it starts with {}",
            quoted(tag(root))
        );
        return Err(source.error(TableErrorKind::Unsupported, cause));
    }
    let lines = xml
        .match_indices('\n')
        .map(|(at, _)| (at + 1).saturating_sub(blank.len()))
        .collect_vec();
    let types = children(root, "itemDefinition")
        .filter_map(|item| Some((attribute(item, "name")?, item)))
        .collect();
    let variables = (root.children().filter_map(|part| child(part, "variable")))
        .filter_map(|node| Some((attribute(node, "name")?, node)))
        .collect();
    let reader = |name: &str, scope| Reader {
        source: source.within(name),
        lines: &lines,
        types: &types,
        scope,
        variables: &variables,
    };
    let mut drafts = Vec::new();
    for node in root.descendants() {
        let own_name = |node: Node<'_, '_>| {
            let variable = child(node, "variable").filter(|_| tag(node) == "contextEntry");
            attribute(variable.unwrap_or(node), "name").map(str::to_owned)
        };
        let name = || node.ancestors().find_map(own_name).unwrap_or_default();
        match tag(node) {
            "decisionTable" => {
                let name = name();
                let draft = reader(&name, node).table(node, name.clone());
                drafts.push((name, draft));
            }
            "decision"
                if !node
                    .descendants()
                    .any(|inner| tag(inner) == "decisionTable") =>
            {
                let name = name();
                let refusal = reader(&name, node).error(
                    node,
                    TableErrorKind::NoTable,
                    "this decision is no decision table, and only those are read".into(),
                );
                drafts.push((name, Err(refusal)));
            }
            _ => {}
        }
    }
    Ok(drafts)
}

impl<'a> Reader<'a> {
    #[inline(never)]
    fn line(&self, node: Node<'_, '_>) -> usize {
        1 + self
            .lines
            .partition_point(|&start| start <= node.range().start)
    }

    #[inline(never)]
    fn error(&self, node: Node<'_, '_>, kind: TableErrorKind, cause: String) -> TableError {
        self.source
            .error(kind, cause)
            .at(format!("line {}", self.line(node)))
    }

    fn unsupported(&self, node: Node<'_, '_>, cause: String) -> TableError {
        self.error(node, TableErrorKind::Unsupported, cause)
    }

    /// The text of an element, unless it is in another language than FEEL.
    fn feel(&self, node: Node<'_, '_>) -> Result<String, TableError> {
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

    fn resolve(&self, mut name: Option<&'a str>, mut definition: Option<Node<'a, 'a>>) -> Type<'a> {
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
    fn variable(&self, name: &str) -> Option<Node<'a, 'a>> {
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
    fn type_of_path(&self, path: &str) -> Type<'a> {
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

    fn component(&self, outer: &Type<'a>, name: &str) -> Type<'a> {
        let component = outer.record.and_then(|record| {
            children(record, "itemComponent").find(|&own| attribute(own, "name") == Some(name))
        });
        self.resolve(None, component)
    }

    /// `types` are the column's own and that of its variable, and `values` its own list.
    fn heading(
        &self,
        node: Node<'a, 'a>,
        name: String,
        types: [Type<'a>; 2],
        values: Option<Node<'a, 'a>>,
    ) -> Result<Heading, TableError> {
        let base = types.iter().find_map(|found| {
            found
                .base
                .filter(|base| !matches!(*base, "" | "Any" | "<Undefined>"))
        });
        let kind = match base.map(str::to_lowercase).as_deref() {
            None => None,
            Some("string") => Some(Kind::Text),
            Some("number" | "double" | "decimal") => Some(Kind::Decimal),
            Some("integer" | "int" | "long") => Some(Kind::Integer),
            Some("boolean") => Some(Kind::Bool),
            Some("date") => Some(Kind::Date),
            Some(_) => {
                let (name, base) = (quoted(&name), quoted(base.unwrap_or_default()));
                return Err(self.unsupported(node, format!("{name} has the type {base}, and only strings, numbers, booleans and dates are read")));
            }
        };
        let mut lists = values
            .into_iter()
            .chain(types.iter().filter_map(|found| found.allowed));
        let values = match lists.find(|&list| !text(list).is_empty()) {
            Some(list) => Some(
                PARSER
                    .cell(&self.feel(list)?)
                    .map_err(|cause| self.unsupported(list, cause))?,
            ),
            None => None,
        };
        Ok(Heading {
            name,
            kind,
            values: values.filter(|values| *values != Syntax::Any),
            ..Heading::default()
        })
    }

    fn input(&self, node: Node<'a, 'a>, position: usize) -> Result<DraftColumn, TableError> {
        let expression = child(node, "inputExpression");
        let written = expression
            .map(|expression| self.feel(expression))
            .transpose()?
            .unwrap_or_default();
        let label = attribute(node, "label").filter(|label| !label.trim().is_empty());
        let is_plain = written.split_whitespace().all(|word| {
            word.chars().all(|c| {
                c.is_alphanumeric()
                    || !c.is_ascii()
                    || matches!(c, '_' | '.' | '-' | '/' | '\'' | '?')
            }) && !matches!(word, "-" | "/" | "if" | "and" | "or" | "in")
        });
        if self.variable(&written).is_none()
            && (!is_plain || written.starts_with(|c: char| c.is_ascii_digit() || c == '-'))
        {
            return Err(self.unsupported(
                node,
                format!(
                    "the input {} is an expression, and only names are read",
                    quoted(&written)
                ),
            ));
        }
        let types = [
            self.resolve(
                expression.and_then(|expression| attribute(expression, "typeRef")),
                None,
            ),
            self.type_of_path(&written),
        ];
        let name = Some(written)
            .filter(|written| !written.is_empty())
            .or(label.map(str::to_owned))
            .unwrap_or_else(|| format!("input {}", position + 1));
        if types.iter().any(|found| found.is_list) {
            return Err(self.unsupported(
                node,
                format!(
                    "the input {} is a list, and only single values are read",
                    quoted(&name)
                ),
            ));
        }
        let heading = self.heading(node, name, types, child(node, "inputValues"))?;
        Ok(DraftColumn {
            label: label.map(str::to_owned),
            ..DraftColumn::plain(heading, position)
        })
    }

    /// The only output of a table need not have a name, and then has that of its decision.
    fn output(
        &self,
        node: Node<'a, 'a>,
        decision: &str,
        is_alone: bool,
    ) -> Result<Heading, TableError> {
        let named = |key: &str| attribute(node, key).filter(|name| !name.trim().is_empty());
        let name = named("name")
            .or(named("label").filter(|_| !is_alone))
            .unwrap_or(decision);
        let mut whole = self.type_of_path(decision);
        // The decision's values are those of the total, and not of what a row adds to it.
        if matches!(attribute(self.scope, "aggregation"), Some("SUM" | "COUNT")) {
            whole.allowed = None;
        }
        let part = if whole.record.is_none() && is_alone {
            whole
        } else {
            self.component(&whole, name)
        };
        let heading = self.heading(
            node,
            name.into(),
            [self.resolve(attribute(node, "typeRef"), None), part],
            child(node, "outputValues"),
        )?;
        let default = child(node, "defaultOutputEntry")
            .map(|entry| self.feel(entry))
            .transpose()?;
        let default = default
            .filter(|text| !matches!(&**text, "" | "-" | "null"))
            .map(|text| PARSER.value(&text));
        Ok(Heading {
            is_output: true,
            default,
            ..heading
        })
    }

    fn table(&self, node: Node<'a, 'a>, name: String) -> Result<Draft, TableError> {
        let policy = [
            attribute(node, "hitPolicy").unwrap_or("unique"),
            attribute(node, "aggregation").unwrap_or(""),
        ]
        .join(" ");
        let policy = HitPolicy::parse(&policy)
            .map_err(|cause| self.error(node, TableErrorKind::Malformed, cause))?;
        let inputs = children(node, "input")
            .enumerate()
            .map(|(position, input)| self.input(input, position));
        let mut columns = inputs.try_collect_vec()?;
        let is_alone = children(node, "output").count() == 1;
        for output in children(node, "output") {
            columns.push(DraftColumn::plain(
                self.output(output, &name, is_alone)?,
                columns.len(),
            ));
        }
        let rows = children(node, "rule")
            .enumerate()
            .map(|(number, rule)| self.rule(rule, number + 1, &columns));
        Ok(Draft {
            notes: Vec::new(),
            name,
            source: self.source.clone(),
            dialect: Dialect::Dmn,
            policy: Some(policy),
            allows_gaps: false,
            rows: rows.try_collect_vec()?,
            columns,
            header: self.line(node),
        })
    }

    fn rule(
        &self,
        node: Node<'a, 'a>,
        number: usize,
        columns: &[DraftColumn],
    ) -> Result<DraftRow, TableError> {
        let inputs = columns
            .iter()
            .filter(|column| !column.heading.is_output)
            .count();
        let entries = children(node, "inputEntry")
            .chain(children(node, "outputEntry"))
            .collect_vec();
        if entries.len() != columns.len() || children(node, "inputEntry").count() != inputs {
            let cause = format!(
                "rule {number} does not have one entry for each of the {inputs} inputs and {} outputs",
                columns.len() - inputs
            );
            return Err(self.error(node, TableErrorKind::Malformed, cause));
        }
        let read = |(entry, column): (Node<'_, '_>, &DraftColumn)| {
            let text = self.feel(entry)?;
            let syntax = match &*text {
                "" | "-" | "null" if column.heading.is_output => Ok(Syntax::Any),
                _ if column.heading.is_output => {
                    Ok(Syntax::Compare(Relation::Eq, PARSER.value(&text)))
                }
                // `?` names the input, which is what a test is about anyway.
                _ if is_about_input(&text) => PARSER.cell(&text[1..].replace(" and ?", " and ")),
                _ => PARSER.cell(&text),
            };
            let syntax = syntax.map_err(|_| {
                let cause = format!("{} is not one of S-FEEL's literals, comparisons and ranges, and only those are read", quoted(&text));
                let place = format!("line {}, rule {number}, column {}", self.line(entry), quoted(&column.heading.name));
                self.source.error(TableErrorKind::Unsupported, cause).at(place)
            })?;
            Ok(DraftCell {
                text,
                syntax,
                is_plain: true,
            })
        };
        let cells = entries
            .into_iter()
            .zip(columns)
            .map(read)
            .try_collect_vec()?;
        Ok(DraftRow {
            grid_columns: None,
            line: self.line(node),
            sheet_row: number,
            cells,
        })
    }
}
