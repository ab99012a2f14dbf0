//! Checks a table at compile time.
//!
//! The macro cannot see an enum's variants. An enum's column is *closed* if it has only the variants
//! that the table names, and *open* if it has more. Where a fault needs some columns to be open, a
//! `match` is written that is exhaustive just if they are not, and rustc names the missing variant.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use smart_table_rules::datum::{Datum, ONE};
use smart_table_sheets::decision::{Block, HitPolicy, Report, Scope, check};

use super::bound::{Bound, Written};
use super::signature::{Function, Holds, referent};
use crate::diagnostic::{Errors, Site};

/// The macro is mostly built without optimisation, and then this takes about a minute.
pub const MAX_WORK: u64 = Scope::DEFAULT_WORK / 4;

/// No more gaps are reported, nor overlaps, nor dead rows.
pub const MAX_REPORTED: usize = 5;

/// Up to this many enums, every combination of open and closed is tried.
const MAX_COMBINED: usize = 6;

/// A total is bounded from at most this many overlaps, which keeps the compiler's memory in hand.
const MAX_OVERLAPS: usize = 1_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Claim {
    NoGap,
    NoConflict,
}

struct Prover<'b> {
    bound: &'b Bound<'b>,
    /// The inputs that may be open.
    enums: Vec<usize>,
}

/// Adds the errors, and gives the code for the warnings and for what rustc must confirm.
pub fn prove(bound: &Bound<'_>, errors: &mut Errors) -> TokenStream {
    // An enum of which no variant is named is always open.
    let is_enum = |&input: &usize| {
        bound.arguments[input].holds == Holds::Other
            && !bound.table.space.columns[input].named().is_empty()
    };
    let (declared, enums): (Vec<_>, _) = (0..bound.arguments.len())
        .filter(is_enum)
        .partition(|&input| bound.table.space.columns[input].domain().2);
    let prover = Prover { bound, enums };
    let (all_open, mut code) = (prover.enums.clone(), TokenStream::new());
    let open = check(
        &bound.table,
        &Scope {
            dead_rows: true,
            ..prover.scope(&[Claim::NoGap, Claim::NoConflict], &all_open)
        },
    );
    for claim in [Claim::NoGap, Claim::NoConflict]
        .into_iter()
        .filter(|&claim| !holds(claim, &open))
    {
        let closed = if all_open.is_empty() {
            open.clone()
        } else {
            check(&bound.table, &prover.scope(&[claim], &[]))
        };
        match holds(claim, &closed) {
            true => {
                code.extend(prover.confirmation(claim, &prover.enums, &prover.safe_openings(claim)))
            }
            false => prover.report(claim, &closed, errors),
        }
    }
    for input in declared
        .into_iter()
        .filter(|&input| !bound.is_narrowed(input))
    {
        code.extend(prover.confirmation(Claim::NoGap, &[input], &[Vec::new()]));
    }
    errors.keep(prover.check_sum());
    code.extend(prover.warnings(&open));
    confirming(bound.function, &code)
}

/// Stable Rust lets a macro warn only by using something that it has deprecated.
pub fn warning(function: &Function, site: Site, note: &str) -> TokenStream {
    let span = Span::call_site().located_at(site.span());
    let (declared, used) = (
        Ident::new("dead_row", Span::call_site()),
        Ident::new("dead_row", function.name.span().located_at(span)),
    );
    quote!({ #[deprecated(note = #note)] const fn #declared() {} #used(); })
}

/// An item with the statements that rustc must confirm, and with the warnings.
pub fn confirming(function: &Function, statements: &TokenStream) -> TokenStream {
    let is_lint = |attribute: &&syn::Attribute| {
        attribute.path().is_ident("allow") || attribute.path().is_ident("deny")
    };
    let (conditions, lints) = (
        function.conditions(),
        function.attributes.iter().filter(is_lint),
    );
    quote!(#conditions #(#lints)* const _: () = { #statements };)
}

fn holds(claim: Claim, report: &Report) -> bool {
    report.are_faults_known
        && if claim == Claim::NoGap {
            report.gaps.is_empty()
        } else {
            report.forbidden_count == 0
        }
}

impl Prover<'_> {
    fn scope(&self, claims: &[Claim], open: &[usize]) -> Scope {
        let table = &self.bound.table;
        let mut within: Block = table.space.whole.clone();
        for &input in self.enums.iter().filter(|input| !open.contains(input)) {
            within[input] = within[input].and(&table.space.columns[input].named());
        }
        let wanted = |claim: Claim, matters: bool, most| {
            (matters && claims.contains(&claim)).then(|| (within.clone(), most))
        };
        Scope {
            gaps: wanted(
                Claim::NoGap,
                !self.bound.allows_gaps(),
                if open.is_empty() { MAX_REPORTED } else { 1 },
            ),
            overlaps: wanted(
                Claim::NoConflict,
                matches!(table.policy, HitPolicy::Unique | HitPolicy::Any),
                MAX_REPORTED,
            ),
            dead_rows: false,
            max_work: MAX_WORK,
        }
    }

    /// The largest sets of enums that can be open together while the claim holds.
    fn safe_openings(&self, claim: Claim) -> Vec<Vec<usize>> {
        let is_safe = |open: &[usize]| {
            holds(
                claim,
                &check(&self.bound.table, &self.scope(&[claim], open)),
            )
        };
        let alone: Vec<_> = self
            .enums
            .iter()
            .copied()
            .filter(|&input| self.enums.len() > 1 && is_safe(&[input]))
            .collect();
        if alone.len() > MAX_COMBINED {
            let greedy = alone.iter().fold(Vec::new(), |open, &input| {
                Some([&open[..], &[input]].concat())
                    .filter(|wider| is_safe(wider))
                    .unwrap_or(open)
            });
            return alone
                .iter()
                .map(|&input| vec![input])
                .chain([greedy])
                .collect();
        }
        let mut safe = Vec::<Vec<usize>>::new();
        for chosen in (0..1_usize << alone.len()).rev() {
            let open: Vec<_> = (0..alone.len())
                .filter(|at| chosen >> at & 1 == 1)
                .map(|at| alone[at])
                .collect();
            let is_known = safe
                .iter()
                .any(|wider| open.iter().all(|input| wider.contains(input)));
            safe.extend((!is_known && (open.len() <= 1 || is_safe(&open))).then_some(open));
        }
        safe
    }

    /// rustc's message shows the pattern that is missing, so the struct's name says what is wrong.
    fn confirmation(&self, claim: Claim, inputs: &[usize], openings: &[Vec<usize>]) -> TokenStream {
        let (bound, span) = (self.bound, self.bound.function.name.span());
        let name = Ident::new(
            if claim == Claim::NoGap {
                "NoRowCovers"
            } else {
                "TwoRowsMatch"
            },
            span,
        );
        let fields: Vec<_> = inputs
            .iter()
            .map(|&input| &bound.arguments[input].name)
            .collect();
        let types = inputs
            .iter()
            .map(|&input| referent(&bound.arguments[input].ty));
        let named = |input: usize| {
            let column = &bound.table.space.columns[input];
            let names = (0..)
                .zip(&column.symbols().names)
                .filter(|&(at, _)| column.domain().0.contains(at * ONE));
            Vec::from_iter(
                names.filter_map(|(_, name)| bound.variant(&bound.arguments[input].ty, name).ok()),
            )
        };
        let arms = openings.iter().filter_map(|open| {
            let patterns =
                inputs
                    .iter()
                    .map(|&input| match (open.contains(&input), named(input)) {
                        (true, _) => Some(quote!(_)),
                        (false, variants) => (!variants.is_empty()).then(|| quote!(#(#variants)|*)),
                    });
            let patterns = patterns.collect::<Option<Vec<_>>>()?;
            Some(quote!(#name { #(#fields: #patterns),* } => {}))
        });
        let case = Ident::new("case", Span::mixed_site().located_at(span));
        quote_spanned! {Span::mixed_site().located_at(span)=>
            #[allow(dead_code, unreachable_patterns)]
            const _: () = {
                struct #name { #(#fields: #types),* }
                fn confirm(#case: #name) {
                    match #case { #(#arms)* }
                }
            };
        }
    }

    /// The file's name before a message, and how the message names rows.
    fn naming(&self) -> (String, impl Fn(&[usize]) -> String) {
        let table = &self.bound.table;
        let is_file = matches!(self.bound.source.written, Written::File(_));
        let prefix = if is_file {
            format!("{}: ", table.source)
        } else {
            String::new()
        };
        (prefix, move |rows: &[usize]| match is_file {
            true => format!(
                "the row{} on {}",
                if rows.len() == 1 { "" } else { "s" },
                table.name_rows(rows, true)
            ),
            false => table.name_rows(rows, false),
        })
    }

    fn site(&self, row: Option<usize>) -> Site {
        self.bound
            .source
            .site(row.map(|row| row - 1), None)
            .unwrap_or(Site::of(&self.bound.function.name))
    }

    fn report(&self, claim: Claim, report: &Report, errors: &mut Errors) {
        let (prefix, name_rows) = self.naming();
        for (at, gap) in report
            .gaps
            .iter()
            .enumerate()
            .filter(|_| claim == Claim::NoGap)
        {
            let more = if report.has_more_gaps && at + 1 == report.gaps.len() {
                "\nnote: there are more gaps; `smart-table check` lists those of a file"
            } else {
                ""
            };
            errors.push(self.site(None).error(
                format!("{prefix}no row covers {gap}{more}"),
                "add a row, or allow gaps with `#[partial]`",
            ));
        }
        for overlap in report
            .overlaps
            .iter()
            .filter(|overlap| claim == Claim::NoConflict && overlap.is_forbidden)
        {
            let problem = format!(
                "{prefix}{} both match {}",
                name_rows(&overlap.rows),
                overlap.region.example_text()
            );
            let help = format!(
                "they overlap in {}; narrow one, or let the first decide with `#[hit(first)]`",
                overlap.region
            );
            errors.push(self.site(Some(overlap.rows[1])).error(problem, help));
        }
        if !report.are_faults_known && report.gaps.is_empty() && report.forbidden_count == 0 {
            let help = "split the table, end it with a row of stars under `#[hit(first)]`, or mark it `#[partial]`";
            errors.push(self.site(None).error(
                format!("{prefix}the check ran out of its budget, so the table is not proved"),
                help,
            ));
        }
    }

    /// A row and all that overlap it bound what can match together.
    fn check_sum(&self) -> syn::Result<()> {
        let table = &self.bound.table;
        let Some((least, most)) = Holds::of(self.bound.outputs[0]).limits() else {
            return Ok(());
        };
        let value = |row: usize| match table.policy {
            HitPolicy::Count => 1,
            HitPolicy::Sum => table.rules[row].outputs[0]
                .as_ref()
                .and_then(Datum::as_number)
                .map_or(0, |number| number.units() / ONE),
            _ => 0,
        };
        let add = |(low, high): (i128, i128), row: usize| {
            (low + value(row).min(0), high + value(row).max(0))
        };
        let fits = |&(low, high): &(i128, i128)| least <= low && high <= most;
        if fits(&(0..table.rules.len()).fold((0, 0), add)) {
            return Ok(());
        }
        let scope = Scope {
            gaps: None,
            overlaps: Some((table.space.whole.clone(), MAX_OVERLAPS)),
            dead_rows: false,
            max_work: MAX_WORK,
        };
        let (report, mut totals) = (
            check(table, &scope),
            Vec::from_iter((0..table.rules.len()).map(|row| add((0, 0), row))),
        );
        for [earlier, later] in report
            .overlaps
            .iter()
            .map(|overlap| overlap.rows.map(|row| row - 1))
        {
            totals[later] = add(totals[later], earlier);
        }
        match report.is_finished
            && report.overlaps.len() == report.overlap_count
            && totals.iter().all(fits)
        {
            true => Ok(()),
            false => Err(Site::of(self.bound.outputs[0]).error(
                "the rows that match together may add up to more than this type holds",
                "return a wider type",
            )),
        }
    }

    fn warnings(&self, report: &Report) -> TokenStream {
        let (prefix, name_rows) = self.naming();
        let dead = report.dead.iter().take(MAX_REPORTED).map(|dead| {
            let reason = match &dead.hidden_by[..] {
                [] => "it matches no case".into(),
                rows => format!("every case of it goes to {}", name_rows(rows)),
            };
            (
                Some(dead.row),
                format!(
                    "{prefix}{} can never fire: {reason}",
                    name_rows(&[dead.row])
                ),
            )
        });
        let more = (report.dead.len() > MAX_REPORTED).then(|| {
            format!(
                "{prefix}{} more rows can never fire",
                report.dead.len() - MAX_REPORTED
            )
        });
        let unfinished = (report.are_faults_known && !report.is_finished).then(|| {
            format!("{prefix}the search for rows that can never fire ran out of its budget")
        });
        let warning = |(row, note): (Option<usize>, String)| {
            warning(self.bound.function, self.site(row), &note)
        };
        dead.chain(more.into_iter().chain(unfinished).map(|note| (None, note)))
            .map(warning)
            .collect()
    }
}
