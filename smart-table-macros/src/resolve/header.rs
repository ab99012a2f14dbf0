//! The header, and which of its columns an expression names.

use std::collections::HashMap;

use syn::{Expr, Result};

use crate::diagnostic::Site;
use crate::ir::Heading;
use crate::tokens::{bare, names, text};

pub struct Header {
    pub headings: Vec<Heading>,
    /// The families with a given spelling and number of dimensions. There are several only where
    /// `macro_rules!` hygiene tells equal spellings apart.
    families: HashMap<(String, usize), Vec<Family>>,
}

/// A family's first heading, and the names in its expression.
type Family = (usize, Vec<String>);

impl Header {
    pub fn new(variables: &[Expr]) -> Result<Self> {
        let mut header = Header {
            headings: Vec::new(),
            families: HashMap::new(),
        };
        for variable in variables {
            header.add(variable)?;
        }
        Ok(header)
    }

    fn add(&mut self, variable: &Expr) -> Result<()> {
        let (mut base, mut ranges) = (bare(variable), Vec::new());
        while let Expr::Index(index) = base
            && let range @ Expr::Range(_) = bare(&index.index)
        {
            ranges.insert(0, range.clone());
            base = bare(&index.expr);
        }
        let site = Site::of(variable);
        let is_slice = |expr| matches!(bare(expr), Expr::Index(index) if matches!(bare(&index.index), Expr::Range(_)));
        if ranges.len() > 2 || matches!(base, Expr::Index(index) if is_slice(&index.expr)) {
            return Err(site.error(
                format!(
                    "`{}` is not a vector `x[..]`, a row `m[i][..]` or a matrix `m[..][..]`",
                    text(variable)
                ),
                "collect these variables into a `Vec` first",
            ));
        }
        let (name, mentioned) = (text(base), names(base));
        let spelt_alike = self
            .families
            .entry((name.clone(), ranges.len()))
            .or_default();
        let family = match spelt_alike.iter().find(|(_, names)| *names == mentioned) {
            Some(&(family, _)) => family,
            None => {
                spelt_alike.push((self.headings.len(), mentioned));
                self.headings.len()
            }
        };
        let same_ranges =
            |other: &Heading| other.ranges.iter().map(text).eq(ranges.iter().map(text));
        if self.headings[family..]
            .iter()
            .any(|other| other.family == family && same_ranges(other))
        {
            return Err(site.error(
                format!("`{}` is in the header twice", text(variable)),
                "list it once; it can have several entries in a row, as in `>= 2, != 5`",
            ));
        }
        let base = base.clone();
        self.headings.push(Heading {
            base,
            ranges,
            name,
            family,
        });
        Ok(())
    }

    /// The family that `expr` names and its indices, unless one of the `bound` names hides it.
    pub fn find<'a>(&self, expr: &'a Expr, bound: &[String]) -> Option<(usize, Vec<&'a Expr>)> {
        self.look_up(expr, bound, false)
    }

    /// The same by spelling alone. A local of a `macro_rules!` is not its caller's of that name, so
    /// this is for where nothing but a column can stand.
    pub fn find_namesake<'a>(
        &self,
        expr: &'a Expr,
        bound: &[String],
    ) -> Option<(usize, Vec<&'a Expr>)> {
        self.look_up(expr, bound, true)
    }

    fn look_up<'a>(
        &self,
        expr: &'a Expr,
        bound: &[String],
        by_spelling: bool,
    ) -> Option<(usize, Vec<&'a Expr>)> {
        let (mut base, mut indices) = (bare(expr), Vec::new());
        loop {
            if let Some(spelt_alike) = self.families.get(&(text(base), indices.len())) {
                let mentioned = names(base);
                if !mentioned.iter().any(|name| bound.contains(name)) {
                    let exact = spelt_alike.iter().find(|(_, names)| *names == mentioned);
                    let found = exact.or(spelt_alike.first().filter(|_| by_spelling));
                    if let Some(&(family, _)) = found {
                        return Some((family, indices));
                    }
                }
            }
            let Expr::Index(index) = base else {
                return None;
            };
            indices.insert(0, &*index.index);
            base = bare(&index.expr);
        }
    }

    /// The error for an expression that stands where a column must.
    pub fn missing(&self, expr: &Expr, bound: &[String]) -> syn::Error {
        let name = text(expr);
        let help = if self.find(expr, &[]).is_some() && !bound.is_empty() {
            "a loop variable hides the column of that name here; rename one of them".to_owned()
        } else if matches!(bare(expr), Expr::Path(_))
            && names(expr).iter().any(|name| bound.contains(name))
        {
            "loop over indices, as in `for i in 0..x.len() { (x[i] > 0) }`".to_owned()
        } else if let Some(example) = loop_example(bare(expr)) {
            format!(
                "an entry is about one or two variables; write `constraint!({example})`, which has no header"
            )
        } else if self.families.contains_key(&(name.clone(), 1)) {
            format!("name one of its variables, as in `{name}[0]`")
        } else if let Expr::Index(index) = bare(expr) {
            format!("add `{}[..]` to the header", text(&index.expr))
        } else {
            format!("add `{name}` to the header")
        };
        Site::of(expr).error(format!("`{name}` is not a variable of the header"), help)
    }
}

/// How `constraint!` says what a call such as `sum(&x)` or `x.iter().any(..)` is likely to mean.
fn loop_example(call: &Expr) -> Option<&'static str> {
    let name = match call {
        Expr::Call(call) => text(&call.func),
        Expr::MethodCall(call) => call.method.to_string(),
        _ => return None,
    };
    Some(match name.as_str() {
        "sum" | "dot" => "sum(&x) in 2..=5",
        "count" => "count(for &v in &x { v > 0 }) >= 2",
        "any" | "contains" => "any(for &v in &x { v > 0 })",
        "all" => "all(for &v in &x { v > 0 })",
        "abs" | "min" | "max" | "pow" => "(x - y).abs() <= 2",
        _ => return None,
    })
}
