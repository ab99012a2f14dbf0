//! The draft of a table that is kept in a file.

use std::path::PathBuf;

use proc_macro2::TokenStream;
use quote::quote;
use smart_table_sheets::decision::find_one;
use smart_table_sheets::sheet::Input;
use smart_table_sheets::sheet::TableErrorKind;
use syn::{LitStr, Result};

use super::bound::{Source, Written};
use super::signature::{Function, with_help};
use crate::diagnostic::Site;

fn locate(path: &LitStr) -> PathBuf {
    PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(path.value())
}

pub fn read(function: &Function, path: &LitStr) -> Result<Source> {
    let (file, site) = (locate(path), Site::of(path));
    if file.is_dir() {
        return Err(site.error(
            format!("{} is a folder", path.value()),
            "name one of its files",
        ));
    }
    let draft = find_one(Input::Disk(&file), function.table.as_deref()).or_else(|error| {
        match (error.kind(), &function.table) {
            // Among several tables, the one with the function's name is meant.
            (TableErrorKind::NoTable, None) if error.cause().starts_with("there are several") => {
                find_one(Input::Disk(&file), Some(&function.name.to_string())).map_err(|other| {
                    if other.kind() == TableErrorKind::NoTable {
                        error
                    } else {
                        other
                    }
                })
            }
            _ => Err(error),
        }
    });
    let mut draft = draft.map_err(|error| {
        let message = error
            .to_string()
            .replacen(&*file.to_string_lossy(), &path.value(), 1);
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
    })?;
    draft.source.file = path.value().into();
    Ok(Source {
        draft,
        written: Written::File(path.span()),
    })
}

/// Makes cargo rebuild the crate when the file changes.
pub fn track(path: &LitStr) -> TokenStream {
    let file = Some(locate(path)).filter(|file| file.is_file());
    let file = file.iter().filter_map(|file| file.to_str());
    quote!(#(const _: &[u8] = ::core::include_bytes!(#file);)*)
}
