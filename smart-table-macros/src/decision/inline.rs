//! The draft of a table that is written as a grid. Its cells are those of `smart_table!`.

use std::ops::Bound;

use proc_macro2::{Ident, TokenStream, TokenTree};
use smart_table_rules::Relation;
use smart_table_sheets::decision::{Dialect, Draft, DraftCell, DraftColumn, DraftRow};
use smart_table_sheets::notation::{Form, Heading, Syntax, Word};
use smart_table_sheets::sheet::Source as File;
use syn::ext::IdentExt;
use syn::{BinOp, Expr, Lit, RangeLimits, Result};

use super::bound::{Source, Written};
use super::signature::{Function, Holds, integer_limits};
use crate::ast::Test;
use crate::constant;
use crate::diagnostic::{Errors, Site};
use crate::parse::{entry, grid};
use crate::tokens::{bare, is_punct, is_word, split_commas, stream, text};

/// Turns expressions into words, and remembers where each name stands.
struct Reader<'f> {
    function: &'f Function,
    names: Vec<Ident>,
}

pub fn read(function: &Function, tokens: &[TokenTree]) -> Result<Source> {
    let (mut errors, mut rows) = (Errors::default(), Vec::new());
    let header = grid::read(
        tokens,
        &mut errors,
        |heading| Ok(heading.to_vec()),
        |cells, _| rows.push(cells.to_vec()),
    )?;
    let mut reader = Reader {
        function,
        names: Vec::new(),
    };
    let headings = header
        .iter()
        .map(|heading| reader.heading(heading))
        .collect::<Result<Vec<_>>>()?;
    let mut draft_rows = Vec::new();
    for (number, cells) in (1..).zip(&rows) {
        let cells = cells
            .iter()
            .zip(&headings)
            .filter_map(|(tokens, (heading, _))| {
                let syntax = errors.keep(reader.cell(tokens, heading))?;
                Some(DraftCell {
                    text: String::new(),
                    syntax,
                    is_plain: true,
                })
            });
        draft_rows.push(DraftRow {
            line: number,
            sheet_row: number,
            grid_columns: None,
            cells: cells.collect(),
        });
    }
    errors.finish()?;
    let (headings, defaults): (Vec<_>, _) = headings.into_iter().unzip();
    let draft = Draft {
        name: function.name.to_string(),
        source: File::default(),
        dialect: Dialect::Rust,
        policy: None,
        allows_gaps: false,
        columns: headings
            .into_iter()
            .zip(0..)
            .map(|(heading, at)| DraftColumn::plain(heading, at))
            .collect(),
        header: 0,
        rows: draft_rows,
        notes: Vec::new(),
    };
    let rows = rows
        .iter()
        .map(|cells| cells.iter().map(|cell| cell.to_vec()).collect())
        .collect();
    Ok(Source {
        draft,
        written: Written::Grid {
            header,
            rows,
            defaults,
            names: reader.names,
        },
    })
}

impl Reader<'_> {
    /// `out name: values step 5 default 0`, and the tokens of that default.
    fn heading(&mut self, tokens: &[TokenTree]) -> Result<(Heading, TokenStream)> {
        let is_output = matches!(tokens, [out, TokenTree::Ident(_), ..] if is_word(out, "out"));
        let malformed = || {
            Site::over(tokens).error(
                "this is no heading",
                "write an argument's name, or `out` and a name, and any values after a colon",
            )
        };
        let Some((TokenTree::Ident(name), mut rest)) =
            tokens[usize::from(is_output)..].split_first()
        else {
            return Err(malformed());
        };
        let mut after = |keyword: &str| {
            let at = rest.iter().position(|token| is_word(token, keyword))?;
            let value = stream(&rest[at + 1..]);
            rest = &rest[..at];
            Some(value)
        };
        let (default, step) = (after("default"), after("step"));
        let mut heading = Heading {
            name: name.unraw().to_string(),
            is_output,
            ..Heading::default()
        };
        let mut word = |tokens: &TokenStream| self.word(&syn::parse2(tokens.clone())?, None);
        (heading.default, heading.step) = (
            default.as_ref().map(&mut word).transpose()?,
            step.as_ref().map(&mut word).transpose()?,
        );
        match rest {
            _ if default.is_some() && !is_output => return Err(malformed()),
            [] => {}
            [colon] if is_punct(colon, ':') => {}
            [colon, values @ ..] if is_punct(colon, ':') => {
                let holds = self.holds(&heading);
                let values = split_commas(values)
                    .into_iter()
                    .map(|value| self.set(&syn::parse2(stream(value))?, holds));
                heading.values = Some(Syntax::AnyOf(values.collect::<Result<_>>()?));
            }
            _ => return Err(malformed()),
        }
        Ok((heading, default.unwrap_or_default()))
    }

    fn holds(&self, heading: &Heading) -> Option<Holds> {
        let mut arguments = self
            .function
            .arguments
            .iter()
            .filter(|_| !heading.is_output);
        arguments
            .find(|argument| argument.name.unraw() == heading.name)
            .map(|argument| argument.holds)
    }

    fn cell(&mut self, tokens: &[TokenTree], heading: &Heading) -> Result<Syntax> {
        if heading.is_output {
            let help = "write a value, or any expression without `|`";
            let value = syn::parse2(stream(tokens))
                .map_err(|_| Site::over(tokens).error("this is no output", help))?;
            return Ok(Syntax::Compare(Relation::Eq, self.word(&value, None)?));
        }
        let (holds, mut parts) = (self.holds(heading), Vec::new());
        for tokens in split_commas(tokens) {
            parts.extend(match entry::cell(0, tokens)?.map(|entry| entry.test) {
                Some(Test::Compare(relation, value)) => {
                    Some(Syntax::Compare(relation, self.word(&value, holds)?))
                }
                Some(Test::In {
                    negated: false,
                    set,
                }) => Some(self.set(&set, holds)?),
                Some(Test::In { set, .. }) => Some(Syntax::Not(Box::new(self.set(&set, holds)?))),
                Some(Test::Is(_)) | None => None,
            });
        }
        if parts
            .iter()
            .filter(|part| matches!(part, Syntax::Compare(Relation::Eq, _)))
            .count()
            > 1
        {
            return Err(Site::over(tokens).error(
                "here a comma means \"and\"",
                "write alternatives as `in [A, B]`",
            ));
        }
        Ok(Syntax::All(parts))
    }

    fn set(&mut self, set: &Expr, holds: Option<Holds>) -> Result<Syntax> {
        Ok(match bare(set) {
            Expr::Array(list) => Syntax::AnyOf(
                list.elems
                    .iter()
                    .map(|item| self.set(item, holds))
                    .collect::<Result<_>>()?,
            ),
            Expr::Range(range) => {
                let mut end = |end: &Option<Box<Expr>>| {
                    end.as_ref().map(|end| self.word(end, holds)).transpose()
                };
                let last = if matches!(range.limits, RangeLimits::Closed(_)) {
                    Bound::Included
                } else {
                    Bound::Excluded
                };
                Syntax::Range(
                    end(&range.start)?.map_or(Bound::Unbounded, Bound::Included),
                    end(&range.end)?.map_or(Bound::Unbounded, last),
                )
            }
            value => Syntax::Compare(Relation::Eq, self.word(value, holds)?),
        })
    }

    /// `holds` is the type of the column, if it is an input.
    fn word(&mut self, value: &Expr, holds: Option<Holds>) -> Result<Word> {
        let is_argument = |expr: &Expr| matches!(expr, Expr::Path(path) if self.function.arguments.iter().any(|argument| path.path.is_ident(&argument.name)));
        let (value, mut form) = (bare(value), Form::Bare);
        let written = match (value, integer(value)) {
            (_, Some(integer)) => integer.to_string(),
            (
                Expr::Lit(syn::ExprLit {
                    lit: Lit::Str(string),
                    ..
                }),
                _,
            ) => {
                form = Form::Quoted;
                string.value()
            }
            (Expr::Path(path), _)
                if holds == Some(Holds::Other)
                    || path.qself.is_none() && (holds.is_none() || is_argument(value)) =>
            {
                self.names
                    .extend(path.path.segments.last().map(|last| last.ident.clone()));
                self.names
                    .last()
                    .map(|name| name.unraw().to_string())
                    .unwrap_or_default()
            }
            (Expr::Binary(sum), _)
                if is_argument(&sum.left) && matches!(sum.op, BinOp::Add(_) | BinOp::Sub(_)) =>
            {
                let offset = integer(&sum.right)
                    .map_or_else(|| text(&sum.right), |offset| offset.to_string());
                format!(
                    "{} {} {offset}",
                    text(&sum.left),
                    if matches!(sum.op, BinOp::Add(_)) {
                        '+'
                    } else {
                        '-'
                    }
                )
            }
            _ if text(value).starts_with(|c: char| c.is_ascii_digit() || c == '-') => {
                text(value).replace('_', "")
            }
            _ => text(value),
        };
        let help = match holds {
            _ if is_argument(value) => None,
            Some(Holds::Str) if form != Form::Quoted => {
                Some("write a string literal, or the name of another argument")
            }
            Some(Holds::Other) if !matches!(value, Expr::Path(_)) => Some(
                "the argument's type is taken for an enum, so write a variant; for a number, name its integer type itself",
            ),
            _ => None,
        };
        match help {
            Some(help) => {
                Err(Site::of(value)
                    .error(format!("`{}` does not fit this column", text(value)), help))
            }
            None => Ok(Word {
                text: written,
                form,
            }),
        }
    }
}

/// Arithmetic on literals, or a limit such as `u32::MAX`.
fn integer(value: &Expr) -> Option<i128> {
    let limit = || {
        let Expr::Path(path) = value else { return None };
        let qualifier = path.qself.iter().map(|qualifier| text(&qualifier.ty));
        let segments = path
            .path
            .segments
            .iter()
            .map(|segment| segment.ident.to_string());
        let [ty, end] = Vec::from_iter(qualifier.chain(segments)).try_into().ok()?;
        let (least, most) = integer_limits(&ty).filter(|_| !ty.ends_with("size"))?;
        [("MIN", least), ("MAX", most)]
            .into_iter()
            .find(|(name, _)| *name == end)
            .map(|(_, limit)| limit)
    };
    constant::integer(value, &[]).or_else(limit)
}
