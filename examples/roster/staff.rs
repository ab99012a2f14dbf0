//! Reads a roster problem in the format of Curtois and Qu. Shift 0 is a day off.

use std::collections::HashMap;

use crate::common::number;

/// No problem plans for longer than ten years.
const MAX_DAYS: usize = 3_660;

pub struct Problem<'a> {
    pub days: usize,
    pub shifts: Vec<&'a str>,
    pub minutes: Vec<i64>,
    /// A shift, and one that may not be worked on the next day.
    pub barred: Vec<(usize, usize)>,
    pub staff: Vec<Person<'a>>,
    pub wishes: Vec<Wish>,
    pub cover: Vec<Cover>,
}

pub struct Person<'a> {
    pub name: &'a str,
    /// A shift, and how often at most.
    pub most_of: Vec<(usize, i64)>,
    pub most_minutes: i64,
    pub least_minutes: i64,
    pub longest_run: usize,
    pub shortest_run: usize,
    pub shortest_rest: usize,
    pub most_weekends: i64,
    pub days_off: Vec<usize>,
}

pub struct Wish {
    pub person: usize,
    pub day: usize,
    pub shift: usize,
    pub is_wanted: bool,
    pub weight: i64,
}

pub struct Cover {
    pub day: usize,
    pub shift: usize,
    pub people: i64,
    /// What each person too few and each too many costs.
    pub under: i64,
    pub over: i64,
}

/// The fields of a line, and its number.
struct Line<'a>(Vec<&'a str>, usize);

impl<'a> Line<'a> {
    fn text(&self, field: usize) -> Result<&'a str, String> {
        (self.0.get(field).copied()).ok_or(format!(
            "line {}: field {} is missing",
            self.1,
            field + 1
        ))
    }

    fn number<T: std::str::FromStr>(&self, text: &str) -> Result<T, String> {
        number(text).map_err(|cause| format!("line {}: {cause}", self.1))
    }

    fn amount(&self, field: usize) -> Result<i64, String> {
        self.number::<i32>(self.text(field)?).map(i64::from)
    }

    fn day(&self, field: usize, days: usize) -> Result<usize, String> {
        let day = self.number(self.text(field)?)?;
        (day < days)
            .then_some(day)
            .ok_or(format!("line {}: there is no day {day}", self.1))
    }

    fn find(&self, name: &str, names: &[&str]) -> Result<usize, String> {
        (names.iter().position(|&known| known == name))
            .ok_or(format!("line {}: `{name}` is unknown", self.1))
    }
}

pub fn parse(text: &str) -> Result<Problem<'_>, String> {
    let (mut sections, mut name) = (HashMap::<_, Vec<_>>::new(), "");
    for (line, at) in text.lines().map(str::trim).zip(1..) {
        if let Some(next) = line.strip_prefix("SECTION_") {
            name = next;
        } else if !line.is_empty() && !line.starts_with('#') {
            sections
                .entry(name)
                .or_default()
                .push(Line(line.split(',').collect(), at));
        }
    }
    let section = |name: &str| sections.get(name).into_iter().flatten();
    let days = section("HORIZON")
        .next()
        .ok_or("the file has no SECTION_HORIZON")?
        .day(0, MAX_DAYS)?;
    let shifts = Vec::from_iter(
        [""].into_iter()
            .chain(section("SHIFTS").map(|line| line.0[0])),
    );
    let names = Vec::from_iter(section("STAFF").map(|line| line.0[0]));
    let parts = |text| str::split(text, '|').filter(|part| !part.is_empty());
    let (mut minutes, mut barred, mut staff, mut wishes, mut cover) =
        (vec![0], vec![], vec![], vec![], vec![]);
    for line in section("SHIFTS") {
        for next in parts(line.text(2)?) {
            barred.push((minutes.len(), line.find(next, &shifts)?));
        }
        minutes.push(line.amount(1)?);
    }
    for line in section("STAFF") {
        let limit = |part: &str| {
            let (shift, most) = part.split_once('=').unwrap_or((part, ""));
            Ok((line.find(shift, &shifts)?, line.number(most)?))
        };
        let run = |field| {
            line.amount(field)
                .map(|run| run.clamp(0, days as i64) as usize)
        };
        staff.push(Person {
            name: line.0[0],
            most_of: parts(line.text(1)?)
                .map(limit)
                .collect::<Result<_, String>>()?,
            most_minutes: line.amount(2)?,
            least_minutes: line.amount(3)?,
            longest_run: run(4)?,
            shortest_run: run(5)?,
            shortest_rest: run(6)?,
            most_weekends: line.amount(7)?,
            days_off: Vec::new(),
        });
    }
    for line in section("DAYS_OFF") {
        for field in (1..line.0.len()).filter(|&field| !line.0[field].is_empty()) {
            staff[line.find(line.0[0], &names)?]
                .days_off
                .push(line.day(field, days)?);
        }
    }
    for (is_wanted, name) in [(true, "SHIFT_ON_REQUESTS"), (false, "SHIFT_OFF_REQUESTS")] {
        for line in section(name) {
            let (person, shift) = (
                line.find(line.0[0], &names)?,
                line.find(line.text(2)?, &shifts)?,
            );
            wishes.push(Wish {
                person,
                day: line.day(1, days)?,
                shift,
                is_wanted,
                weight: line.amount(3)?,
            });
        }
    }
    for line in section("COVER") {
        let (day, shift) = (line.day(0, days)?, line.find(line.text(1)?, &shifts)?);
        cover.push(Cover {
            day,
            shift,
            people: line.amount(2)?,
            under: line.amount(3)?,
            over: line.amount(4)?,
        });
    }
    Ok(Problem {
        days,
        shifts,
        minutes,
        barred,
        staff,
        wishes,
        cover,
    })
}
