//! Words and numbers for figures and pages.

use std::fmt::{self, Display, Write};

/// Any text, made safe as content or as a quoted attribute in HTML and XML.
pub struct Escaped<'a>(pub &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\'' => f.write_str("&#39;"),
            '\t' | '\n' | '\r' => f.write_char(' '),
            // These would reverse the text around them, or are not allowed in XML.
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => {
                f.write_char(char::REPLACEMENT_CHARACTER)
            }
            c if c.is_control() => f.write_char(char::REPLACEMENT_CHARACTER),
            c => f.write_char(c),
        })
    }
}

/// About how wide a label is in a figure's font.
pub fn width(text: &str) -> f64 {
    text.chars().map(char_width).sum()
}

fn char_width(c: char) -> f64 {
    match c {
        ' ' | '.' | ',' | ':' | '/' | '(' | ')' | '-' | 'f' | 'i' | 'j' | 'l' | 't' | 'I' => 3.7,
        'm' | 'w' | 'M' | 'W' | '@' | '%' => 11.0,
        '0'..='9' | '−' => 6.8,
        c if c.is_uppercase() => 8.6,
        c if c < '\u{1100}' => 6.8,
        _ => 12.5,
    }
}

/// Cuts out the middle of what is wider than `room`, since ids tend to differ at their ends.
pub fn shortened(text: &str, room: f64) -> String {
    fn half(chars: impl Iterator<Item = char>, room: f64) -> impl Iterator<Item = char> {
        chars.scan((room - char_width('…')) / 2.0, |left, c| {
            *left -= char_width(c);
            (*left >= 0.0).then_some(c)
        })
    }
    if width(text) <= room {
        return text.to_owned();
    }
    let end: Vec<_> = half(text.chars().rev(), room).collect();
    half(text.chars(), room)
        .chain(['…'])
        .chain(end.into_iter().rev())
        .collect()
}

/// Three significant digits, or all those before the point.
pub fn number(value: f64) -> String {
    if value == 0.0 || !value.is_finite() {
        return fixed(value, 0);
    }
    if !(1e-4..1e9).contains(&value.abs()) {
        return format!("{value:.2e}").replace('-', "−");
    }
    fixed(value, (2.0 - value.abs().log10().floor()).max(0.0) as usize)
}

/// With a true minus sign, no negative zero, and commas between thousands.
pub fn fixed(value: f64, decimals: usize) -> String {
    let mut digits = format!("{:.decimals$}", value.abs());
    let whole = digits.find('.').unwrap_or(digits.len());
    (1..=(whole - 1) / 3).for_each(|group| digits.insert(whole - 3 * group, ','));
    if value < 0.0 && digits.contains(|c| ('1'..='9').contains(&c)) {
        digits.insert(0, '−');
    }
    digits
}

pub fn count(count: usize) -> String {
    fixed(count as f64, 0)
}

pub fn percent(share: f64) -> String {
    fixed(100.0 * share, 1) + "%"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_well() {
        let values = [0.0, -0.012345, 2.0, 1234.5, -1234567.0, 3.2e-9, 1e100];
        let expected = [
            "0",
            "−0.0123",
            "2.00",
            "1,234",
            "−1,234,567",
            "3.20e−9",
            "1.00e100",
        ];
        assert_eq!(values.map(number), expected);
        assert_eq!(fixed(-0.001, 1), "0.0");
    }

    #[test]
    fn long_names_keep_both_ends() {
        let short = shortened(&format!("start{}end", "患者".repeat(100)), 120.0);
        assert!(short.starts_with("start") && short.ends_with("end") && width(&short) <= 120.0);
        assert_eq!(shortened("P01", 120.0), "P01");
    }
}
