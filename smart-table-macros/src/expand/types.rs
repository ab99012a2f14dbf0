//! The type of a table's forest, which has the class of each tree and the operator of each branch.

use crate::forest::{ForestType, TreeType, Typing};
use crate::tokens::local;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use smart_table_rules::{Operator, TreeClass};

/// Forests of so few types recur from table to table, and smartSTR2 is compiled for each of them.
const MAX_INLINED_TYPES: usize = 2;

/// The expression that turns the writer into the table. `columns` are the locals that carry the
/// types of the headings.
pub fn finish(
    core: &TokenTree,
    writer: &Ident,
    typing: Option<Typing>,
    columns: &[Ident],
) -> TokenStream {
    let Some(typing) = typing else {
        return quote_spanned!(Span::mixed_site()=> #writer.finish());
    };
    let forest = match &typing.forest {
        ForestType::RowWise(lone) => {
            let row = lone
                .iter()
                .map(branch)
                .reduce(|first, second| quote!(Both<#first, #second>));
            quote!(Inlined<RowWise<#row>>)
        }
        ForestType::Trees(trees) if trees.len() <= MAX_INLINED_TYPES => {
            let forest = arrays(trees.iter());
            quote!(Inlined<#forest>)
        }
        ForestType::Trees(trees) => {
            let others = arrays(trees.iter().filter(|tree| !is_in_any_forest(tree)));
            quote!(Listed<K, #others>)
        }
    };
    let (rows, width) = (typing.rows.unwrap_or(0), typing.columns.unwrap_or(0));
    let (is_one_link, columns) = (typing.is_one_link, pairs(columns));
    quote_spanned! {Span::mixed_site()=> {
        use #core::__private::trees::*;
        type Forest<K> = #forest;
        let __forests = ::core::marker::PhantomData::<(Forest<Narrow>, Forest<Wide>)>;
        #writer.finish_typed(__forests, Size::<#rows, #width, #is_one_link>, #columns)
    }}
}

fn arrays<'t>(trees: impl Iterator<Item = &'t TreeType>) -> TokenStream {
    pairs(&Vec::from_iter(trees.map(|tree| quote!(Trees<#tree>))))
}

/// Whether the core's own forest has this type inline.
fn is_in_any_forest(tree: &TreeType) -> bool {
    matches!(tree, TreeType::Exact(TreeClass::Lone, operators) if operators[..] != [Operator::Within])
}

/// Nests pairs evenly, so that the depth of the type grows with the logarithm of its size.
fn pairs(items: &[impl ToTokens]) -> TokenStream {
    match items {
        [] => return quote!(()),
        [only] => return only.to_token_stream(),
        _ => {}
    }
    let (left, right) = items.split_at(items.len() / 2);
    let (left, right) = (pairs(left), pairs(right));
    quote!((#left, #right))
}

impl ToTokens for TreeType {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let (class, branches) = match self {
            Self::Exact(class, operators) => {
                (class, pairs(&Vec::from_iter(operators.iter().map(branch))))
            }
            Self::Elastic(class, operators) => {
                let fan = pairs(&Vec::from_iter(
                    operators
                        .iter()
                        .map(branch)
                        .map(|branch| quote!(Box<[#branch]>)),
                ));
                // A general tree has a fan of branches for each column that is no leaf.
                (
                    class,
                    if *class == TreeClass::General {
                        quote!(Box<[#fan]>)
                    } else {
                        fan
                    },
                )
            }
        };
        tokens.extend(match class {
            TreeClass::Lone => branches,
            TreeClass::Simple => quote!(SimpleTree<K, #branches>),
            TreeClass::General => quote!(GeneralTree<K, #branches>),
        });
    }
}

fn branch(operator: &Operator) -> TokenStream {
    match operator {
        Operator::Unary => quote!(UnaryBranch<K>),
        link => {
            let link = local(&format!("{link:?}"));
            quote!(BinaryBranch<K, op::#link>)
        }
    }
}
