//! The other ways in which a case may spell a text that a cell names: `Saturday` for `Sat`,
//! `KA278AA` for the district `KA27`, and `1067` or `01067-1234` for `01067`.

use smart_table_rules::datum::Symbols;

use crate::notation::postcodes::{self, Buffer, MAX_REGION_DIGITS, is_digits};
use crate::notation::{Topic, calendar};

/// Which of them a column takes. The macro writes one out, so its fields are public.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Respellings {
    /// For each day and each month, its position among the texts plus 1, or else 0.
    pub calendar: [u32; calendar::COUNT],
    /// Whether some text is a British postcode, or a part of one.
    pub has_districts: bool,
    /// Whether the heading speaks of postcodes, so that `IV` and `01` are parts of them.
    pub is_postal: bool,
    /// The length of its longest code of digits, or 0 if those are not known to be codes.
    pub digits: usize,
}

/// A column of days shows one among this many of its first texts.
const MAX_DAYS_SEARCHED: usize = 20;

/// Finds the position of a text that is spelt as a cell has it.
type Find<'f> = &'f dyn Fn(&str) -> Option<usize>;

impl Respellings {
    pub(super) fn new(texts: &Symbols, heading: &str, has_code_ranges: bool) -> Self {
        let is_day =
            |text: &String| calendar::position(text, false).is_some_and(|at| at < calendar::DAYS);
        let is_postal = Topic::Postcode.is_in(heading);
        let among_days =
            Topic::Day.is_in(heading) || texts.names.iter().take(MAX_DAYS_SEARCHED).any(is_day);
        let mut own = Self {
            is_postal,
            ..Self::default()
        };
        let mut shortest = usize::MAX;
        for (at, text) in texts.names.iter().enumerate().rev() {
            if let Some(position) = calendar::position(text, among_days) {
                own.calendar[position] = at as u32 + 1;
            }
            let district = text.split(' ').next().and_then(postcodes::area);
            let is_area = is_postal && text.len() <= 2 && text.chars().all(char::is_alphabetic);
            own.has_districts |= district.is_some() || is_area;
            if is_digits(text) && (is_postal || has_code_ranges) {
                (own.digits, shortest) = (own.digits.max(text.len()), shortest.min(text.len()));
            }
        }
        // Among codes of several lengths, a short one has lost no zero.
        if own.digits > MAX_REGION_DIGITS && shortest < own.digits {
            own.digits = 0;
        }
        own.is_postal &= own.has_districts || own.digits > 0;
        own
    }

    /// The position of the text that a case means, or of the nearest that it lies in.
    #[inline(never)]
    pub fn position(&self, text: &str, find: Find<'_>) -> Option<usize> {
        let has_calendar = self.calendar.iter().any(|&own| own > 0);
        if let Some(at) = has_calendar
            .then(|| calendar::position(text, true))
            .flatten()
        {
            return (self.calendar[at] as usize).checked_sub(1);
        }
        let mut buffer = Buffer::default();
        let code = postcodes::spaced(text, &mut buffer)
            .or_else(|| postcodes::wider(text).filter(|_| self.is_postal && !is_digits(text)));
        match code {
            Some(code) if self.has_districts => self.nearest(code, find),
            _ => self.of_digits(text, find),
        }
    }

    fn nearest(&self, code: &str, find: Find<'_>) -> Option<usize> {
        std::iter::successors(Some(code), |code| postcodes::wider(code))
            .filter(|code| self.is_postal || postcodes::wider(code).is_some())
            .find_map(find)
    }

    fn of_digits(&self, text: &str, find: Find<'_>) -> Option<usize> {
        // A ZIP code may have four more digits, and a country's letters may stand before a code.
        const ZIP_PLUS_FOUR: usize = 9;
        let rest = match text.split_once(['-', ' ']) {
            Some((land, rest))
                if self.is_postal && land.len() <= 2 && land.chars().all(char::is_alphabetic) =>
            {
                rest
            }
            _ => text,
        };
        let code = rest
            .split(['-', ' '])
            .next()
            .filter(|code| is_digits(code))?;
        match self.digits {
            0 => None,
            1..=MAX_REGION_DIGITS if self.is_postal => {
                self.nearest(&code[..code.len().min(self.digits)], find)
            }
            digits if code.len() == digits || self.is_postal && code.len() == ZIP_PLUS_FOUR => {
                find(code.get(..digits)?)
            }
            digits => {
                // A spreadsheet drops the zeros in front, and some countries write `010 67`.
                let mut buffer = [b'0'; 20];
                let own = rest.bytes().filter(|&byte| byte != b' ');
                let padded = buffer.get_mut(..digits)?;
                let start = digits.checked_sub(own.clone().count())?;
                padded[start..]
                    .iter_mut()
                    .zip(own)
                    .for_each(|(to, byte)| *to = byte);
                find(str::from_utf8(padded).ok()?)
            }
        }
    }
}
