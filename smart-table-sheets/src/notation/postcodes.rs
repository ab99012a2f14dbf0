//! The parts of a postcode. In Britain `SW1A 1AA` is in the sector `SW1A 1`, the districts `SW1A`
//! and `SW1`, and the area `SW`. Elsewhere the first digits name a region.

/// Room for a British postcode with its space.
pub type Buffer = [u8; 8];

/// A code of up to this many digits is the start of a postcode, and not a whole one.
pub const MAX_REGION_DIGITS: usize = 3;

pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The one or two letters that a district starts with, if this is a district.
pub fn area(district: &str) -> Option<&str> {
    let letters = district.bytes().take_while(u8::is_ascii_alphabetic).count();
    let is_number = match district.as_bytes()[letters..] {
        [digit] => digit.is_ascii_digit(),
        [digit, next] => digit.is_ascii_digit() && next.is_ascii_alphanumeric(),
        _ => false,
    };
    (is_number && (1..=2).contains(&letters)).then(|| &district[..letters])
}

/// A whole British postcode with its one space, wherever it was typed with any.
pub fn spaced<'b>(text: &str, buffer: &'b mut Buffer) -> Option<&'b str> {
    let mut length = 0;
    for sign in text
        .chars()
        .filter(|&sign| sign != '-' && !sign.is_whitespace())
    {
        *buffer[..7].get_mut(length)? = u8::try_from(sign).ok()?;
        length += 1;
    }
    let at = length.checked_sub(3)?;
    buffer.copy_within(at..length, at + 1);
    buffer[at] = b' ';
    let has_inward_part = buffer[at + 1].is_ascii_digit()
        && buffer[at + 2..=length].iter().all(u8::is_ascii_alphabetic);
    let code = str::from_utf8(&buffer[..=length]).ok()?;
    (has_inward_part && area(&code[..at]).is_some()).then_some(code)
}

/// The next larger part that a postcode, or the start of one, lies in.
pub fn wider(code: &str) -> Option<&str> {
    if let Some((district, inward)) = code.split_once(' ') {
        let is_inward = inward.len() <= 3 && inward.bytes().take(1).all(|own| own.is_ascii_digit());
        area(district).filter(|_| is_inward)?;
        return code.get(..district.len() + if inward.len() > 1 { 2 } else { 0 });
    }
    match area(code) {
        Some(area) if code.ends_with(|c: char| c.is_ascii_digit()) => Some(area),
        Some(_) => Some(&code[..code.len() - 1]),
        None => (is_digits(code) && (2..=MAX_REGION_DIGITS).contains(&code.len()))
            .then(|| &code[..code.len() - 1]),
    }
}
