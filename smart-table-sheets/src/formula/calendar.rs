//! Arithmetic on dates, times and durations, and their properties.

use smart_table_rules::datum::{Date, Decimal, ONE};

use super::number::Number;
use super::value::Value;
use crate::notation::{Clock, DAY, HOUR, Kind, MINUTE};

/// No duration is longer than the calendar, which keeps sums of them from overflowing.
const MAX_LENGTH: i128 = 10_000 * 366 * DAY;

/// What a sum or a difference gives, or `None` if it leaves the calendar.
pub(super) type Shifted = Option<Value<'static>>;

fn day(days: i128) -> Option<Date> {
    let date = Date::from_days(days.try_into().ok()?);
    (Date::ENDS[0]..=Date::ENDS[1])
        .contains(&date)
        .then_some(date)
}

/// So many months later. A day that the month lacks becomes its last.
fn months_after(date: Date, months: i128) -> Option<Date> {
    let (year, month, day) = date.parts();
    let count = i32::try_from(12 * i128::from(year) + i128::from(month) - 1 + months).ok()?;
    (1..=day)
        .rev()
        .find_map(|day| Date::new(count.div_euclid(12), count.rem_euclid(12) as u32 + 1, day))
}

fn clock(kind: Kind, units: i128) -> Shifted {
    (units.abs() <= MAX_LENGTH).then_some(Value::Clock(Clock::local(kind, units)))
}

/// The day of a date or of a date with a time, and the time since its midnight.
fn day_and_time(value: &Value<'_>) -> Option<(Date, i128)> {
    match *value {
        Value::Date(date) => Some((date, 0)),
        Value::Clock(own) if own.kind == Kind::DateTime => Some((
            day(own.local_units().div_euclid(DAY))?,
            own.local_units().rem_euclid(DAY),
        )),
        _ => None,
    }
}

/// `None` if these cannot be added. `sign` is -1 for a difference.
pub(super) fn add(first: &Value<'_>, second: &Value<'_>, sign: i128) -> Option<Shifted> {
    let is_length = |own: &Clock| matches!(own.kind, Kind::Duration | Kind::Months);
    Some(match (first, second) {
        (Value::Date(a), Value::Date(b)) if sign < 0 => {
            clock(Kind::Duration, i128::from(a.days() - b.days()) * DAY)
        }
        (Value::Clock(a), Value::Clock(b)) if a.kind == b.kind && is_length(a) => {
            clock(a.kind, a.units + sign * b.units)
        }
        (Value::Clock(a), Value::Clock(b))
            if a.kind == b.kind && sign < 0 && a.offset.is_some() == b.offset.is_some() =>
        {
            clock(Kind::Duration, a.units - b.units)
        }
        (Value::Clock(length), _)
            if is_length(length)
                && sign > 0
                && !matches!(second, Value::Clock(own) if is_length(own)) =>
        {
            return add(second, first, sign);
        }
        (Value::Clock(time), Value::Clock(by))
            if (time.kind, by.kind) == (Kind::Time, Kind::Duration) =>
        {
            let local = (time.local_units() + sign * by.units).rem_euclid(DAY);
            Some(Value::Clock(Clock {
                units: time.units + local - time.local_units(),
                ..*time
            }))
        }
        (_, Value::Clock(by)) if is_length(by) => {
            let (date, time) = day_and_time(first)?;
            let (later, by) = match by.kind {
                Kind::Months => (months_after(date, sign * by.units / ONE), 0),
                _ => (Some(date), sign * by.units),
            };
            later.and_then(|later| {
                let day = day(i128::from(later.days()) + (time + by).div_euclid(DAY))?;
                let shift = i128::from(later.days() - date.days()) * DAY + by;
                Some(match *first {
                    Value::Clock(own) => Value::Clock(Clock {
                        units: own.units + shift,
                        ..own
                    }),
                    _ => Value::Date(day),
                })
            })
        }
        _ => return None,
    })
}

/// The whole months from one date to another.
pub(super) fn months_between(from: &Value<'_>, to: &Value<'_>) -> Option<Value<'static>> {
    let [from, to] = [day_and_time(from)?, day_and_time(to)?].map(|(date, time)| {
        let (year, month, day) = date.parts();
        (12 * i128::from(year) + i128::from(month), (day, time))
    });
    let months = to.0 - from.0;
    let is_short = if months > 0 {
        to.1 < from.1
    } else {
        to.1 > from.1
    };
    clock(
        Kind::Months,
        (months - months.signum() * i128::from(is_short)) * ONE,
    )
}

/// Such as the `year` of a date, or the `days` of a duration.
pub(super) fn property(value: &Value<'_>, name: &str) -> Option<Number> {
    let date = day_and_time(value).map(|(date, _)| date);
    let (kind, units) = match *value {
        Value::Clock(own) if own.kind == Kind::DateTime => {
            (Kind::Time, own.local_units().rem_euclid(DAY))
        }
        Value::Clock(own) => (own.kind, own.local_units()),
        _ => (Kind::Date, 0),
    };
    let count = match (name, kind) {
        ("year", _) => date?.parts().0.into(),
        ("month", _) => date?.parts().1.into(),
        ("day", _) => date?.parts().2.into(),
        // Monday is 1, and 1970 began on a Thursday.
        ("weekday", _) => ((date?.days() + 3).rem_euclid(7) + 1).into(),
        ("years", Kind::Months) => units / ONE / 12,
        ("months", Kind::Months) => units / ONE % 12,
        ("days", Kind::Duration) => units / DAY,
        ("hours", Kind::Duration) | ("hour", Kind::Time) => units % DAY / HOUR,
        ("minutes", Kind::Duration) | ("minute", Kind::Time) => units % HOUR / MINUTE,
        ("seconds", Kind::Duration) | ("second", Kind::Time) => {
            return Some(Decimal::from_units(units % MINUTE).into());
        }
        _ => return None,
    };
    Some(Number::whole(count as i64))
}
