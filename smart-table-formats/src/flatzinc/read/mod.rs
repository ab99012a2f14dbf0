//! From bytes to an [`Instance`]. This file has the outline: predicates, declarations, constraints
//! and the solve item.
//!
//! The reader is our own, since `flatzinc-serde` does not say where in a file a fault is.

mod constraints;
mod declarations;
mod search;
mod tokens;
mod values;

use std::io::Read;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::instance::{Argument, Instance};
use super::predicates::{SIGNATURES, Signature};
use crate::error::{Error, Position, Result};
use crate::input::{Bytes, open_input};
use crate::limits::MAX_TERMS;
use tokens::{Token, Tokens};
use values::Values;

impl Instance {
    /// Reads a file, or standard input if the path is `-`. Errors name the file.
    pub fn open(path: impl AsRef<Path>) -> std::result::Result<Self, Error> {
        let (file, input) = open_input(path.as_ref());
        let instance = input
            .and_then(Self::read)
            .map_err(|error| error.in_file(&file))?;
        Ok(Self { file, ..instance })
    }

    /// Reads FlatZinc, which may be compressed with xz or lzma.
    pub fn read(input: impl Read) -> std::result::Result<Self, Error> {
        let mut bytes = Vec::new();
        Bytes::new(input)?.append_to(&mut bytes, usize::MAX)?;
        // Only comments and strings may have more than ASCII, so their encoding does not matter.
        let (text, ..) = encoding_rs::UTF_8.decode(&bytes);
        let mut reader = Reader {
            values: Values {
                tokens: Tokens::new(&text)?,
                names: FxHashMap::default(),
            },
            instance: Self::default(),
            signatures: SIGNATURES.iter().map(|own| (own.0, own)).collect(),
            terms: 0,
        };
        reader.items()?;
        reader.instance.magnitude = reader.values.tokens.magnitude;
        Ok(reader.instance)
    }
}

struct Reader<'t> {
    values: Values<'t>,
    instance: Instance,
    signatures: FxHashMap<&'static str, &'static Signature>,
    /// How many terms the file has come to, with an array's counted wherever it is named.
    terms: usize,
}

impl Reader<'_> {
    fn items(&mut self) -> Result<()> {
        loop {
            let tokens = &mut self.values.tokens;
            if tokens.accept("predicate")? {
                // What a predicate takes is checked where it is called.
                while !matches!(tokens.next, Token::Mark(";") | Token::End) {
                    tokens.take()?;
                }
            } else if tokens.accept("constraint")? {
                self.constraint()?;
            } else if tokens.accept("solve")? {
                break;
            } else {
                self.declaration()?;
            }
            self.values.tokens.expect(";")?;
        }
        self.solve()?;
        let tokens = &mut self.values.tokens;
        tokens.expect(";")?;
        match tokens.next {
            Token::End => Ok(()),
            _ => Err(tokens.expected("nothing after the solve item")),
        }
    }

    fn solve(&mut self) -> Result<()> {
        let position = self.values.tokens.position();
        for annotation in self.values.annotations()? {
            self.search(&annotation, position)?;
        }
        let tokens = &mut self.values.tokens;
        if tokens.accept("satisfy")? {
            return Ok(());
        }
        let is_least = tokens.accept("minimize")?;
        if !is_least && !tokens.accept("maximize")? {
            return Err(tokens.expected("`satisfy`, `minimize` or `maximize`"));
        }
        let position = tokens.position();
        let (Argument::Int(cost) | Argument::Bool(cost)) = self.values.single()? else {
            return Err(position.malformed("the objective has to be an integer"));
        };
        self.instance.objective = Some((cost, is_least));
        Ok(())
    }

    /// A small file could otherwise name a long array so often that it fills the memory.
    fn spend(&mut self, terms: usize, position: Position) -> Result<()> {
        self.terms = self.terms.saturating_add(terms);
        match self.terms > MAX_TERMS {
            true => {
                Err(position.too_large(format!("the file passes the limit of {MAX_TERMS} terms")))
            }
            false => Ok(()),
        }
    }
}
