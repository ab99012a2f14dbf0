//! What a function asks of a chain.

use smart_table_rules::datum::Symbols;
use smart_table_sheets::chain::{Declared, Question, Target};
use smart_table_sheets::notation::Kind;
use syn::ext::IdentExt;
use syn::{Result, Type};

use crate::decision::bound::is_narrowed;
use crate::decision::file::{self, Files};
use crate::decision::signature::{Argument, Holds, inside};
use crate::diagnostic::Site;

pub struct Asked<'f> {
    pub files: Files<'f>,
    /// For each argument, its name in the tables.
    pub names: Vec<String>,
    pub question: Question,
    /// The type of one result, and for each of its parts the position among the question's outputs.
    pub result: &'f Type,
    pub parts: Vec<(usize, &'f Type)>,
    /// What the user wrote around that type.
    pub has_result: bool,
    pub has_option: bool,
    pub has_vec: bool,
    /// Whether the table that is asked for has a policy that lists.
    pub lists: bool,
}

/// Whether a type is named `Datum`, which holds a value of any kind.
pub fn is_datum(ty: &Type) -> bool {
    matches!(ty, Type::Path(path) if path.path.segments.last().is_some_and(|last| last.ident == "Datum"))
}

fn question(files: &Files<'_>, names: &[String]) -> Result<Question> {
    let names = Vec::from_iter(names.iter().map(String::as_str));
    let question = files
        .chain
        .targets()
        .and_then(|targets| files.chain.question(&targets, &names));
    question.map_err(|error| file::error(files.path, files.chain.unread.first().unwrap_or(&error)))
}

impl<'f> Asked<'f> {
    pub fn new(files: Files<'f>) -> Result<Self> {
        let (function, chain) = (files.function, &files.chain);
        let name = |argument: &Argument| {
            let name = argument.name.unraw().to_string();
            chain.name_of_argument(&name).map_or(name, String::from)
        };
        let names = Vec::from_iter(function.arguments.iter().map(name));
        let question = question(&files, &names)?;
        if let Some(missing) = question.missing() {
            let unread = chain
                .unread
                .first()
                .map(|error| file::error(files.path, error));
            return Err(unread.unwrap_or_else(|| {
                Site::of(&function.name).error(
                    format!("the function has no argument `{missing}`"),
                    format!("its tables take {}", question.list_inputs()),
                )
            }));
        } else if let Some(unused) =
            (0..names.len()).find(|&at| question.inputs.iter().all(|input| input.given != Some(at)))
        {
            let unused = &function.arguments[unused].name;
            return Err(Site::of(unused).error(
                format!("the tables have no input `{unused}`"),
                format!("their inputs are {}", question.list_inputs()),
            ));
        }
        let last = match question.targets[..] {
            [Target::Table(step)] => Some(chain.steps[step].table.policy),
            _ => None,
        };
        if let Some(((_, site), other)) = function
            .policy
            .zip(last)
            .filter(|((own, _), other)| own != other)
        {
            return Err(site.error(
                format!("the file's hit policy is `{other}`"),
                "remove this attribute, or change the file",
            ));
        }
        // Of a whole chain, it returns the output of its own name, or else those that no table uses.
        let is_own = |&at: &usize| {
            Declared::key(question.outputs[at].1.name())
                == Declared::key(&function.name.unraw().to_string())
        };
        let all = 0..question.outputs.len();
        let outputs = match all.clone().find(is_own) {
            _ if question.targets.len() == 1 => Vec::from_iter(all),
            Some(own) => vec![own],
            None => all
                .filter(|&at| chain.is_final(question.outputs[at].0))
                .collect(),
        };
        let lists = last.is_some_and(|policy| policy.lists());
        let may_lack = matches!(outputs[..], [only] if chain.may_lack(question.outputs[only].0));
        let checked = inside(&function.returned, "Result");
        let unchecked = checked.unwrap_or(&function.returned);
        let (option, vec) = (
            inside(unchecked, "Option").filter(|_| !may_lack && !lists),
            inside(unchecked, "Vec").filter(|_| lists),
        );
        let result = option.or(vec).unwrap_or(unchecked);
        let types = match result {
            Type::Tuple(tuple) => tuple.elems.iter().collect(),
            _ => vec![result],
        };
        if types.len() != outputs.len() {
            let names = Vec::from_iter(
                outputs
                    .iter()
                    .map(|&at| format!("`{}`", question.outputs[at].1.name())),
            )
            .join(", ");
            return Err(Site::of(result).error(format!("the outputs are {names}"), "return a type for each, as a tuple if there are several, or pick a table with `#[table(\"…\")]`"));
        }
        let parts = outputs.into_iter().zip(types).collect();
        let asked = Self {
            files,
            names,
            question,
            result,
            parts,
            has_result: checked.is_some(),
            has_option: option.is_some(),
            has_vec: vec.is_some(),
            lists,
        };
        (0..asked.question.inputs.len()).try_for_each(|input| asked.check_argument(input))?;
        asked
            .parts
            .iter()
            .try_for_each(|&(output, ty)| asked.check_output(output, ty))?;
        Ok(asked)
    }

    /// The same question, where some enums have only these variants.
    pub fn with_variants(&self, variants: &[Vec<String>]) -> Result<Self> {
        let files = self.files.with_variants(variants)?;
        Ok(Self {
            question: question(&files, &self.names)?,
            files,
            names: self.names.clone(),
            parts: self.parts.clone(),
            ..*self
        })
    }

    /// The argument of one of the question's inputs.
    pub fn argument(&self, input: usize) -> &'f Argument {
        &self.files.function.arguments[self.question.inputs[input].given.unwrap_or_default()]
    }

    /// The texts that the cells of an input name.
    pub fn named(&self, input: usize) -> Vec<String> {
        let mut names = Symbols::new(true);
        for column in self.question.columns(&self.files.chain, input) {
            column
                .symbols()
                .names
                .iter()
                .for_each(|name| _ = names.add(name));
        }
        names.names
    }

    pub fn allows_gaps(&self) -> bool {
        self.files.function.is_partial
            || self
                .question
                .steps
                .iter()
                .any(|&step| self.files.chain.steps[step].table.allows_gaps)
    }

    /// Whether it gives `None` for an argument that a heading refuses.
    pub fn may_refuse(&self) -> bool {
        let is_narrowed = |input: usize| {
            let columns = self.question.columns(&self.files.chain, input);
            columns.iter().any(|column| {
                (column.domain().2 || column.is_plain())
                    && is_narrowed(
                        column,
                        self.argument(input).holds,
                        self.allows_gaps() || self.has_option,
                    )
            })
        };
        self.has_option || !self.has_result && (0..self.question.inputs.len()).any(is_narrowed)
    }

    fn check_argument(&self, input: usize) -> Result<()> {
        let (argument, chain, kind) = (
            self.argument(input),
            &self.files.chain,
            self.question.inputs[input].column.kind(),
        );
        let is_text = argument.holds.kind() == Kind::Text
            && !matches!(
                kind,
                Kind::Integer | Kind::Decimal | Kind::Date | Kind::Bool
            );
        let (problem, help) = if !is_text && !argument.holds.kind().matches(kind) {
            (
                format!("the tables take {} for `{}`", kind.plural(), argument.name),
                "change the type, or the cells",
            )
        } else if argument.holds == Holds::Other && self.question.computes_with(chain, input) {
            (
                format!(
                    "a formula or a link uses `{}`, and the names of an enum's variants cannot be seen",
                    argument.name
                ),
                "pass it as `&str`",
            )
        } else if argument.is_optional && !self.question.may_be_empty(chain, input) {
            (
                format!("no cell tests whether `{}` is empty", argument.name),
                "add a row with `is empty`, or take the value without its `Option`",
            )
        } else {
            return Ok(());
        };
        Err(Site::of(&argument.ty).error(problem, help))
    }

    fn check_output(&self, output: usize, written: &Type) -> Result<()> {
        let (chain, (variable, column)) = (&self.files.chain, &self.question.outputs[output]);
        let ty = inside(written, "Option").unwrap_or(written);
        let (holds, kind, name) = (Holds::of(ty), chain.kind(*variable), column.name());
        let has_words = || chain.may_be_text(*variable);
        let (problem, help) = match holds {
            _ if is_datum(ty) => return Ok(()),
            _ if chain.may_lack(*variable) && inside(written, "Option").is_none() => (
                format!("a row or the default gives `{name}` no value"),
                "give it one, or make its type an `Option`",
            ),
            Holds::String => return Ok(()),
            Holds::Str | Holds::Other if chain.texts(*variable).is_some() => return Ok(()),
            Holds::Str | Holds::Other if kind == Some(Kind::Text) => (
                format!("a formula makes the text of `{name}`"),
                "return a `String`",
            ),
            _ if kind.is_none() && has_words() => (
                format!("`{name}` is text in some rows"),
                "return a `smart_table_core::decide::Datum<'static>`",
            ),
            _ if kind.is_some_and(|kind| !kind.matches(holds.kind())) => (
                format!("`{name}` holds {}", kind.map_or("", Kind::plural)),
                "change the type, or the cells",
            ),
            Holds::Integer(_) if !chain.is_whole(*variable) => (
                format!("`{name}` may have a fraction"),
                "return a `Decimal`, or write `round(…)` in its formula",
            ),
            _ => return Ok(()),
        };
        Err(Site::of(written).error(problem, help))
    }
}
