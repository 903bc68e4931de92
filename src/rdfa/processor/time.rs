//! The lexical forms of dates, times and durations, as in XML Schema 1.1, part 2, section 3.3.

/// The datatype that this text is a lexical form of, by its local name.
pub(super) fn datatype(text: &str) -> Option<&'static str> {
    if let Some(duration) = text.strip_prefix('-').unwrap_or(text).strip_prefix('P') {
        return is_duration(duration).then_some("duration");
    }
    let text = without_zone(text);
    if let Some((date, time)) = text.split_once('T') {
        return (calendar_datatype(date) == Some("date") && is_time(time)).then_some("dateTime");
    }
    if is_time(text) { Some("time") } else { calendar_datatype(text) }
}

fn without_zone(text: &str) -> &str {
    match text.rsplit_once(['+', '-']) {
        Some((before, offset)) if is_offset(offset) => before,
        _ => text.strip_suffix('Z').unwrap_or(text),
    }
}

fn is_offset(text: &str) -> bool {
    let Some((hours, minutes)) = text.split_once(':') else { return false };
    matches!((two_digits(hours), two_digits(minutes)), (Some(0..14), Some(0..60)) | (Some(14), Some(0)))
}

fn calendar_datatype(text: &str) -> Option<&'static str> {
    let mut fields = text.strip_prefix('-').unwrap_or(text).splitn(3, '-');
    let year = fields.next().filter(|year| is_year(year))?;
    let Some(month) = fields.next() else { return Some("gYear") };
    let month = two_digits(month).filter(|month| (1..=12).contains(month))?;
    let Some(day) = fields.next() else { return Some("gYearMonth") };
    (1..=days_in(month, year)).contains(&two_digits(day)?).then_some("date")
}

fn is_year(text: &str) -> bool {
    is_digits(text) && (text.len() == 4 || (text.len() > 4 && !text.starts_with('0')))
}

fn days_in(month: u8, year: &str) -> u8 {
    // A year can have any number of digits, and leap years repeat after 400.
    let year = year.bytes().fold(0, |year, digit| (10 * year + u32::from(digit - b'0')) % 400);
    match month {
        2 if year == 0 || (year % 4 == 0 && year % 100 != 0) => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

fn is_time(text: &str) -> bool {
    let (clock, fraction) = text.split_once('.').unwrap_or((text, "0"));
    let mut fields = clock.splitn(3, ':');
    let mut field = || fields.next().and_then(two_digits);
    match (field(), field(), field()) {
        (Some(0..24), Some(0..60), Some(0..60)) => is_digits(fraction),
        (Some(24), Some(0), Some(0)) => is_digits(fraction) && fraction.bytes().all(|digit| digit == b'0'),
        _ => false,
    }
}

/// Whether this can follow the `P` of a duration.
fn is_duration(text: &str) -> bool {
    let (days, time) = text.split_once('T').unwrap_or((text, ""));
    !text.is_empty() && !text.ends_with('T') && has_only(days, "YMD") && has_only(time, "HMS")
}

/// Whether the text is numbers with some of these units, in this order.
fn has_only(mut text: &str, units: &str) -> bool {
    for unit in units.chars() {
        let Some((number, rest)) = text.split_once(unit) else { continue };
        let (whole, fraction) = match number.split_once('.') {
            Some(parts) if unit == 'S' => parts,
            _ => (number, "0"),
        };
        if !is_digits(whole) || !is_digits(fraction) {
            return false;
        }
        text = rest;
    }
    text.is_empty()
}

fn two_digits(text: &str) -> Option<u8> {
    if text.len() == 2 && is_digits(text) { text.parse().ok() } else { None }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
