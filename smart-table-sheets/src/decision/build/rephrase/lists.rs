//! Lists and exceptions in words: `DE, AT and CH`, `all except DE or AT`, `starts with IV or KW`.

use smart_table_rules::datum::Symbols;
use smart_table_rules::{Collect, Relation};

use super::cells::{Cells, is_open, word};
use crate::decision::build::words::with_offset;
use crate::notation::lists::{self, Exception, List, Opening, is_code};
use crate::notation::phrases::{self, Codes, Pattern, Place};
use crate::notation::{
    Form, Habits, Parser, Syntax, Topic, Word, after_keyword, calendar, folded_name, has_text,
    postcodes,
};

/// Text that is pasted from a page or a PDF often has these between its words.
const HARD_SPACE: char = '\u{A0}';

/// What a column shows of how its cells are to be taken apart.
pub(super) struct Lister {
    parser: Parser,
    habits: Habits,
    declared: Symbols,
    /// The words that are the whole of some cell, and the names of the inputs.
    alone: Symbols,
    /// Whether its values are places, of which a cell often lists several.
    pub has_places: bool,
    pub is_postal: bool,
    among_days: bool,
    /// The variants of an enum are all named, so no new name may be made up.
    has_variants: bool,
}

fn is(text: &str, form: Form) -> Syntax {
    Syntax::Compare(Relation::Eq, word(text, form))
}

fn has_digit(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
}

impl Lister {
    pub fn new(cells: &mut Cells<'_>) -> Self {
        let mut alone = Symbols::new(true);
        for row in &cells.draft.rows {
            if let Syntax::Compare(Relation::Eq, own) = &row.cells[cells.column].syntax {
                alone.add(&own.text);
            }
        }
        (cells.draft.columns.iter()).for_each(|column| _ = alone.add(&column.heading.name));
        let (declared, own) = (cells.declared.clone(), cells.own());
        let is_postal = Topic::Postcode.is_in(&own.heading.name);
        Self {
            parser: Parser {
                commas: own.habits.commas,
                has_escapes: false,
            },
            habits: own.habits,
            declared,
            alone,
            has_places: is_postal || Topic::Land.is_in(&own.heading.name),
            is_postal,
            among_days: Topic::Day.is_in(&own.heading.name),
            has_variants: own.has_variants,
        }
    }

    pub fn is_of_calendar(&self, text: &str) -> bool {
        calendar::position(text, self.among_days).is_some()
            || calendar::range(text, self.among_days).is_some()
    }

    fn is_numeric(&self, text: &str) -> bool {
        let is_number =
            |text: &str| self.habits.number(text).is_some() || self.habits.date(text).is_some();
        has_digit(text)
            && (is_number(text)
                || phrases::bound(text).is_some()
                || phrases::ends(text)
                    .iter()
                    .any(|[low, _]| low.starts_with(|c: char| c.is_ascii_digit())))
    }

    /// Whether a word by itself stands for several values.
    fn is_test(&self, text: &str) -> bool {
        Pattern::of(text).is_some()
            || Codes::of(text).is_some()
            || self.is_of_calendar(text)
            || self.is_numeric(text)
    }

    /// The exception that a cell is, unless it is rather a name such as `not set`.
    pub fn exception<'t>(&self, text: &'t str) -> Option<Exception<'t>> {
        let own = Exception::of(text)?;
        let first = own.left_out.split([',', ' ', '/']).next()?;
        let is_meant = match own.opening {
            _ if own.whole.is_some() => own
                .whole
                .is_some_and(|whole| whole.split(", ").all(|own| self.is_test(own))),
            // `not(…)`, `not > 5`, `not over 5` and `not IV*` are read elsewhere.
            Opening::Not
                if !first.starts_with(char::is_alphanumeric) || phrases::bound(text).is_some() =>
            {
                false
            }
            Opening::Not
                if Pattern::of(text).is_some()
                    && List::of(text).is_none()
                    && !text.contains(',') =>
            {
                false
            }
            Opening::Not => {
                let is_proper = first.starts_with(char::is_uppercase)
                    && after_keyword(text, "outside").is_none();
                let is_listed = is_code(first) && first.len() < own.left_out.len();
                text.starts_with("not ") && is_proper
                    || !self.has_variants
                        && (self.has_places && is_proper
                            || is_listed
                            || self.is_test(first) && first.len() > 1)
                    || self.habits.number(own.left_out).is_some()
                    || self.declared.find(first).is_some()
            }
            _ => true,
        };
        is_meant.then_some(own)
    }

    /// The items of a word, if it is a list. One that `is_expected` to be takes less to show it.
    pub fn items<'t>(&self, text: &'t str, is_expected: bool) -> Option<Vec<&'t str>> {
        let Some(List { items, is_sure }) = List::of(text) else {
            let codes = text.split(' ');
            return (self.has_places && text.contains(' ') && codes.clone().all(is_code))
                .then(|| codes.collect_vec());
        };
        let is_one_test = has_digit(text)
            && (phrases::bound(text).is_some_and(|(_, rest)| List::of(rest).is_none() || !is_sure)
                || after_keyword(text, "between").is_some()
                || self.habits.date(text).is_some()
                || !self.is_postal
                    && !is_sure
                    && text.contains(['/', '+'])
                    && !items.iter().all(|own| is_code(own)));
        let may_compute = text.starts_with('(') || has_text(text, " * ");
        let is_expected = is_expected && self.alone.find(text).is_none();
        let all = |test: &dyn Fn(&str) -> bool| items.iter().all(|own| test(own));
        let is_list = match self.declared.names.is_empty() {
            _ if is_one_test || may_compute => false,
            _ if is_sure => true,
            false => all(&|own| self.declared.find(own).is_some() || self.is_test(own)),
            true if self.has_variants => is_expected,
            true => is_expected || self.has_places || all(&|own| is_code(own) || self.is_test(own)),
        };
        is_list.then_some(items)
    }

    /// Whether the last item has the `and` of `Red, Green and Blue`, and not that of `Red, Black and
    /// White` beside a row for `Black`.
    fn ends_list(&self, last: &Syntax) -> bool {
        let is_joined = |text: &str| has_text(text, " and ") || has_text(text, " & ");
        let is_new = |list: List<'_>| list.items.iter().all(|own| self.alone.find(own).is_none());
        matches!(last, Syntax::Compare(_, own) if !self.has_variants && is_joined(&own.text) && List::of(&own.text).is_some_and(is_new))
    }

    fn split(&self, syntax: &mut Syntax, is_expected: bool) {
        let (relation, own) = match syntax {
            Syntax::Compare(relation @ (Relation::Eq | Relation::Ne), own)
                if is_open(own, &self.declared) =>
            {
                (*relation, own)
            }
            Syntax::Not(inner) => return self.split(inner, true),
            Syntax::All(parts) => {
                return parts
                    .iter_mut()
                    .for_each(|part| self.split(part, is_expected));
            }
            Syntax::AnyOf(parts) => {
                let last = parts.len().saturating_sub(1);
                for (at, part) in parts.iter_mut().enumerate() {
                    if let Syntax::Compare(Relation::Eq, own) = part
                        && let Some(rest) = lists::without_joint(&own.text).filter(|_| {
                            at == last
                                && own.form == Form::Bare
                                && own.text.starts_with(|c: char| !c.is_uppercase())
                        })
                    {
                        *own = self.parser.value(rest);
                    }
                    self.split(part, is_expected || at == last && self.ends_list(part));
                }
                return;
            }
            _ => return,
        };
        let is_negated = relation == Relation::Ne;
        let Some(items) = self.items(&own.text, is_expected || is_negated) else {
            return;
        };
        // It may be one name after all, as `Bosnia and Herzegovina` is, so it matches itself too.
        let may_be_name = self.declared.names.is_empty()
            && !items.iter().any(|item| {
                self.is_numeric(item) || item.contains('"') || Pattern::of(item).is_some()
            });
        let tests = items
            .iter()
            .map(|item| Syntax::Compare(Relation::Eq, self.parser.value(item)));
        let listed = Syntax::AnyOf(
            tests
                .chain(may_be_name.then(|| is(&own.text, Form::Quoted)))
                .collect_vec(),
        );
        *syntax = if is_negated {
            Syntax::Not(Box::new(listed))
        } else {
            listed
        };
    }

    fn cell(&self, text: &str, syntax: &mut Syntax) {
        if let Some(own) = self.exception(text)
            && let Ok(mut left_out) = self.parser.cell(own.left_out)
            && let Ok(mut whole) = self.parser.cell(own.whole.unwrap_or(""))
        {
            self.list(&mut left_out, true);
            // `not DE and not AT` repeats its word.
            left_out.each_word_mut(&mut |own| {
                if let Some(rest) = own
                    .text
                    .strip_prefix("not ")
                    .filter(|_| own.form == Form::Bare)
                {
                    own.text = rest.into();
                }
            });
            self.list(&mut whole, false);
            *syntax = match (whole, Syntax::Not(Box::new(left_out))) {
                (Syntax::Any, rest) => rest,
                (whole, rest) => Syntax::All(vec![whole, rest]),
            };
        } else {
            self.list(syntax, false);
            require_all(text, syntax);
        }
    }

    fn list(&self, syntax: &mut Syntax, is_expected: bool) {
        let mut verb = None;
        syntax.each_word(&mut |own, _| {
            verb = verb.take().or(Pattern::verb(&own.text)
                .filter(|_| is_open(own, &self.declared))
                .map(str::to_owned));
        });
        self.split(syntax, is_expected || verb.is_some());
        if let Some(verb) = verb {
            share_verb(&verb, syntax);
        } else if self.is_postal {
            share_area(syntax);
        }
    }
}

/// `starts with IV or KW` says its verb once. An item in quotes shares it only with others in quotes.
fn share_verb(verb: &str, syntax: &mut Syntax) {
    let mut is_quoted = None;
    syntax.each_word_mut(&mut |own| match Pattern::of(&own.text)
        .filter(|_| own.form != Form::Quoted)
    {
        Some(pattern) => is_quoted = Pattern::verb(&own.text).map(|_| pattern.is_quoted),
        None if is_quoted == Some(own.form == Form::Quoted) => {
            let part = if own.form == Form::Quoted {
                Word::in_quotes(&own.text)
            } else {
                own.text.clone()
            };
            *own = word(format!("{verb} {part}"), Form::Bare);
        }
        None => {}
    });
}

/// `does not contain a or b` rules both out, and `contains a and b` asks for both.
fn require_all(text: &str, syntax: &mut Syntax) {
    let (Some(verb), Some(words)) = (Pattern::verb(text), syntax.listed()) else {
        return;
    };
    let asks_for_all = |own: Pattern| {
        own.is_negated
            || own.place == Place::Inside && has_text(text, " and ") && !text.contains(',')
    };
    if words.len() > 1 && Pattern::of(&format!("{verb} x")).is_some_and(asks_for_all) {
        *syntax = Syntax::All(
            words
                .into_iter()
                .map(|own| is(&own.text, own.form))
                .collect_vec(),
        );
    }
}

/// `PA20-49, 60-78` says its letters once.
fn share_area(syntax: &mut Syntax) {
    let mut area = String::new();
    syntax.each_word_mut(&mut |own| {
        let first = own.text.split(['-', '–', ' ']).next().unwrap_or_default();
        match postcodes::area(first) {
            Some(letters) => area = letters.into(),
            None if postcodes::is_digits(first) && first.len() <= 2 && own.form == Form::Bare => {
                own.text.insert_str(0, &area)
            }
            None => area.clear(),
        }
    });
}

pub(super) fn read(cells: &mut Cells<'_>, lister: &Lister) {
    for row in &mut cells.draft.rows {
        let cell = &mut row.cells[cells.column];
        let is_name = matches!(&cell.syntax, Syntax::Compare(Relation::Eq, own) if !is_open(own, &lister.declared));
        if is_name || cell.text.chars().all(char::is_alphanumeric) {
            continue;
        } else if !cell.text.contains(HARD_SPACE) {
            lister.cell(&cell.text, &mut cell.syntax);
            continue;
        }
        let text = cell.text.replace(HARD_SPACE, " ");
        if let Ok(parsed) = lister.parser.cell(&text) {
            // A name keeps its own spaces.
            let mut read = parsed.clone();
            lister.cell(&text, &mut read);
            if read != parsed {
                cell.syntax = read;
            }
        }
    }
}

/// `!= DE, AT` leaves both out. Taken as two tests, its second would add nothing.
pub(super) fn read_unequal(cells: &mut Cells<'_>) {
    let (habits, names) = (cells.own().habits, cells.names);
    let input = |name: &str| names.find(&folded_name(name));
    for row in &mut cells.draft.rows {
        let syntax = &mut row.cells[cells.column].syntax;
        if let Syntax::AnyOf(parts) = syntax
            && let [Syntax::Compare(relation @ Relation::Ne, first), rest @ ..] = &mut parts[..]
            && rest.iter().all(|part| matches!(part, Syntax::Compare(Relation::Eq, own) if matches!(own.form, Form::Bare | Form::Quoted)))
            && first.form != Form::Column
            && input(&first.text).is_none()
            && with_offset(&first.text, habits, &input).is_none()
        {
            *relation = Relation::Eq;
            *syntax = Syntax::Not(Box::new(syntax.clone()));
        }
    }
}
