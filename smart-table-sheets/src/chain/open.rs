//! Reads the files of a chain. A file is known by its content, not its name.

use std::path::{Path, PathBuf};

use smart_table_rules::datum::quoted;
use smart_table_rules::{Collect, Relation};

use super::dmn;
use super::graph::{Chain, Variable, listed, split_brackets};
use super::outline::{ALL_OUTPUTS, Content, Entry, Outline, Scope};
use super::resolve;
use crate::decision::build::rephrase::{Given, rephrase};
use crate::decision::{Draft, HitPolicy, from_sheet, layouts};
use crate::formula::Language;
use crate::notation::{Form, Kind, Syntax, Word, folded_name, has_text};
use crate::sheet::files::{self, File};
use crate::sheet::{
    Input, Sheet, Source, TableError, TableErrorKind, is_legacy_text, limits, read_delimited,
    read_workbook,
};

/// The files of a folder that are read.
const EXTENSIONS: [&str; 6] = ["csv", "tsv", "xlsx", "xlsm", "ods", "dmn"];

/// What the signature of a Rust function says of the tables that it is made from.
#[derive(Clone, Debug, Default)]
pub struct Declared {
    /// The hit policy of a table that names none.
    pub policy: Option<HitPolicy>,
    /// Its arguments.
    pub inputs: Vec<Argument>,
    /// For each output of the table that it asks for, whether it is wanted as text.
    pub are_texts: Vec<bool>,
    /// Whether each plain step keeps its draft, from which the macro writes code.
    pub keeps_drafts: bool,
}

/// One argument of such a function.
#[derive(Clone, Debug)]
pub struct Argument {
    /// Its name.
    pub name: String,
    /// What its type holds.
    pub kind: Kind,
    /// The least and the greatest value of an integer.
    pub limits: Option<(i128, i128)>,
    /// Whether it is an enum.
    pub is_enum: bool,
    /// The variants of an enum, if it is known to have no others.
    pub variants: Vec<String>,
}

impl Declared {
    /// What is left of a name that is the same in an argument and in a column such as `e-mail`.
    pub fn key(name: &str) -> String {
        folded_name(name).replace(|c: char| !c.is_alphanumeric(), "")
    }

    fn apply(&self, draft: &mut Draft) {
        draft.policy = draft.policy.or(self.policy);
        for column in draft
            .columns
            .iter_mut()
            .filter(|column| !column.heading.is_output)
        {
            let heading = &mut column.heading;
            let names = [
                Some(&*heading.name),
                column.label.as_deref(),
                split_brackets(&heading.name).map(|(bare, _)| bare),
            ];
            let named = |name: &str| {
                self.inputs
                    .iter()
                    .find(|input| Self::key(&input.name) == Self::key(name))
            };
            let Some(argument) = names.into_iter().flatten().find_map(named) else {
                continue;
            };
            // A time is passed as text.
            if argument.kind != Kind::Text || !heading.kind.is_some_and(Kind::is_clock) {
                heading.kind = Some(argument.kind);
            }
            let variant = |text: &String| {
                Syntax::Compare(
                    Relation::Eq,
                    Word {
                        text: text.clone(),
                        form: Form::Quoted,
                    },
                )
            };
            if !argument.variants.is_empty() {
                heading.values.get_or_insert_with(|| {
                    Syntax::AnyOf(argument.variants.iter().map(variant).collect_vec())
                });
            }
            (column.limits, column.is_open) = (argument.limits, true);
            column.has_variants = argument.is_enum;
        }
    }
}

/// The files that the chain at a path is read from.
pub fn files(path: &Path) -> Result<Vec<PathBuf>, TableError> {
    Ok(Input::Disk(path)
        .files(&EXTENSIONS)?
        .into_iter()
        .map(|file| file.path)
        .collect_vec())
}

/// A worksheet or a file, with its place among the entries.
struct Read {
    entry: usize,
    draft: Draft,
}

struct Opener<'d> {
    outline: Outline,
    sheets: Vec<Read>,
    /// What a reader should know of how a sheet was read, with its place among the entries.
    notes: Vec<(usize, String)>,
    declared: &'d Declared,
}

impl Opener<'_> {
    fn add_file(&mut self, file: &File<'_>) -> Result<(), TableError> {
        let (source, bytes) = (Source::new(&file.path), file.bytes()?);
        if files::is_workbook(&bytes) {
            for (name, sheet) in read_workbook(&bytes, &source)? {
                self.add_sheet(name, sheet);
            }
        } else if files::is_xml(&bytes) {
            dmn::read(&bytes, &source, &mut self.outline, &|draft| {
                self.declared.apply(draft)
            })?;
        } else {
            let mut sheet = read_delimited(&bytes, &source, &from_sheet::is_output)?;
            let guess = "the file is not UTF-8, so its encoding was guessed to be Windows-1252";
            sheet
                .notes
                .extend(is_legacy_text(&bytes).then(|| guess.into()));
            self.add_sheet(files::stem(&file.path), Ok(sheet));
        }
        Ok(())
    }

    fn add_sheet(&mut self, name: String, sheet: Result<Sheet, TableError>) {
        let notes = sheet.iter().flat_map(|sheet| {
            sheet
                .notes
                .iter()
                .map(|note| format!("{}: {note}", sheet.source))
        });
        self.notes
            .extend(notes.map(|note| (self.outline.entries.len(), note)));
        let content = match sheet
            .as_ref()
            .map_err(Clone::clone)
            .and_then(|sheet| from_sheet::draft(sheet, &name))
        {
            Ok(draft) => {
                self.sheets.push(Read {
                    entry: self.outline.entries.len(),
                    draft,
                });
                Content::Table(usize::MAX)
            }
            Err(error) => {
                let records = sheet.iter().flat_map(|sheet| &sheet.records);
                Content::Other(
                    error,
                    records
                        .map(|record| record.cells.iter().map(|cell| &cell.text).join("\0"))
                        .join("\0\n"),
                )
            }
        };
        self.outline.entries.push(Entry {
            name,
            content,
            is_top: true,
        });
    }

    /// What a sheet's cells mean may depend on the names in the others, so they are added last.
    fn add_tables(&mut self, picked: Option<&str>) {
        let is_alone = self.sheets.len() == 1;
        let (mut given, mut formulas) = (Given::default(), Vec::new());
        for (own, Read { draft, .. }) in self.sheets.iter().enumerate() {
            for at in (0..draft.columns.len()).filter(|&at| draft.columns[at].heading.is_output) {
                given.add(draft, at);
                let cells = draft
                    .rows
                    .iter()
                    .map(|row| &row.cells[at].text)
                    .filter(|text| text.contains(['=', '*', '/', '(', '+']));
                formulas.push((own, folded_name(&cells.join("\0"))));
            }
        }
        for (own, Read { entry, mut draft }) in
            std::mem::take(&mut self.sheets).into_iter().enumerate()
        {
            let is_named = |name: &str| {
                given.names.find(name).is_some()
                    || formulas
                        .iter()
                        .any(|(other, text)| *other != own && has_text(text, name))
            };
            layouts::join_bounds(&mut draft, &|_, pair| {
                let is_argument = |name: &str| {
                    (self.declared.inputs.iter())
                        .any(|own| Declared::key(&own.name) == Declared::key(name))
                };
                !pair
                    .iter()
                    .any(|name| is_named(&folded_name(name)) || is_argument(name))
            });
            self.declared.apply(&mut draft);
            if is_alone || picked.is_some_and(|name| folded_name(name) == folded_name(&draft.name))
            {
                let outputs = draft
                    .columns
                    .iter_mut()
                    .filter(|column| column.heading.is_output);
                outputs
                    .zip(&self.declared.are_texts)
                    .filter(|&(_, &is_text)| is_text)
                    .for_each(|(column, _)| column.heading.kind = Some(Kind::Text));
            }
            let fault = rephrase(&mut draft, &given)
                .err()
                .map(|fault| draft.locate(&fault));
            self.outline
                .scopes
                .push(Scope::top(Language::Sheet, Some(TableErrorKind::Malformed)));
            let table = self
                .outline
                .add_table(Ok(draft), self.outline.scopes.len() - 1);
            for output in self.outline.tables[table].outputs.clone() {
                self.outline.name_column(ALL_OUTPUTS, output);
            }
            if let Some(error) = fault {
                self.outline.tables[table].draft = Err(error);
            }
            self.outline.entries[entry].content = Content::Table(table);
        }
    }
}

impl Chain {
    /// The name by which a case gives what an argument of a Rust function stands for.
    pub fn name_of_argument(&self, argument: &str) -> Option<&str> {
        let names = || {
            self.variables
                .iter()
                .filter(|own| own.is_used || own.column.is_some())
        };
        let is_spelt = |name: &str| Declared::key(name) == Declared::key(argument);
        let has_other_name = |own: &&Variable| {
            own.column
                .iter()
                .flat_map(|column| column.label.as_deref())
                .chain(split_brackets(&own.name).map(|(bare, _)| bare))
                .any(is_spelt)
        };
        let found = names()
            .find(|own| own.name == argument)
            .or_else(|| names().find(|own| is_spelt(&own.name)))
            .or_else(|| names().find(has_other_name));
        found.map(|own| &*own.name)
    }

    /// Reads all that a file or a folder holds, or what has this name and all that it uses. At least
    /// one of them is a table or a decision.
    pub fn read(
        input: Input<'_>,
        name: Option<&str>,
        declared: &Declared,
    ) -> Result<Self, TableError> {
        let (mut opener, source) = (
            Opener {
                outline: Outline::default(),
                sheets: Vec::new(),
                notes: Vec::new(),
                declared,
            },
            Source::new(input.path()),
        );
        for file in input.files(&EXTENSIONS)? {
            match opener.add_file(&file) {
                Err(error) if input.is_folder() => {
                    opener.add_sheet(files::stem(&file.path), Err(error))
                }
                added => added?,
            }
        }
        opener.add_tables(name);
        let entries = &opener.outline.entries;
        if entries.len() > limits::MAX_CHAIN_ENTRIES {
            return Err(source.too_large(limits::MAX_CHAIN_ENTRIES, "sheets and decisions"));
        }
        let is_exact = entries.iter().any(|own| Some(&*own.name) == name);
        let is_picked = |own: &Entry| {
            name.is_none_or(|name| {
                if is_exact {
                    own.name == name
                } else {
                    folded_name(&own.name) == folded_name(name)
                }
            })
        };
        let picked = entries.iter().map(is_picked).collect_vec();
        if let Some(name) = name.filter(|_| !picked.contains(&true)) {
            let names = listed(entries.iter().map(|own| &own.name));
            return Err(source.error(
                TableErrorKind::NoTable,
                format!("there is no table {}; there is {names}", quoted(name)),
            ));
        }
        let chain = Self {
            is_picked: name.is_some(),
            notes: opener
                .notes
                .into_iter()
                .filter(|&(entry, _)| picked[entry])
                .map(|(_, note)| note)
                .collect_vec(),
            ..resolve::chain(opener.outline, &picked, input.path(), declared.keeps_drafts)
        };
        let mut reasons = chain.found.iter().map(|own| {
            own.target
                .as_ref()
                .err()
                .filter(|error| error.kind() == TableErrorKind::NoTable)
        });
        match reasons.clone().all(|reason| reason.is_some()) {
            true => Err(reasons.next().flatten().cloned().unwrap_or_else(|| {
                source.error(TableErrorKind::NoTable, "it holds no decision table")
            })),
            false => Ok(chain),
        }
    }
}
