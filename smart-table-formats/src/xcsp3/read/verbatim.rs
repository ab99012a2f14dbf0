//! Parameters of a group that stand for text, not for terms.
//!
//! PyCSP3 makes a parameter of whatever differs between two constraints, even if that is a state,
//! an operator or a whole list of arcs.

use super::terms::Terms;
use super::text::{Scanner, Text};
use super::xml::XmlElement;
use crate::error::Result;
use crate::limits::BYTES_PER_TERM;
use crate::xcsp3::instance::{Expression, List};
use std::rc::Rc;

/// The parts of a template whose parameters are replaced by the text of their arguments.
pub struct Verbatim {
    /// The place of each among the template's children, and its text as the template has it.
    parts: Vec<(usize, Rc<Text>)>,
    /// The numbers of their parameters, in order, where `None` is `%...`.
    parameters: Vec<Option<usize>>,
}

/// Takes a `%3` or a `%...`, which gives `Some(None)`.
fn parameter(scanner: &mut Scanner<'_>) -> Option<Option<usize>> {
    let mut ahead = *scanner;
    let number = match ahead.eat("%...") {
        true => None,
        false if ahead.eat("%") => Some(usize::try_from(ahead.integer().ok()?).ok()?),
        false => return None,
    };
    *scanner = ahead;
    Some(number)
}

impl Verbatim {
    /// A part counts only if it holds nothing but parameters.
    pub fn of(template: &XmlElement) -> Self {
        let (mut parts, mut parameters) = (Vec::new(), Vec::new());
        for (place, part) in template.children.iter().enumerate() {
            let mut scanner = part.text.scan();
            let own = Vec::from_iter(std::iter::from_fn(|| parameter(&mut scanner)));
            let holds_text = matches!(
                &*part.tag.name,
                "start" | "final" | "operator" | "transitions" | "arcs"
            );
            if holds_text && !own.is_empty() && scanner.peek().is_none() {
                parts.push((place, part.text.clone()));
                parameters.extend(own);
            }
        }
        parameters.sort_unstable();
        Self { parts, parameters }
    }

    pub fn is_empty(&self) -> bool {
        self.parts.is_empty()
    }

    /// Reads the text of an `<args>`, and writes the arguments that are text into the `template`.
    /// The list has a 0 in the place of each of those. `%...` starts at the argument `numbered`.
    pub fn arguments(
        &self,
        args: &Text,
        terms: &mut Terms<'_>,
        template: &mut XmlElement,
        numbered: usize,
    ) -> Result<List> {
        let (mut scanner, mut list, mut words) = (args.scan(), List::new(), Vec::new());
        while scanner.peek().is_some() {
            let number = Some(list.len()).filter(|&number| number < numbered);
            if self.parameters.binary_search(&number).is_ok() {
                words.push((number, scanner.position(), scanner.until_space()));
                list.push(Expression::Integer(0));
            } else {
                terms.extend(&mut scanner, &mut list)?;
            }
        }
        for (place, original) in &self.parts {
            let (mut scanner, mut text) = (original.scan(), Text::new(args.scan().position()));
            while let Some(number) = parameter(&mut scanner) {
                for (_, position, word) in words.iter().filter(|word| word.0 == number) {
                    text.resume_at(*position);
                    text.content.extend([word, " "]);
                }
            }
            *terms.spent += text.content.len() / BYTES_PER_TERM;
            template.children[*place].text = Rc::new(text);
        }
        Ok(list)
    }
}
