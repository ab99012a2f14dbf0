//! The grammar of formulas, and of the tests that have a formula in them.

use smart_table_rules::datum::quoted;
use smart_table_rules::{Collect, Relation};

use super::tree::{FUNCTIONS, Formula, Operation};
use super::value::Value;
use super::words::{Spelling, Words};
use crate::notation::has_text;

/// No tree is deeper, which keeps the stack safe.
const MAX_DEPTH: usize = 100;

/// Longer signs come before their own beginnings. Those that only sheets have are marked.
const OPERATORS: [(&str, Operation, bool); 22] = [
    ("or", Operation::Or, false),
    ("and", Operation::And, false),
    ("<=", Operation::Compare(Relation::Le), false),
    (">=", Operation::Compare(Relation::Ge), false),
    ("!=", Operation::Compare(Relation::Ne), false),
    ("<>", Operation::Compare(Relation::Ne), true),
    ("==", Operation::Compare(Relation::Eq), true),
    ("≤", Operation::Compare(Relation::Le), true),
    ("≥", Operation::Compare(Relation::Ge), true),
    ("≠", Operation::Compare(Relation::Ne), true),
    ("<", Operation::Compare(Relation::Lt), false),
    (">", Operation::Compare(Relation::Gt), false),
    ("=", Operation::Compare(Relation::Eq), false),
    ("+", Operation::Add, false),
    ("-", Operation::Subtract, false),
    ("−", Operation::Subtract, true),
    ("**", Operation::Power, false),
    ("^", Operation::Power, true),
    ("*", Operation::Multiply, false),
    ("×", Operation::Multiply, true),
    ("/", Operation::Divide, false),
    ("÷", Operation::Divide, true),
];

/// The parts of FEEL that start with a word, and that decision tables do without.
const UNREAD: [&str; 4] = ["for", "some", "every", "function"];

/// What the names in a formula stand for.
pub trait Names {
    /// The variable of this name.
    fn find(&mut self, name: &str) -> Option<usize>;

    /// A variable for a name that is not found, or else the rest of a sentence about the formula.
    fn unknown(&mut self, name: &str) -> Result<usize, String>;

    /// The names of a variable's parameters, if it is a function.
    fn parameters(&self, _variable: usize) -> Option<Vec<String>> {
        None
    }

    /// Whether some structure has a part of this name, which may then have spaces and signs in it.
    fn is_field(&self, _name: &str) -> bool {
        false
    }

    /// A variable for a part of another, if a case could give that part by itself.
    fn part(&mut self, _variable: usize, _name: &str) -> Option<usize> {
        None
    }

    /// Whether a variable is written as percentages.
    fn is_percentage(&mut self, _variable: usize) -> bool {
        false
    }

    /// Whether a variable may hold a rate, to which a percentage can be added.
    fn may_be_rate(&mut self, _variable: usize) -> bool {
        true
    }
}

/// Why a text is no formula. Each has the rest of a sentence about it.
#[derive(Debug)]
pub enum Misread {
    /// It is in the language, and has a mistake such as a name that stands for nothing.
    Mistake(String),
    /// It is outside the language.
    Grammar(String),
}

impl From<String> for Misread {
    fn from(problem: String) -> Self {
        Self::Grammar(problem)
    }
}

type Parsed = Result<Formula, Misread>;

/// Parses a formula.
pub fn parse(text: &str, spelling: Spelling, names: &mut dyn Names) -> Parsed {
    let mut parser = Parser::new(text, spelling, names, None);
    let formula = parser.formula(0)?;
    parser.finish(formula)
}

/// Parses a cell that tests the variable `subject`, such as `< a * 2, [5..b]` or `contains(?, "x")`.
pub fn parse_tests(
    text: &str,
    spelling: Spelling,
    names: &mut dyn Names,
    subject: usize,
) -> Parsed {
    let mut parser = Parser::new(text, spelling, names, Some(subject));
    let is_negated = parser.words.takes_call("not");
    let mut tests = parser.tests(&Formula::Variable(subject));
    if is_negated {
        tests = match tests.and_then(|tests| parser.expect(")").map(|()| tests)) {
            Ok(tests) if parser.words.rest.is_empty() => {
                Ok(Formula::Apply(Operation::Not, vec![tests]))
            }
            // The `not(…)` was only the start of a formula.
            _ => {
                parser.words = Words::new(text, spelling);
                parser.tests(&Formula::Variable(subject))
            }
        };
    }
    parser.finish(tests?)
}

struct Parser<'t, 'n> {
    words: Words<'t>,
    names: &'n mut dyn Names,
    /// What `?` stands for, and how often it has been read.
    subject: Option<usize>,
    subjects_read: usize,
    depth: usize,
    is_argument: bool,
    /// What was left of the text after the last percentage.
    after_percentage: Option<usize>,
}

fn apply(operation: Operation, first: Formula, second: Formula) -> Formula {
    match (operation, first) {
        (Operation::And | Operation::Or, Formula::Apply(own, mut parts)) if own == operation => {
            parts.push(second);
            Formula::Apply(operation, parts)
        }
        (_, first) => Formula::Apply(operation, vec![first, second]),
    }
}

fn too_deep() -> Misread {
    format!("is nested more than {MAX_DEPTH} deep, which is the limit").into()
}

impl<'t, 'n> Parser<'t, 'n> {
    fn new(
        text: &'t str,
        spelling: Spelling,
        names: &'n mut dyn Names,
        subject: Option<usize>,
    ) -> Self {
        let words = Words::new(text, spelling);
        Self {
            words,
            names,
            subject,
            subjects_read: 0,
            depth: 0,
            is_argument: false,
            after_percentage: None,
        }
    }

    fn unexpected(&self, wanted: &str) -> Misread {
        match self.words.rest {
            "" => format!("ends where {wanted} should come"),
            rest => format!("has {} where {wanted} should come", quoted(rest)),
        }
        .into()
    }

    fn expect(&mut self, word: &str) -> Result<(), Misread> {
        self.words
            .takes(word)
            .then_some(())
            .ok_or_else(|| self.unexpected(&quoted(word)))
    }

    fn finish(&self, formula: Formula) -> Parsed {
        match self.words.rest {
            "" if formula.depth() > MAX_DEPTH => Err(too_deep()),
            "" => Ok(formula),
            _ => Err(self.unexpected("an operator")),
        }
    }

    fn operator(&self) -> Option<(&'static str, Operation)> {
        let is_next = |&(sign, _, is_for_sheets): &(&str, _, bool)| {
            self.words.sees(sign) && (self.words.is_sheet() || !is_for_sheets)
        };
        OPERATORS
            .into_iter()
            .find(is_next)
            .map(|(sign, operation, _)| (sign, operation))
    }

    /// A formula whose operators have at least this precedence.
    fn formula(&mut self, least: u8) -> Parsed {
        let (outer, comparing) = (self.depth, Operation::Is.precedence());
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(too_deep());
        }
        let mut formula = self.operand()?;
        loop {
            // Each operator puts what has been read one level deeper.
            if self.depth > MAX_DEPTH {
                return Err(too_deep());
            } else if least <= comparing && self.words.takes("between") {
                let low = self.compared(Relation::Ge, &formula)?;
                self.expect("and")?;
                formula = apply(Operation::And, low, self.compared(Relation::Le, &formula)?);
            } else if least <= comparing && self.words.takes("in") {
                formula = self.among(&formula)?;
            } else if let Some((sign, operation)) =
                self.operator().filter(|own| own.1.precedence() >= least)
            {
                self.words.skip(sign.len());
                let second = self.formula(operation.precedence() + 1)?;
                self.refuse_bare_percentage(operation, &formula, &second)?;
                formula = apply(operation, formula, second);
            } else {
                self.depth = outer;
                return Ok(formula);
            }
            self.depth += usize::from(!matches!(
                formula,
                Formula::Apply(Operation::And | Operation::Or, _)
            ));
        }
    }

    /// Whoever writes `price - 10%` hardly means ten cents off.
    fn refuse_bare_percentage(
        &mut self,
        operation: Operation,
        first: &Formula,
        second: &Formula,
    ) -> Result<(), Misread> {
        let is_bare = match second {
            _ if !matches!(operation, Operation::Add | Operation::Subtract) => false,
            Formula::Constant(_) => self.after_percentage == Some(self.words.rest.len()),
            &Formula::Variable(own) => self.names.is_percentage(own),
            _ => false,
        };
        match is_bare && first.variables().into_iter().any(|own| !self.names.may_be_rate(own)) {
            true => Err(Misread::Mistake("does not say what its percentage is of; write such as `price - 10% * price`, or `0.1` for the number".into())),
            false => Ok(()),
        }
    }

    fn operand(&mut self) -> Parsed {
        if self.words.takes("-") || self.words.takes("−") {
            return Ok(match self.formula(Operation::Negate.precedence())? {
                Formula::Constant(Value::Number(number)) => {
                    Formula::Constant(Value::Number(number.negated()))
                }
                other => Formula::Apply(Operation::Negate, vec![other]),
            });
        }
        let mut formula = self.primary()?;
        while !self.words.sees("..") && self.words.takes(".") {
            let known = self
                .words
                .starts()
                .into_iter()
                .find(|name| self.names.is_field(name));
            let name = match known {
                Some(name) if self.words.takes(name) => name.into(),
                _ => self.words.unknown_name(),
            };
            self.depth += 1;
            let part = match formula {
                _ if name.is_empty() => return Err(self.unexpected("a name")),
                _ if self.depth > MAX_DEPTH => return Err(too_deep()),
                Formula::Variable(whole) => self.names.part(whole, &name),
                _ => None,
            };
            formula = part.map_or_else(
                || Formula::Field(Box::new(formula), name),
                Formula::Variable,
            );
        }
        Ok(formula)
    }

    fn primary(&mut self) -> Parsed {
        if let Some((number, is_percentage)) = self.words.number(self.is_argument)? {
            self.after_percentage = is_percentage.then_some(self.words.rest.len());
            Ok(Formula::Constant(Value::Number(number)))
        } else if let Some(text) = self.words.text()? {
            Ok(Formula::Constant(Value::Text(text.into())))
        } else if let Some(moment) = self.words.moment()? {
            Ok(Formula::Constant(moment))
        } else if self.words.takes("(") {
            let was_argument = std::mem::replace(&mut self.is_argument, false);
            let inner = self.formula(0)?;
            self.is_argument = was_argument;
            self.expect(")").map(|()| inner)
        } else if self.words.takes("[") {
            Ok(Formula::Apply(Operation::List, self.arguments("]")?))
        } else if let Some(subject) = self.subject.filter(|_| self.words.takes("?")) {
            self.subjects_read += 1;
            Ok(Formula::Variable(subject))
        } else if self
            .words
            .rest
            .starts_with(|c: char| c.is_alphabetic() || c == '_')
        {
            self.named()
        } else {
            Err(self.unexpected("a number or a name"))
        }
    }

    /// Whatever starts with a word. A name may have spaces in it, so the longest that is known wins.
    fn named(&mut self) -> Parsed {
        let known = self
            .words
            .starts()
            .into_iter()
            .find_map(|name| Some((name.len(), self.names.find(name)?)));
        let parameters = known.and_then(|(_, variable)| self.names.parameters(variable));
        let is_free = |word: &str| {
            known.is_none_or(|(length, _)| length < word.len() + usize::from(parameters.is_none()))
        };
        for (word, value) in [
            ("true", Value::Bool(true)),
            ("false", Value::Bool(false)),
            ("null", Value::Null),
        ] {
            if is_free(word) && self.words.takes(word) {
                return Ok(Formula::Constant(value));
            }
        }
        if is_free("if") && self.words.takes("if") {
            if self.words.is_sheet() && !has_text(&self.words.rest.to_lowercase(), "then") {
                return Err(String::from(
                    "has an `if` without `then`; write `if a > 1 then b else c`",
                )
                .into());
            }
            let mut parts = vec![self.formula(0)?];
            for keyword in ["then", "else"] {
                self.expect(keyword)?;
                parts.push(self.formula(0)?);
            }
            return Ok(Formula::Apply(Operation::If, parts));
        } else if let Some((name, operation, fewest, most)) = FUNCTIONS
            .into_iter()
            .find(|own| is_free(own.0) && self.words.takes_call(own.0))
        {
            let arguments = self.arguments(")")?;
            // To a spreadsheet the second argument is a step, and to FEEL it is the places.
            if self.words.is_sheet()
                && matches!(operation, Operation::Floor | Operation::Ceiling)
                && arguments.len() > 1
            {
                return Err(
                    format!("gives `{name}` a step; write such as `{name}(x / 5) * 5`").into(),
                );
            }
            return match (fewest..=most).contains(&arguments.len()) {
                true => Ok(Formula::Apply(operation, arguments)),
                false => Err(format!("gives `{name}` {} arguments", arguments.len()).into()),
            };
        }
        let start = self.words.rest;
        let unread = UNREAD
            .into_iter()
            .find(|word| known.is_none() && self.words.sees(word));
        let name = self.words.unknown_name();
        let is_call = self.words.sees("(");
        let variable = match known {
            // `amount due` is not `amount` with a word left over.
            Some((length, variable))
                if start[..length].split_whitespace().count() >= name.split(' ').count() =>
            {
                self.words.rest = start;
                self.words.skip(length);
                variable
            }
            _ if is_call || unread.is_some() || self.words.sees(":") => {
                return Err(format!(
                    "uses {}, which is not read",
                    quoted(unread.unwrap_or(&name))
                )
                .into());
            }
            _ => self.names.unknown(&name).map_err(Misread::Mistake)?,
        };
        match parameters {
            None => Ok(Formula::Variable(variable)),
            Some(parameters) => self.call(variable, &parameters),
        }
    }

    fn call(&mut self, function: usize, parameters: &[String]) -> Parsed {
        self.expect("(")?;
        let arguments = self.arguments(")")?;
        match arguments.len() == parameters.len() {
            true => Ok(Formula::Call(function, arguments)),
            false => Err(format!(
                "gives {} arguments for {}",
                arguments.len(),
                parameters.iter().map(|own| quoted(own)).join(", ")
            )
            .into()),
        }
    }

    fn arguments(&mut self, closer: &str) -> Result<Vec<Formula>, Misread> {
        let (mut arguments, was_argument) =
            (Vec::new(), std::mem::replace(&mut self.is_argument, true));
        while !self.words.takes(closer) {
            if !(arguments.is_empty()
                || self.words.takes(",")
                || self.words.is_sheet() && self.words.takes(";"))
            {
                return Err(self.unexpected(&quoted(closer)));
            }
            arguments.push(self.formula(0)?);
        }
        self.is_argument = was_argument;
        Ok(arguments)
    }

    /// Reads an operand, and compares the subject with it.
    fn compared(&mut self, relation: Relation, subject: &Formula) -> Parsed {
        // A test copies its subject, so tests of tests would double in size at each level.
        if subject.depth() > 1
            && subject
                .parts()
                .iter()
                .chain([subject])
                .any(|own| matches!(own, Formula::Apply(Operation::And | Operation::Or, _)))
        {
            return Err(String::from("tests the result of another test").into());
        }
        let operand = self.formula(Operation::Add.precedence())?;
        Ok(apply(
            Operation::Compare(relation),
            subject.clone(),
            operand,
        ))
    }

    /// What follows `in`.
    fn among(&mut self, subject: &Formula) -> Parsed {
        if !self.opens_range() && self.words.takes("(") {
            let tests = self.tests(subject)?;
            return self.expect(")").map(|()| tests);
        }
        self.test(subject, Operation::Add.precedence())
    }

    fn tests(&mut self, subject: &Formula) -> Parsed {
        let mut tests = self.test(subject, 0)?;
        while self.words.takes(",") {
            tests = apply(Operation::Or, tests, self.test(subject, 0)?);
        }
        Ok(tests)
    }

    /// Whether a bracket comes next, and `..` before it is closed.
    fn opens_range(&self) -> bool {
        let (mut depth, mut is_quoted) = (0, false);
        for (at, character) in self.words.rest.char_indices() {
            match character {
                '"' if at > 0 => is_quoted = !is_quoted,
                _ if is_quoted => {}
                ']' if at == 0 => depth += 1,
                '(' | '[' => depth += 1,
                ')' | ']' => depth -= 1,
                '.' if depth == 1 && self.words.rest[at..].starts_with("..") => return true,
                _ => {}
            }
            if depth <= 0 {
                break;
            }
        }
        false
    }

    fn test(&mut self, subject: &Formula, least: u8) -> Parsed {
        if let Some((sign, Operation::Compare(relation))) = self.operator() {
            self.words.skip(sign.len());
            return self.compared(relation, subject);
        } else if self.opens_range() {
            let relation = if self.words.sees("[") {
                Relation::Ge
            } else {
                Relation::Gt
            };
            self.words.skip(1);
            let low = self.compared(relation, subject)?;
            self.expect("..")?;
            let high = self.formula(Operation::Add.precedence())?;
            let relation = match self.words.takes(")") || self.words.takes("[") {
                true => Relation::Lt,
                false => self.expect("]").map(|()| Relation::Le)?,
            };
            return Ok(apply(
                Operation::And,
                low,
                apply(Operation::Compare(relation), subject.clone(), high),
            ));
        }
        let subjects_before = self.subjects_read;
        let formula = self.formula(least)?;
        Ok(match self.subjects_read > subjects_before {
            true => formula,
            false => apply(Operation::Is, subject.clone(), formula),
        })
    }
}
