//! The decisions, inputs and functions of a DMN file, and the boxed expressions in them.
//!
//! Each boxed expression becomes a variable. One that is not read keeps the reason, and the tables
//! inside it can still be checked and run by themselves.

use roxmltree::{Document, Node};
use smart_table_rules::Collect;
use smart_table_rules::datum::quoted;

use super::document::{Reader, attribute, child, children, decoded, tag, text};
use super::types::Known;
use crate::chain::graph::{Definition, Origin};
use crate::chain::outline::{ALL_OUTPUTS, Content, Entry, Logic, Outline, Scope};
use crate::decision::Draft;
use crate::formula::{Formula, Language, Operation, Value};
use crate::sheet::{Source, TableError, TableErrorKind};

const EXPRESSIONS: [&str; 12] = [
    "literalExpression",
    "decisionTable",
    "context",
    "invocation",
    "list",
    "conditional",
    "relation",
    "functionDefinition",
    "filter",
    "for",
    "every",
    "some",
];

fn expressions<'a>(node: Node<'a, 'a>) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children()
        .filter(|&own| EXPRESSIONS.contains(&tag(own)))
}

/// All that an element says apart from its tables, so that two versions of it can be compared.
fn contents(node: Node<'_, '_>, all: &mut String) {
    if !matches!(
        tag(node),
        "decisionTable"
            | "description"
            | "extensionElements"
            | "informationRequirement"
            | "knowledgeRequirement"
            | "authorityRequirement"
    ) {
        let words = [
            Some(tag(node)),
            attribute(node, "name"),
            attribute(node, "typeRef"),
            node.text().filter(|_| node.is_text()),
        ];
        words
            .into_iter()
            .flatten()
            .flat_map(str::split_whitespace)
            .for_each(|word| all.extend([word, " "]));
        node.children().for_each(|own| contents(own, all));
    }
}

struct Declarer<'a, 'o> {
    reader: Reader<'a>,
    outline: &'o mut Outline,
    types: Known<'a>,
    adjust: &'o dyn Fn(&mut Draft),
    /// The scope with the outputs of the decisions that are tables, which Camunda's files name.
    outputs: usize,
}

/// Reads a file. `adjust` may change each table's draft first.
pub(in crate::chain) fn read(
    bytes: &[u8],
    source: &Source,
    outline: &mut Outline,
    adjust: &dyn Fn(&mut Draft),
) -> Result<(), TableError> {
    let xml = decoded(bytes, source)?;
    let blank = xml.len() - xml.trim_start().len();
    let document = Document::parse(&xml[blank..]).map_err(|error| {
        source.error(
            TableErrorKind::Malformed,
            format!("the XML cannot be read: {error}"),
        )
    })?;
    let root = document.root_element();
    if tag(root) != "definitions" {
        return Err(source.error(
            TableErrorKind::Unsupported,
            format!(
                "this is no DMN file, since it starts with {}",
                quoted(tag(root))
            ),
        ));
    }
    let lines = xml
        .match_indices('\n')
        .map(|(at, _)| (at + 1).saturating_sub(blank))
        .collect_vec();
    let types = children(root, "itemDefinition")
        .filter_map(|item| Some((attribute(item, "name")?, item)))
        .collect();
    let variables = (root.children().filter_map(|part| child(part, "variable")))
        .filter_map(|node| Some((attribute(node, "name")?, node)))
        .collect();
    for node in root.descendants().filter(|&own| {
        matches!(tag(own), "itemComponent" | "output")
            || tag(own) == "variable" && own.parent().map(tag) == Some("contextEntry")
    }) {
        outline
            .fields
            .add(attribute(node, "name").unwrap_or_default());
    }
    let unknown = match (
        child(root, "import"),
        child(root, "inputData").and_then(|input| child(input, "variable")),
    ) {
        (Some(_), _) => Some(TableErrorKind::Unsupported),
        (None, declared) => declared.map(|_| TableErrorKind::Malformed),
    };
    outline.scopes.push(Scope::top(Language::Feel, unknown));
    let outputs = outline.scopes.len() - 1;
    let file = outline.add_scope(outputs);
    let reader = Reader {
        source: source.clone(),
        lines: &lines,
        types: &types,
        scope: root,
        variables: &variables,
    };
    let mut declarer = Declarer {
        reader,
        outline,
        types: Known::default(),
        adjust,
        outputs,
    };
    for node in root.children().filter(|&own| {
        matches!(
            tag(own),
            "inputData" | "decision" | "businessKnowledgeModel" | "decisionService"
        )
    }) {
        declarer.top(node, file);
    }
    Ok(())
}

impl<'a> Declarer<'a, '_> {
    /// The name of the decision, the function or the context's entry that an element is in.
    fn name_around(node: Node<'a, 'a>) -> &'a str {
        let own = |node: Node<'a, 'a>| {
            attribute(
                child(node, "variable")
                    .filter(|_| tag(node) == "contextEntry")
                    .unwrap_or(node),
                "name",
            )
        };
        node.ancestors().find_map(own).unwrap_or_default()
    }

    fn reader(&self, node: Node<'a, 'a>) -> Reader<'a> {
        Reader {
            source: self.reader.source.within(Self::name_around(node)),
            scope: node,
            ..self.reader.clone()
        }
    }

    fn origin(&self, node: Node<'a, 'a>) -> Origin {
        Origin {
            source: self.reader(node).source,
            place: Some(format!("line {}", self.reader.line(node))),
            text: Self::name_around(node).into(),
        }
    }

    fn refused(&self, node: Node<'a, 'a>, problem: &str) -> Logic {
        Logic::Defined(Definition::Refused(
            self.origin(node)
                .error(TableErrorKind::Unsupported, problem),
        ))
    }

    /// Holds a variable to the type that an element declares.
    fn declare_type(&mut self, variable: usize, typed: Option<Node<'a, 'a>>) {
        let Some((node, name)) = typed.and_then(|node| Some((node, attribute(node, "typeRef")?)))
        else {
            return;
        };
        match self.reader.formula_type(name, &mut self.types, 0) {
            Ok(ty) if ty == Default::default() => {}
            Ok(ty) => {
                (
                    self.outline.variables[variable].ty,
                    self.outline.variables[variable].is_declared,
                ) = (ty, true)
            }
            Err(problem) => self.outline.homes[variable].1 = Some(self.refused(node, &problem)),
        }
    }

    fn top(&mut self, node: Node<'a, 'a>, file: usize) {
        let variable = self.outline.add(file, self.origin(node), Logic::Input);
        let name = child(node, "variable")
            .and_then(|own| attribute(own, "name"))
            .unwrap_or(Self::name_around(node));
        (
            self.outline.variables[variable].name,
            self.outline.variables[variable].is_public,
        ) = (name.into(), true);
        self.outline.name(file, name, variable);
        let scope = self.outline.add_scope(file);
        self.outline.scopes[scope].owner = Some(variable);
        let (first_entry, function) =
            (self.outline.entries.len(), child(node, "encapsulatedLogic"));
        let body = expressions(function.unwrap_or(node)).next();
        let logic = match (tag(node), body) {
            ("inputData", _) => return self.declare_type(variable, child(node, "variable")),
            ("decision", None) => Logic::Defined(Definition::Given),
            ("decision", Some(body)) => {
                Outline::formula(Formula::Variable(self.expression(body, scope)))
            }
            (_, Some(body))
                if function.is_some_and(|own| {
                    attribute(own, "kind").is_none_or(|kind| kind == "FEEL")
                }) =>
            {
                self.outline.scopes[scope].function = Some(variable);
                let parameters = self.parameters(body.parent().unwrap_or(node), scope);
                self.outline.functions.insert(variable, parameters.clone());
                Logic::Defined(Definition::Function {
                    parameters,
                    body: self.expression(body, scope),
                    locals: Vec::new(),
                })
            }
            (other, _) => self.refused(node, &format!("is a {} that is not read", quoted(other))),
        };
        self.outline.homes[variable].1 = Some(logic);
        let is_table = body.is_some_and(|body| tag(body) == "decisionTable");
        // The type of a function's variable is that of the function, unless it is a plain one.
        let typed = child(node, "variable").filter(|&own| {
            function.is_none()
                || attribute(own, "typeRef").is_some_and(|name| {
                    self.reader
                        .types
                        .get(name)
                        .is_some_and(|&item| child(item, "functionItem").is_some())
                })
        });
        self.declare_type(variable, typed.filter(|_| !is_table));
        if let Some(&Entry {
            content: Content::Table(table),
            ..
        }) = self
            .outline
            .entries
            .get(first_entry)
            .filter(|_| is_table && function.is_none())
        {
            self.outline.entries[first_entry].is_top = true;
            for output in self.outline.tables[table].outputs.clone() {
                self.outline.variables[output].is_public = true;
                self.outline.name(
                    self.outputs,
                    &self.outline.variables[output].name.clone(),
                    output,
                );
                self.outline.name_column(ALL_OUTPUTS, output);
            }
        } else if !is_table && tag(node) != "decisionService" {
            let mut written = String::new();
            contents(node, &mut written);
            let (name, is_top) = (Self::name_around(node).into(), tag(node) == "decision");
            self.outline.entries.push(Entry {
                name,
                content: Content::Decision(variable, written),
                is_top,
            });
            if is_top {
                self.outline.name_column(ALL_OUTPUTS, variable);
            }
        }
        if let Some(id) =
            attribute(node, "id").filter(|&id| self.outline.named(self.outputs, id).is_empty())
        {
            self.outline.name(self.outputs, id, variable);
        }
    }

    fn parameters(&mut self, function: Node<'a, 'a>, scope: usize) -> Vec<usize> {
        let declare = |node: Node<'a, 'a>| {
            let source = self.reader(function).source;
            let parameter = self.outline.add(
                scope,
                Origin {
                    source,
                    ..self.origin(node)
                },
                Logic::Defined(Definition::Given),
            );
            self.outline.variables[parameter].is_public = true;
            self.outline.name(scope, Self::name_around(node), parameter);
            self.declare_type(parameter, Some(node));
            parameter
        };
        children(function, "formalParameter")
            .map(declare)
            .collect_vec()
    }

    /// The expression inside an element, which is `null` if there is none.
    fn inside(&mut self, outer: Option<Node<'a, 'a>>, scope: usize) -> Formula {
        let inner = outer.and_then(|outer| expressions(outer).next());
        inner.map_or(Formula::Constant(Value::Null), |inner| {
            Formula::Variable(self.expression(inner, scope))
        })
    }

    fn expression(&mut self, node: Node<'a, 'a>, scope: usize) -> usize {
        let logic = match tag(node) {
            "decisionTable" => {
                let name = Self::name_around(node);
                let mut draft = self.reader(node).table(node, name.into());
                draft.iter_mut().for_each(self.adjust);
                let table = self.outline.add_table(draft, scope);
                self.outline.entries.push(Entry {
                    name: name.into(),
                    content: Content::Table(table),
                    is_top: false,
                });
                return self
                    .outline
                    .add(scope, self.origin(node), Logic::Table(table));
            }
            "literalExpression" => self.reader(node).feel(node).map_or_else(
                |error| Logic::Defined(Definition::Refused(error)),
                Logic::Text,
            ),
            "context" => self.context(node, scope),
            "invocation" => {
                let bind = |binding: Node<'a, 'a>| {
                    let name = child(binding, "parameter")
                        .and_then(|own| attribute(own, "name"))
                        .unwrap_or_default();
                    Some((
                        name.into(),
                        self.expression(expressions(binding).next()?, scope),
                    ))
                };
                Logic::Invocation(
                    expressions(node).next().map(text).unwrap_or_default(),
                    children(node, "binding").filter_map(bind).collect_vec(),
                )
            }
            "list" => Outline::formula(Formula::Apply(
                Operation::List,
                expressions(node)
                    .map(|item| Formula::Variable(self.expression(item, scope)))
                    .collect_vec(),
            )),
            "conditional" => Outline::formula(Formula::Apply(
                Operation::If,
                ["if", "then", "else"]
                    .map(|part| self.inside(child(node, part), scope))
                    .into(),
            )),
            other => {
                let inner = self.outline.add_scope(scope);
                self.parameters(node, inner);
                let is_outermost = |&own: &Node<'a, 'a>| {
                    own != node
                        && EXPRESSIONS.contains(&tag(own))
                        && own
                            .ancestors()
                            .skip(1)
                            .find(|&outer| EXPRESSIONS.contains(&tag(outer)))
                            == Some(node)
                };
                node.descendants()
                    .filter(is_outermost)
                    .for_each(|own| _ = self.expression(own, inner));
                self.refused(
                    node,
                    &format!("has a boxed {}, which is not read", quoted(other)),
                )
            }
        };
        let variable = self.outline.add(scope, self.origin(node), logic);
        self.declare_type(variable, Some(node));
        variable
    }

    /// Each entry sees those before it. One without a name is the result.
    fn context(&mut self, node: Node<'a, 'a>, mut scope: usize) -> Logic {
        let (mut names, mut values, mut result) = (Vec::new(), Vec::new(), None);
        for entry in children(node, "contextEntry") {
            let value = self.inside(Some(entry), scope);
            let Some(declared) = child(entry, "variable") else {
                result = Some(value);
                continue;
            };
            let (variable, name) = (
                self.outline
                    .add(scope, self.origin(entry), Outline::formula(value)),
                Self::name_around(entry),
            );
            self.declare_type(
                variable,
                Some(declared).filter(|_| child(entry, "decisionTable").is_none()),
            );
            scope = self.outline.add_scope(scope);
            self.outline.name(scope, name, variable);
            names.push(name.to_owned());
            values.push(Formula::Variable(variable));
        }
        match (1..names.len()).find(|&at| names[..at].contains(&names[at])) {
            Some(at) => self.refused(node, &format!("has two entries {}", quoted(&names[at]))),
            None => Outline::formula(result.unwrap_or(Formula::Record(names, values))),
        }
    }
}
