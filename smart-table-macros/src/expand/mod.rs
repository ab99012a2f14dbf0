//! `ir` to Rust.
//!
//! rustc's time grows faster than the size of a function, so the code holds only what must be
//! code: the user's expressions, `for` and `if`. The rows are constants (`data`), and their trees
//! are one type (`types`).

mod data;
mod types;

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use crate::diagnostic::Site;
use crate::forest;
use crate::groups::in_groups;
use crate::handles::{self, Truth};
use crate::ir::{Check, Entry, Evaluation, Heading, Role, Statement, Table};
use crate::tokens::local;

/// A long table is written as constants of this many rows, since rustc is slow on one huge
/// constant.
const ROWS_PER_CONSTANT: usize = 256;

pub fn table(core: &TokenTree, table: &Table) -> TokenStream {
    with_writer(core, table, |writer, columns| {
        types::finish(core, writer, forest::infer(table), columns)
    })
}

/// A block that writes the rows. `finish` gives its value, from the writer and the columns.
fn with_writer(
    core: &TokenTree,
    table: &Table,
    finish: impl FnOnce(&Ident, &[Ident]) -> TokenStream,
) -> TokenStream {
    let expander = Expander {
        core,
        writer: local("__writer"),
    };
    let header: Vec<_> = table
        .header
        .iter()
        .enumerate()
        .map(|(at, h)| expander.heading(at, h))
        .collect();
    let body = expander.block(&table.body);
    let writer = expander.writer;
    let columns = Vec::from_iter((0..header.len()).map(|at| column(at, Span::mixed_site())));
    let finish = finish(&writer, &columns);
    let slots = table.slots.len();
    quote_spanned! {Span::mixed_site()=> {
        let mut #writer = #core::__private::Header::new(::core::file!(), ::core::line!());
        #(#header)*
        let mut #writer = #writer.into_writer(#slots);
        #body
        #finish
    }}
}

/// The rows are only read as conditions, so they need no trees.
pub fn cost_table(core: &TokenTree, table: &Table, costs: &[TokenStream]) -> TokenStream {
    let rows = with_writer(core, table, |writer, _| quote!(#writer.finish()));
    let costs = costs.iter().map(|cost| {
        let span = Site::of(cost).span();
        quote_spanned!(span=> #core::__private::cost_cell(#core::expr!(#cost)))
    });
    quote!(#core::__private::first_cost(#rows, ::std::vec![#(#costs),*]))
}

struct Expander<'a> {
    core: &'a TokenTree,
    writer: Ident,
}

/// Statements without control flow between them: the code goes first, then the data.
#[derive(Default)]
struct Run<'a> {
    code: Vec<TokenStream>,
    rows: Vec<&'a [Entry]>,
    entries: Vec<&'a Entry>,
}

impl Expander<'_> {
    fn heading(&self, at: usize, heading: &Heading) -> TokenStream {
        let Heading {
            base,
            ranges,
            name,
            family,
        } = heading;
        let (writer, column, site) = (&self.writer, column(at, Span::mixed_site()), Site::of(base));
        let call = if ranges.is_empty() {
            let variable = site.borrow(base);
            quote_spanned!(site.span()=> variable(#name, #variable))
        } else {
            let method = Ident::new(
                if ranges.len() == 1 {
                    "vector"
                } else {
                    "matrix"
                },
                site.span(),
            );
            let slice = site.borrow(&quote_spanned!(site.span()=> (#base)[..]));
            quote!(#method(#name, #family, #slice, #(#ranges),*))
        };
        quote_spanned!(Span::mixed_site()=> let #column = #writer.#call;)
    }

    fn block(&self, block: &[Statement]) -> TokenStream {
        let (writer, span) = (self.writer.clone(), Span::mixed_site());
        let mut output = TokenStream::new();
        let mut run = Run::default();
        for statement in block {
            let control = match statement {
                Statement::Evaluate(evaluation) => {
                    run.code.push(self.evaluation(evaluation));
                    continue;
                }
                Statement::Check(check, site) => {
                    run.code.push(self.check(*check, *site));
                    continue;
                }
                Statement::Entry(entry) => {
                    run.entries.push(entry);
                    continue;
                }
                Statement::Row(entries) => {
                    run.rows.push(entries);
                    continue;
                }
                Statement::OpenRow(body) => {
                    let body = self.block(body);
                    quote_spanned!(span=> #body #writer.end_row();)
                }
                Statement::For(head, body) => {
                    let values = handles::in_loop_values(self.core, &head.values);
                    let (pattern, body) = (&head.pattern, self.block(body));
                    quote_spanned!(span=> for #pattern in #values { #body })
                }
                Statement::If(test, then, otherwise) => {
                    let test = handles::in_expression(self.core, test, Truth::Test);
                    let (then, otherwise) = (self.block(then), self.block(otherwise));
                    quote_spanned!(span=> if #test { #then } else { #otherwise })
                }
            };
            self.flush(std::mem::take(&mut run), &mut output);
            output.extend(control);
        }
        self.flush(run, &mut output);
        output
    }

    fn flush(&self, run: Run, output: &mut TokenStream) {
        let (writer, span) = (&self.writer, Span::mixed_site());
        output.extend(in_groups(self.core, &run.code, None));
        for rows in run.rows.chunks(ROWS_PER_CONSTANT) {
            let rows = data::rows(self.core, rows);
            output.extend(quote_spanned!(span=> #writer.rows(#rows);));
        }
        if !run.entries.is_empty() {
            let entries = data::entries(self.core, &run.entries);
            output.extend(quote_spanned!(span=> #writer.entries(#entries);));
        }
    }

    fn evaluation(&self, Evaluation { slot, role, expr }: &Evaluation) -> TokenStream {
        let site = Site::of(expr);
        let value = site.borrow(&handles::in_expression(self.core, expr, Truth::Test));
        let (writer, span) = (&self.writer, Span::mixed_site());
        let (method, family) = match *role {
            Role::Constant(family) => ("constant", family),
            Role::Summand(family) => ("summand", family),
            Role::Namesake(family) => ("namesake", family),
            Role::Set(family) => ("set", family),
            Role::Integer => {
                let method = Ident::new("integer", site.span());
                return quote_spanned!(span=> #writer.#method(#slot, #value););
            }
        };
        let (method, column) = (Ident::new(method, site.span()), column(family, span));
        quote_spanned!(span=> #writer.#method(#slot, #column, #value);)
    }

    fn check(&self, check: Check, site: Site) -> TokenStream {
        let (method, families) = match check {
            Check::Integers(family) => ("integers", vec![family]),
            Check::Booleans(family) => ("booleans", vec![family]),
            Check::Link(subject, other) => ("link", vec![subject, other]),
            Check::ShiftedLink(subject, other) => ("shifted_link", vec![subject, other]),
        };
        let (writer, method) = (&self.writer, Ident::new(method, site.span()));
        let columns = families
            .iter()
            .map(|&family| site.borrow(&column(family, site.span())));
        quote_spanned!(Span::mixed_site()=> #writer.#method(#(#columns),*);)
    }
}

/// The local that carries the value type of a heading.
fn column(heading: usize, span: Span) -> Ident {
    Ident::new(&format!("__column{heading}"), span)
}
