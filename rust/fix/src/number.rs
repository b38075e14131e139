//! Numbers as FIX writes them. Nothing here passes through a float.

use locates_bytes::Appender;

/// Eighteen digits always fit, with room to count on from there.
const MAX_DIGITS: usize = 18;

/// Digits only; leading zeros are allowed.
#[inline(always)]
pub fn parse_integer(mut text: &[u8]) -> Option<u64> {
    while let ([b'0', rest @ ..], true) = (text, text.len() > MAX_DIGITS) {
        text = rest;
    }
    if text.is_empty() || text.len() > MAX_DIGITS {
        return None;
    }
    text.iter().try_fold(0, |value, byte| {
        let digit = byte.wrapping_sub(b'0');
        (digit < 10).then(|| value * 10 + u64::from(digit))
    })
}

/// A whole number, which may have a fraction of zeros.
#[inline]
pub fn parse_quantity(text: &[u8]) -> Option<u64> {
    parse_integer(text).or_else(|| {
        let (whole, fraction) = split_at_point(text);
        parse_integer(whole).filter(|_| fraction.iter().all(|&digit| digit == b'0'))
    })
}

/// A decimal that is not negative, and is a whole number of millionths.
pub fn parse_micros(text: &[u8]) -> Option<u64> {
    let (whole, fraction) = split_at_point(text);
    let (digits, rest) = fraction.split_at(fraction.len().min(6));
    let part = |text: &[u8]| if text.is_empty() { Some(0) } else { parse_integer(text) };
    let millionths = part(digits)? * 10u64.pow(6 - digits.len() as u32);
    let micros = part(whole)?.checked_mul(1_000_000)?.checked_add(millionths)?;
    (whole.len() + digits.len() > 0 && rest.iter().all(|&digit| digit == b'0')).then_some(micros)
}

pub fn is_decimal(text: &[u8]) -> bool {
    let (whole, fraction) = split_at_point(text.strip_prefix(b"-").unwrap_or(text));
    whole.len() + fraction.len() > 0 && whole.iter().chain(fraction).all(u8::is_ascii_digit)
}

fn split_at_point(text: &[u8]) -> (&[u8], &[u8]) {
    match text.iter().position(|&byte| byte == b'.') {
        Some(point) => (&text[..point], &text[point + 1..]),
        None => (text, &[]),
    }
}

/// Up to three digits, then how many they are.
static SMALL_NUMBERS: [[u8; 4]; 1000] = {
    let (mut table, mut value) = ([[0; 4]; 1000], 0);
    while value < 1000 {
        let [a, b, c] = [(value / 100) as u8, (value / 10 % 10) as u8, (value % 10) as u8];
        table[value] = match value {
            ..10 => [b'0' + c, 0, 0, 1],
            10..100 => [b'0' + b, b'0' + c, 0, 2],
            100.. => [b'0' + a, b'0' + b, b'0' + c, 3],
        };
        value += 1;
    }
    table
};

const EIGHT_DIGITS: u64 = 100_000_000;
const ASCII_ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// The eight digits of a number below 10^8, one to a byte, first digit in the lowest.
/// Each step splits every lane in two with a multiplication that stands for a division.
#[inline(always)]
fn spread_digits(value: u64) -> u64 {
    let fours = (value / 10_000) | ((value % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let twos = hundreds | ((fours - hundreds * 100) << 16);
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | ((twos - tens * 10) << 8)
}

/// Appends the digits of a number below 10^8, with no leading zero.
#[inline(always)]
fn write_short(out: &mut Appender, value: u64) {
    let digits = spread_digits(value);
    let leading_zeros = (digits | 1 << 56).trailing_zeros() as usize / 8;
    out.put(((digits >> (8 * leading_zeros)) | ASCII_ZEROS).to_le_bytes(), 8 - leading_zeros);
}

#[inline(always)]
pub fn write_integer(out: &mut Appender, value: u64) {
    if value < 1000 {
        let word = SMALL_NUMBERS[value as usize];
        out.put(word, word[3].into());
    } else if value < EIGHT_DIGITS {
        write_short(out, value);
    } else {
        let (digits, count) = long_digits(value);
        out.put(digits, count);
    }
}

#[inline(never)]
fn long_digits(value: u64) -> ([u8; 24], usize) {
    let eights =
        [value / EIGHT_DIGITS.pow(2), value / EIGHT_DIGITS % EIGHT_DIGITS, value % EIGHT_DIGITS];
    let padded = eights.map(|eight| (spread_digits(eight) | ASCII_ZEROS).to_le_bytes());
    let (mut digits, count) = ([0; 24], value.ilog10() as usize + 1);
    digits[..count].copy_from_slice(&padded.as_flattened()[24 - count..]);
    (digits, count)
}

/// Writes millionths as a decimal with no trailing zeros.
#[inline(always)]
pub fn write_micros(out: &mut Appender, micros: u64) {
    match micros / 1_000_000 {
        whole @ ..10 => out.push(b'0' + whole as u8),
        whole => write_integer(out, whole),
    }
    // Six digits in the last six bytes, of which the byte before becomes the point.
    let fraction = spread_digits(micros % 1_000_000) >> 8;
    if fraction != 0 {
        let text = (fraction | ASCII_ZEROS) ^ u64::from(b'0' ^ b'.');
        out.put(text.to_le_bytes(), 8 - fraction.leading_zeros() as usize / 8);
    }
}
