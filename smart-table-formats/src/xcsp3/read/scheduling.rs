//! `<noOverlap>` and `<cumulative>`.

use super::reading::{Reading, same_length};
use crate::error::Result;
use crate::xcsp3::instance::{Form, Global, List};

pub fn cumulative(reading: &mut Reading<'_, '_>) -> Result<Form> {
    let origins = reading.list("origins")?;
    reading.integers(&origins)?;
    let has_ends = reading.parts.has("ends");
    let mut one_each = |name: &str| -> Result<List> {
        let (list, part) = (reading.list(name)?, format!("<{name}>"));
        same_length(reading.parts.tag(), &part, list.len(), origins.len())?;
        reading.integers(&list).map(|()| list)
    };
    Ok(Form::from(Global::Cumulative {
        lengths: one_each("lengths")?,
        ends: has_ends.then(|| one_each("ends")).transpose()?,
        heights: one_each("heights")?,
        condition: reading.integer_condition()?,
        origins,
    }))
}

pub fn no_overlap(reading: &mut Reading<'_, '_>) -> Result<Form> {
    let tag = reading.parts.tag();
    let texts = [
        reading.parts.text("origins")?,
        reading.parts.text("lengths")?,
    ];
    let several_axes = texts.iter().any(|text| text.scan().peek() == Some(b'('));
    let mut boxes = |text| match several_axes {
        true => reading.terms.matrix(text),
        false => Ok(reading
            .terms
            .list(text)?
            .into_iter()
            .map(|term| vec![term])
            .collect()),
    };
    let (origins, lengths) = (boxes(texts[0])?, boxes(texts[1])?);
    same_length(tag, "<lengths>", lengths.len(), origins.len())?;
    if let (Some(origin), Some(length)) = (origins.first(), lengths.first()) {
        same_length(tag, "tuple in <lengths>", length.len(), origin.len())?;
    }
    reading.integers(origins.iter().chain(&lengths).flatten())?;
    Ok(Form::NoOverlap {
        origins,
        lengths,
        zero_ignored: tag.parsed("zeroIgnored")?.unwrap_or(true),
    })
}
