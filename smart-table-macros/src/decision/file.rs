//! The tables of a function that are kept in a file or a folder.

use std::path::{Path, PathBuf};

use proc_macro2::TokenStream;
use quote::quote;
use smart_table_sheets::chain::{self, Chain, Declared};
use smart_table_sheets::decision::Draft;
use smart_table_sheets::sheet::{Input, TableError, TableErrorKind};
use syn::ext::IdentExt;
use syn::{LitStr, Result, Type};

use super::signature::{Function, Holds, inside, with_help};
use crate::diagnostic::Site;

/// The files at a path, and what a function asks of them.
pub struct Files<'f> {
    pub function: &'f Function,
    pub path: &'f LitStr,
    /// The table or the decision that is asked for, if it is not the whole chain.
    pub picked: Option<String>,
    pub declared: Declared,
    pub chain: Chain,
}

fn manifest_folder() -> PathBuf {
    std::env::var_os("CARGO_MANIFEST_DIR")
        .unwrap_or_default()
        .into()
}

/// The path of each file, and the same as the user would write it.
pub fn list(path: &LitStr) -> Vec<(String, String)> {
    let files = chain::files(&manifest_folder().join(path.value())).unwrap_or_default();
    let written = |file: &Path| {
        file.strip_prefix(manifest_folder())
            .unwrap_or(file)
            .to_string_lossy()
            .into_owned()
    };
    files
        .iter()
        .filter(|file| file.is_file())
        .filter_map(|file| Some((file.to_str()?.into(), written(file))))
        .collect()
}

/// Makes cargo rebuild the crate when a file changes.
pub fn track(path: &LitStr) -> TokenStream {
    let files = list(path).into_iter().map(|(file, _)| file);
    quote!(#(const _: &[u8] = ::core::include_bytes!(#files);)*)
}

/// With the paths that the user wrote.
pub fn relative(message: &str) -> String {
    message.replace(&*manifest_folder().join("").to_string_lossy(), "")
}

pub fn error(path: &LitStr, error: &TableError) -> syn::Error {
    let (site, message) = (Site::of(path), relative(&error.to_string()));
    match error.kind() {
        TableErrorKind::Io(_) => site.error(
            message,
            "the path is relative to the folder of the crate's Cargo.toml",
        ),
        _ => with_help(
            site,
            &message.replace("; name one of", "; write `#[table(\"…\")]` with one of"),
        ),
    }
}

/// The type of each part of one result.
fn parts(returned: &Type) -> Vec<&Type> {
    match ["Result", "Option", "Vec"]
        .iter()
        .find_map(|wrapper| inside(returned, wrapper))
    {
        Some(inner) => parts(inner),
        None => match returned {
            Type::Tuple(tuple) => tuple
                .elems
                .iter()
                .map(|part| inside(part, "Option").unwrap_or(part))
                .collect(),
            _ => vec![returned],
        },
    }
}

impl<'f> Files<'f> {
    pub fn read(function: &'f Function, path: &'f LitStr) -> Result<Self> {
        let argument = |own: &super::signature::Argument| chain::Argument {
            name: own.name.unraw().to_string(),
            kind: own.holds.kind(),
            limits: own.holds.limits(),
            is_enum: own.holds == Holds::Other,
            variants: Vec::new(),
        };
        let declared = Declared {
            policy: function.policy.map(|(policy, _)| policy),
            inputs: function.arguments.iter().map(argument).collect(),
            are_texts: parts(&function.returned)
                .into_iter()
                .map(|ty| matches!(Holds::of(ty), Holds::Str | Holds::String))
                .collect(),
            keeps_drafts: true,
        };
        let file = manifest_folder().join(path.value());
        let read = |picked: Option<String>| {
            Chain::read(Input::Disk(&file), picked.as_deref(), &declared)
                .map(|chain| (picked, chain))
        };
        // Among several tables, the one with the function's name is meant.
        let named = read(Some(
            function
                .table
                .clone()
                .unwrap_or_else(|| function.name.unraw().to_string()),
        ));
        let (picked, chain) = match named {
            Err(error) if error.kind() == TableErrorKind::NoTable && function.table.is_none() => {
                read(None)
            }
            named => named,
        }
        .map_err(|cause| error(path, &cause))?;
        Ok(Self {
            function,
            path,
            picked,
            declared,
            chain,
        })
    }

    /// The same files, where some enums have only these variants.
    pub fn with_variants(&self, variants: &[Vec<String>]) -> Result<Self> {
        let mut declared = self.declared.clone();
        declared
            .inputs
            .iter_mut()
            .zip(variants)
            .for_each(|(input, own)| input.variants.clone_from(own));
        let chain = Chain::read(
            Input::Disk(&manifest_folder().join(self.path.value())),
            self.picked.as_deref(),
            &declared,
        );
        Ok(Self {
            picked: self.picked.clone(),
            chain: chain.map_err(|cause| error(self.path, &cause))?,
            declared,
            ..*self
        })
    }

    /// The draft of the one table that is asked for, if code can be written that only looks a row up.
    pub fn plain_draft(&mut self) -> Option<Draft> {
        let at = self.chain.only_table().ok()?;
        // A function that is named after a decision asks for that, and not for a table inside it.
        if self.picked.is_some() && self.chain.targets().ok()? != [chain::Target::Table(at)] {
            return None;
        }
        let step = &self.chain.steps[at];
        let is_given = |name: &str| {
            self.declared.inputs.iter().any(|own| {
                self.chain
                    .name_of_argument(&own.name)
                    .is_some_and(|own| Declared::key(own) == Declared::key(name))
            })
        };
        let has_all = step
            .table
            .space
            .columns
            .iter()
            .all(|column| is_given(column.name()));
        // A lone table's own reader has the better message about an argument that is missing.
        let is_alone = self.chain.steps.len() == 1 && self.chain.found.len() == 1;
        let is_plain = step
            .table
            .space
            .columns
            .iter()
            .all(|column| column.is_plain())
            && inside(&self.function.returned, "Result").is_none();
        let mut draft = self.chain.steps[at]
            .draft
            .take()
            .filter(|_| is_plain && (has_all || is_alone))?;
        draft.source.file = relative(&draft.source.file.to_string_lossy()).into();
        Some(draft)
    }
}
