//! A table whose columns are tied to a function's arguments and to its return type.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;
use smart_table_rules::datum::ONE;
use smart_table_sheets::chain::Declared;
use smart_table_sheets::decision::{Column, Draft, Fault, HitPolicy, Points, Table, build};
use smart_table_sheets::notation::{Kind, Syntax};
use syn::ext::IdentExt;
use syn::{Result, Type};

use super::signature::{Argument, Function, Holds, inside, referent, with_help};
use crate::diagnostic::Site;

/// A word in capitals of up to this many letters is an abbreviation, such as `EU`, and keeps them.
const MAX_ABBREVIATION: usize = 3;

pub struct Source {
    pub draft: Draft,
    pub written: Written,
}

/// Where a table's parts are in the user's code.
pub enum Written {
    Grid {
        header: Vec<Vec<TokenTree>>,
        rows: Vec<Vec<Vec<TokenTree>>>,
        /// For each column. It is empty if there is none.
        defaults: Vec<TokenStream>,
        /// The names in its cells.
        names: Vec<Ident>,
    },
    File(Span),
}

/// What the user wrote around the type of one result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wrapper {
    None,
    Option,
    Vec,
}

pub struct Bound<'f> {
    pub function: &'f Function,
    pub table: Table,
    pub source: Source,
    /// The argument of each input.
    pub arguments: Vec<&'f Argument>,
    /// The type of one result, and those of its parts.
    pub result: &'f Type,
    pub outputs: Vec<&'f Type>,
    pub wrapper: Wrapper,
    /// Whether the result is an `Option` because its only output may be absent.
    pub is_absent_by_row: bool,
}

impl Source {
    /// Where a row or a heading stands in the code, as far as that is known.
    pub fn site(&self, row: Option<usize>, column: Option<usize>) -> Option<Site> {
        match &self.written {
            Written::File(span) => Some(Site::new(*span, *span)),
            Written::Grid { header, rows, .. } => {
                let cells = row.map_or(header, |row| &rows[row]);
                row.or(column).map(|_| {
                    Site::over(
                        &column.map_or_else(|| cells.concat(), |column| cells[column].clone()),
                    )
                })
            }
        }
    }

    fn error(&self, fault: &Fault, function: &Function) -> syn::Error {
        let site = self
            .site(fault.row, fault.column)
            .unwrap_or(Site::of(&function.name));
        match self.written {
            Written::File(_) => with_help(site, &self.draft.locate(fault).to_string()),
            Written::Grid { .. } => with_help(site, &fault.cause),
        }
    }

    /// The positions of the outputs among the draft's columns.
    pub fn output_columns(&self) -> Vec<usize> {
        (0..self.draft.columns.len())
            .filter(|&at| self.draft.columns[at].heading.is_output)
            .collect()
    }

    /// Whether the only output is itself optional: `-` in a file, and `Some(…)` in a grid.
    fn has_optional_output(&self) -> bool {
        let [only] = self.output_columns()[..] else {
            return false;
        };
        self.draft
            .rows
            .iter()
            .any(|row| match (&row.cells[only].syntax, &self.written) {
                (Syntax::Compare(_, word), Written::Grid { .. }) => word.text.starts_with("Some("),
                (syntax, _) => *syntax == Syntax::Any,
            })
    }
}

fn argument_for<'f>(
    function: &'f Function,
    name: &str,
    label: Option<&str>,
) -> Option<&'f Argument> {
    // A name such as `applicant.age` or `e-mail` is no identifier.
    let key = Declared::key;
    let named = |name: &str| {
        function
            .arguments
            .iter()
            .find(|argument| key(&argument.name.unraw().to_string()) == key(name))
    };
    let exact = function
        .arguments
        .iter()
        .find(|argument| argument.name.unraw() == name);
    exact.or_else(|| named(name)).or_else(|| named(label?))
}

impl<'f> Bound<'f> {
    pub fn new(function: &'f Function, mut source: Source) -> Result<Self> {
        if let Some(optional) = function
            .arguments
            .iter()
            .find(|argument| argument.is_optional)
        {
            let help = "use an integer type, `bool`, an enum, `&str`, `Decimal` or `Date`; an `Option` is for a file's column that tests `is empty`";
            return Err(Site::of(&optional.ty).error("a column cannot have this type", help));
        }
        let policy = match (function.policy, source.draft.policy) {
            (Some((own, site)), Some(other)) if own != other => {
                return Err(site.error(
                    format!("the file's hit policy is `{other}`"),
                    "remove this attribute, or change the file",
                ));
            }
            (own, other) => own.map(|(policy, _)| policy).or(other).unwrap_or_default(),
        };
        let is_absent_by_row = source.has_optional_output();
        let (wrapper, result) = match (
            inside(&function.returned, "Option"),
            inside(&function.returned, "Vec"),
        ) {
            (Some(result), _) if !is_absent_by_row && !policy.lists() => (Wrapper::Option, result),
            (_, Some(result)) if policy.lists() => (Wrapper::Vec, result),
            _ => (Wrapper::None, &function.returned),
        };
        let outputs = match (result, source.output_columns().len()) {
            (Type::Tuple(tuple), count) if tuple.elems.len() == count && count > 1 => {
                tuple.elems.iter().collect()
            }
            (Type::Tuple(_), 1) | (_, 0) if matches!(source.written, Written::Grid { .. }) => {
                vec![result]
            }
            (Type::Path(_) | Type::Reference(_) | Type::Array(_), 1) => vec![result],
            (_, count) => {
                let problem = format!(
                    "the table has {count} output{}",
                    if count == 1 { "" } else { "s" }
                );
                return Err(Site::of(result).error(
                    problem,
                    "return a type for each `out` column, as a tuple if there are several",
                ));
            }
        };
        source.draft.policy = Some(policy);
        declare_types(function, &outputs, &mut source)?;
        let table = build(&source.draft).map_err(|fault| source.error(&fault, function))?;
        let argument = |column: &Column| {
            let own = source
                .draft
                .columns
                .iter()
                .find(|own| !own.heading.is_output && own.heading.name == column.name())?;
            argument_for(function, column.name(), own.label.as_deref())
        };
        let arguments: Vec<_> = table.space.columns.iter().filter_map(argument).collect();
        if let Some(unused) = function
            .arguments
            .iter()
            .find(|own| !arguments.iter().any(|used| used.name == own.name))
        {
            let names = Vec::from_iter(
                table
                    .space
                    .columns
                    .iter()
                    .map(|column| format!("`{}`", column.name())),
            )
            .join(", ");
            return Err(Site::of(&unused.name).error(
                format!("the table has no input `{}`", unused.name),
                format!("its inputs are {names}"),
            ));
        }
        if let Some((argument, column)) = arguments
            .iter()
            .zip(&table.space.columns)
            .find(|(argument, column)| argument.holds.kind() != column.kind())
        {
            return Err(Site::of(&argument.ty).error(
                format!("the cells of `{}` do not fit this type", column.name()),
                "change the type, or the cells",
            ));
        }
        Ok(Self {
            function,
            table,
            source,
            arguments,
            result,
            outputs,
            wrapper,
            is_absent_by_row,
        })
    }

    pub fn allows_gaps(&self) -> bool {
        self.function.is_partial || self.table.allows_gaps
    }

    /// Whether an input's heading refuses values of its type. Of an enum that cannot be seen, so it
    /// is taken to list every variant, unless the function has an `Option` to refuse others with.
    pub fn is_narrowed(&self, input: usize) -> bool {
        let may_refuse = self.allows_gaps() || self.wrapper == Wrapper::Option;
        is_narrowed(
            &self.table.space.columns[input],
            self.arguments[input].holds,
            may_refuse,
        )
    }

    /// Whether some arguments have no result.
    pub fn is_optional(&self) -> bool {
        let has_gaps = self.allows_gaps() && self.table.defaults.is_none();
        has_gaps || (0..self.arguments.len()).any(|input| self.is_narrowed(input))
    }

    /// The path of the variant that some text names.
    pub fn variant(&self, ty: &Type, name: &str) -> Result<TokenStream> {
        match &self.source.written {
            Written::Grid { names, .. } => path_of_variant(
                ty,
                name,
                names.iter().find(|own| own.unraw() == name).cloned(),
            ),
            Written::File(span) => variant_in_file(ty, name, *span),
        }
    }
}

fn path_of_variant(ty: &Type, name: &str, ident: Option<Ident>) -> Result<TokenStream> {
    let ty = referent(ty);
    let refusal = || {
        Site::of(ty).error(
            format!("`{name}` in the table cannot be the name of a variant"),
            "use `&str`, or the type of the cells",
        )
    };
    ident.map(|ident| quote!(#ty::#ident)).ok_or_else(refusal)
}

/// The path of the variant that a cell of a file names.
pub fn variant_in_file(ty: &Type, name: &str, span: Span) -> Result<TokenStream> {
    let ident = syn::parse_str::<Ident>(&camel_case(name)).ok();
    path_of_variant(
        ty,
        name,
        ident.map(|ident| Ident::new(&ident.to_string(), span)),
    )
}

/// As [`Bound::is_narrowed`], for a function that `may_refuse` variants or not.
pub fn is_narrowed(column: &Column, holds: Holds, may_refuse: bool) -> bool {
    let (domain, step, is_declared) = column.domain();
    match holds {
        Holds::Other => is_declared && may_refuse,
        Holds::Integer(Some((least, most))) => {
            step != ONE || *domain != Points::between(least * ONE, (most + 1) * ONE)
        }
        Holds::Bool => *domain != Points::between(0, 2 * ONE),
        Holds::Str => {
            domain.ranges().next().is_none_or(|first| first.start > 0)
                || is_declared
                || domain.ranges().count() > 1
        }
        Holds::Decimal => is_declared || step != 1,
        _ => is_declared || step != ONE,
    }
}

/// `home`, `next day` and `NEXT_DAY` stand for `Home` and `NextDay`. `EU` and `NextDay` stay.
fn camel_case(name: &str) -> String {
    let words: Vec<_> = name
        .split([' ', '_', '-'])
        .filter(|word| !word.is_empty())
        .collect();
    let is_shouted =
        !name.contains(char::is_lowercase) && (words.len() > 1 || name.len() > MAX_ABBREVIATION);
    let capitalised = |word: &&str| {
        let (first, rest) = word.split_at(word.chars().next().map_or(0, char::len_utf8));
        first.to_uppercase()
            + &if is_shouted {
                rest.to_lowercase()
            } else {
                rest.into()
            }
    };
    words.iter().map(capitalised).collect()
}

/// Tells each column of the draft what its Rust type holds.
fn declare_types(function: &Function, outputs: &[&Type], source: &mut Source) -> Result<()> {
    let (is_grid, mut outputs) = (
        matches!(source.written, Written::Grid { .. }),
        outputs.iter(),
    );
    let policy = source.draft.policy.unwrap_or_default();
    for at in 0..source.draft.columns.len() {
        let column = &mut source.draft.columns[at];
        let holds = match column.heading.is_output {
            true => outputs
                .next()
                .map(|ty| Holds::of(inside(ty, "Option").filter(|_| !is_grid).unwrap_or(ty))),
            false => argument_for(function, &column.heading.name, column.label.as_deref())
                .map(|argument| argument.holds),
        };
        let Some(holds) = holds else {
            let cause = format!(
                "the function has no argument `{}`; add one, or write `out` before an output",
                column.heading.name
            );
            return Err(source.error(&Fault::at(None, at, cause), function));
        };
        column.heading.kind = match (holds, column.heading.is_output) {
            (_, true) if policy == HitPolicy::Count => continue,
            (Holds::Other, true) if !policy.picks_one() && !policy.lists() => Some(Kind::Integer),
            // It may be an enum, or another name for a number.
            (Holds::Other, true) if !is_grid => column.heading.kind,
            _ => Some(holds.kind()),
        };
        (column.limits, column.is_open) = (holds.limits(), true);
    }
    Ok(())
}
