//! What a heading is about, which settles the cells that could be read in two ways.

use smart_table_rules::Collect;

use super::words::{has_text, is_among};

/// Something that the words of a heading may name.
#[derive(Clone, Copy)]
pub(crate) enum Topic {
    /// `5m` is five million.
    Money,
    /// `ALL` may be the lek.
    Currency,
    /// `2200-0600` is a night.
    Time,
    /// `10 min` is in minutes.
    Duration,
    /// `Sa` is a Saturday.
    Day,
    /// `IV` has the postcode `IV12 4AB`.
    Postcode,
    /// The codes that its ranges leave out are gaps.
    Code,
    /// `France and Spain` is a list.
    Land,
    /// A pair with `from` and `to` is a journey.
    Stop,
    /// `4*` is a name.
    Rating,
}

impl Topic {
    fn stems(self) -> &'static str {
        match self {
            Self::Money => "revenue sales turnover amount income value price loan sum cost fee",
            Self::Currency => "currenc ccy währung devise",
            Self::Time => "time hour shift slot clock zeit arriv depart",
            Self::Duration => "time duration wait delay late length minute dauer stay call",
            Self::Day => "day wochentag",
            Self::Postcode => {
                "postcode postalcode postaldistrict postalarea postleitzahl outcode outward \
                 zipcode zipprefix plz"
            }
            Self::Code => "code postcode zip plz district",
            Self::Land => {
                "countr land nation region destination origin county province territor city"
            }
            Self::Stop => {
                "zone floor level station stop region stage gate terminal site branch depot \
                 warehouse store location port junction exit status state node city place"
            }
            Self::Rating => "star rating grade class category hotel",
        }
    }

    /// Whether a heading has one of its stems.
    pub fn is_in(self, heading: &str) -> bool {
        let words = words_of(heading).into_iter().map(str::to_lowercase);
        let words = words.collect_vec();
        let mut stems = self.stems().split(' ');
        let has = |test: &dyn Fn(&str) -> bool| words.iter().any(|word| test(word));
        match self {
            // `post code` is two words, and `zip length` is about something else.
            Self::Postcode => {
                let joined = words.concat();
                stems.any(|stem| has_text(&joined, stem))
                    || (words.last())
                        .is_some_and(|last| is_among(last, "zip zips zip3 district postal"))
            }
            // `capacity` is no city, but `netprice` is a price.
            Self::Land | Self::Stop => stems.any(|stem| has(&|word| word.starts_with(stem))),
            _ => stems.any(|stem| has(&|word| word.starts_with(stem) || word.ends_with(stem))),
        }
    }
}

/// The words of `weight_kg`, `weightKg` or `weight (kg)`.
pub(crate) fn words_of(heading: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for mut rest in heading.split([' ', '_', ',', '/', '-', '(', ')', '[', ']']) {
        // The capital of `kWh` follows a single letter, and starts no word.
        let starts_word = |three: &[u8]| {
            three[..2].iter().all(u8::is_ascii_lowercase) && three[2].is_ascii_uppercase()
        };
        while let Some(at) = rest.as_bytes().windows(3).position(starts_word) {
            words.push(&rest[..at + 2]);
            rest = &rest[at + 2..];
        }
        words.extend(Some(rest).filter(|word| !word.is_empty()));
    }
    words
}
