//! The grid form.

use super::entry;
use super::heading::heading;
use crate::ast::{Item, Table};
use crate::diagnostic::{Errors, Site};
use crate::tokens::{bare, is_punct, split_commas, text};
use proc_macro2::{Span, TokenTree};
use syn::{Expr, Result};

/// What stands between two pipes. An empty one ends a row, or is a mistake.
struct Cell<'a> {
    before: Span,
    tokens: &'a [TokenTree],
    after: Span,
}

impl Cell<'_> {
    fn is_empty(&self) -> bool {
        self.tokens.is_empty()
    }

    fn is_line_break(&self) -> bool {
        self.is_empty() && self.before.unwrap().line() != self.after.unwrap().line()
    }
}

pub fn table(tokens: &[TokenTree], errors: &mut Errors) -> Result<Table> {
    let mut body = Vec::new();
    let header = read(tokens, errors, single_variable, |cells, errors| {
        body.push(row(cells, errors))
    })?;
    Ok(Table { header, body })
}

/// Gives the headings, and passes on the cells of each row that has the right number of them. The
/// tokens start with a pipe.
pub fn read<'t, H>(
    tokens: &'t [TokenTree],
    errors: &mut Errors,
    heading: fn(&[TokenTree]) -> Result<H>,
    mut add_row: impl FnMut(&[&'t [TokenTree]], &mut Errors),
) -> Result<Vec<H>> {
    let cells = cells(tokens)?;
    let rows = rows(&cells);
    let (headings, rows) = rows
        .split_first()
        .expect("splitting gives at least one part");
    if headings.is_empty() || headings.iter().any(Cell::is_empty) {
        let empty = headings.iter().find(|cell| cell.is_empty());
        let site = empty.map_or(Site::over(&tokens[..1]), |cell| {
            Site::new(cell.before, cell.after)
        });
        return Err(site.error(
            "this column has no name",
            "write a variable here, or remove a `|`",
        ));
    }
    let header = headings.iter().map(|cell| heading(cell.tokens));
    let header = header.collect::<Result<Vec<_>>>()?;
    for (number, cells) in rows.iter().enumerate() {
        if !is_separator(cells, number == 0)
            && errors.keep(check_width(cells, header.len())).is_some()
        {
            add_row(
                &Vec::from_iter(cells.iter().map(|cell| cell.tokens)),
                errors,
            );
        }
    }
    Ok(header)
}

fn cells(tokens: &[TokenTree]) -> Result<Vec<Cell<'_>>> {
    let pipes: Vec<_> = (0..tokens.len())
        .filter(|&at| is_punct(&tokens[at], '|'))
        .collect();
    let unclosed = &tokens[pipes[pipes.len() - 1] + 1..];
    if !unclosed.is_empty() {
        return Err(Site::over(unclosed).error("this row is not closed", "end it with `|`"));
    }
    let cell = |pair: &[usize]| Cell {
        before: tokens[pair[0]].span(),
        tokens: &tokens[pair[0] + 1..pair[1]],
        after: tokens[pair[1]].span(),
    };
    Ok(pipes.windows(2).map(cell).collect())
}

/// Two adjacent pipes end a row, so an empty cell looks like the end of one. Where that reading
/// gives rows of unequal width, the line breaks tell which was meant, for the message's sake.
fn rows<'a, 't>(cells: &'a [Cell<'t>]) -> Vec<&'a [Cell<'t>]> {
    let lines: Vec<_> = cells.split(Cell::is_line_break).collect();
    let strict: Vec<_> = cells.split(Cell::is_empty).collect();
    let width = if lines.len() > 1 {
        lines[0].len()
    } else {
        strict[0].len()
    };
    let fit = |rows: &[&[Cell]], width| {
        rows.iter()
            .all(|row| row.len() == width || is_separator(row, false))
    };
    if fit(&strict, strict[0].len()) {
        return strict;
    }
    let mut rows = Vec::new();
    for mut line in lines {
        // A line may hold several rows.
        while line.len() > 2 * width && line[width].is_empty() {
            rows.push(&line[..width]);
            line = &line[width + 1..];
        }
        if line.len() > width + 1 && line[width].is_empty() {
            rows.extend([&line[..width], &line[width + 1..]]);
        } else {
            rows.push(line);
        }
    }
    rows
}

/// Further down than under the header, a lone `-` is more likely meant as a star.
fn is_separator(cells: &[Cell], under_header: bool) -> bool {
    let is_rule = |cell: &Cell| {
        let dashes = cell
            .tokens
            .iter()
            .filter(|token| is_punct(token, '-'))
            .count();
        let drawn = |token| "-:+".chars().any(|sign| is_punct(token, sign));
        dashes > usize::from(!under_header) && cell.tokens.iter().all(drawn)
    };
    !cells.is_empty() && cells.iter().all(is_rule)
}

pub fn single_variable(tokens: &[TokenTree]) -> Result<Expr> {
    let variable = heading(tokens)?;
    match bare(&variable) {
        Expr::Index(vector) if matches!(bare(&vector.index), Expr::Range(_)) => {
            Err(Site::over(tokens).error(
                "a column of a grid is one variable",
                format!("use the tuple form for vectors: `vars: {};`", text(vector)),
            ))
        }
        _ => Ok(variable),
    }
}

fn check_width(cells: &[Cell], width: usize) -> Result<()> {
    if let Some(empty) = cells
        .iter()
        .find(|cell| cell.is_empty())
        .filter(|_| cells.len() == width)
    {
        let site = Site::new(empty.before, empty.after);
        return Err(site.error("this cell is empty", "write `*` for any value"));
    }
    if cells.len() == width {
        return Ok(());
    }
    let site = match cells {
        [] => Site::over(&[]),
        [first, ..] => Site::new(first.before, cells[cells.len() - 1].after),
    };
    let count = |n: usize, noun: &str| format!("{n} {noun}{}", if n == 1 { "" } else { "s" });
    let (found, wanted) = (count(cells.len(), "cell"), count(width, "column"));
    let help = if cells.len() < width {
        "give each column a cell, with `*` for any value"
    } else {
        "give each column one cell, start and end each row with `|`, and write alternatives as `in [1, 4]`"
    };
    Err(site.error(
        format!("this row has {found}, but the header has {wanted}"),
        help,
    ))
}

pub fn row(cells: &[&[TokenTree]], errors: &mut Errors) -> Item {
    let mut entries = Vec::new();
    for (column, cell) in cells.iter().enumerate() {
        let parts = split_commas(cell);
        if parts.is_empty() {
            errors.push(Site::over(cell).error("this cell is empty", "write `*` for any value"));
        }
        for tokens in parts {
            let entry = errors.keep(entry::cell(column, tokens)).flatten();
            entries.extend(entry.map(|entry| Item::Entry(Box::new(entry))));
        }
    }
    Item::Row(entries)
}
