//! The draft of one decision table of a DMN file.

use roxmltree::Node;
use smart_table_rules::datum::quoted;
use smart_table_rules::{Collect, Relation};

use super::document::{Reader, attribute, child, children, text};
use super::types::{Type, kind_of};
use crate::decision::{Dialect, Draft, DraftCell, DraftColumn, DraftRow, HitPolicy};
use crate::notation::{Commas, Form, Heading, Parser, Syntax};
use crate::sheet::{TableError, TableErrorKind};

const PARSER: Parser = Parser {
    commas: Commas::Separate,
    has_escapes: true,
};

/// Allowed values such as `[0..999], null`. Any input may be `null` anyway.
fn without_null(values: Syntax) -> Syntax {
    let is_null = |test: &Syntax| matches!(test, Syntax::Compare(_, word) if word.form != Form::Quoted && word.text == "null");
    match values {
        Syntax::AnyOf(tests) => Syntax::AnyOf(
            tests
                .into_iter()
                .filter(|test| !is_null(test))
                .collect_vec(),
        ),
        other => other,
    }
}

/// Whether it is such a test as `? > 3 and ? < 9`.
fn is_about_input(test: &str) -> bool {
    let compares = |part: &str| {
        part.strip_prefix('?')
            .is_some_and(|rest| rest.trim_start().starts_with(['<', '>', '=', '!']))
    };
    !test.contains(['"', ',']) && test.split(" and ").all(compares)
}

impl<'a> Reader<'a> {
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
        let kind = kind_of(base.unwrap_or_default())
            .map_err(|problem| self.unsupported(node, format!("{} {problem}", quoted(&name))))?;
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
            values: values
                .map(without_null)
                .filter(|values| *values != Syntax::Any),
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
        // A list has the type of its items, which is not that of its column.
        let types = if types.iter().any(|found| found.is_list) {
            Default::default()
        } else {
            types
        };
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

    pub(super) fn table(&self, node: Node<'a, 'a>, name: String) -> Result<Draft, TableError> {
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
            let syntax = syntax.unwrap_or_else(|_| Syntax::formula(text.clone()));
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
