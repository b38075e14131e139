//! Reads the fields of a reply that are checked, and says what is wrong with one.

use std::fmt::Display;

use locates_fix::number::{parse_integer, parse_quantity};
use locates_fix::{SOH, Tag, scan, split_fields, write_masked};

use crate::error::Cause;

const TRAILER_BYTES: usize = "10=000|".len();
const SHOWN_BYTES: usize = 600;

/// A field that is absent is empty.
pub struct Reply<'a> {
    body: &'a [u8],
    values: [&'a [u8]; 15],
}

#[inline(always)]
fn slot(tag: Tag) -> Option<usize> {
    Some(match tag {
        Tag::MsgType => 0,
        Tag::MsgSeqNum => 1,
        Tag::ClOrdID => 2,
        Tag::OrderID => 3,
        Tag::OrdStatus => 4,
        Tag::CumQty => 5,
        Tag::QuoteReqID => 6,
        Tag::QuoteID => 7,
        Tag::OfferSize => 8,
        Tag::TestReqID => 9,
        Tag::ExecType => 10,
        Tag::LeavesQty => 11,
        Tag::LastQty => 12,
        Tag::LastPx => 13,
        Tag::SecondaryOrderID => 14,
        _ => return None,
    })
}

impl<'a> Reply<'a> {
    pub fn read(frame: &'a [u8], body_start: usize) -> Result<Self, Cause> {
        let (summed, trailer) = frame.split_at(frame.len() - TRAILER_BYTES);
        let mut reply = Reply { body: &summed[body_start..], values: Default::default() };
        let sum = scan::checksum(summed);
        if parse_integer(&trailer[3..6]) != Some(sum.into()) {
            return Err(reply.mismatch(Tag::CheckSum, format_args!("{sum:03}")));
        }
        for (number, value) in split_fields(reply.body) {
            if let Some(slot) = Tag::from_number(number).and_then(slot) {
                reply.values[slot] = value;
            }
        }
        Ok(reply)
    }

    #[inline(always)]
    pub fn text(&self, tag: Tag) -> &'a [u8] {
        slot(tag).map_or(b"", |slot| self.values[slot])
    }

    #[inline(always)]
    pub fn require(&self, tag: Tag) -> Result<&'a [u8], Cause> {
        match self.text(tag) {
            b"" => Err(self.mismatch(tag, "present")),
            value => Ok(value),
        }
    }

    #[inline(always)]
    pub fn expect(&self, tag: Tag, value: &[u8]) -> Result<(), Cause> {
        if self.text(tag) == value { Ok(()) } else { Err(self.mismatch(tag, value.escape_ascii())) }
    }

    #[inline(always)]
    pub fn expect_number(&self, tag: Tag, value: u64) -> Result<(), Cause> {
        let text = self.text(tag);
        let found = parse_integer(text).or_else(|| parse_quantity(text));
        if found == Some(value) { Ok(()) } else { Err(self.mismatch(tag, value)) }
    }

    #[cold]
    fn mismatch(&self, tag: Tag, expected: impl Display) -> Cause {
        self.wrong(format!("{} ({}) should be {expected}", tag.name(), tag.number()))
    }

    /// Another server may echo the password, or send bytes that would drive a terminal.
    #[cold]
    pub fn wrong(&self, what: impl Into<String>) -> Cause {
        let mut masked = Vec::new();
        write_masked(&mut masked, self.body);
        let shown = masked.iter().take(SHOWN_BYTES).map(|&byte| match byte {
            SOH => '|',
            b' '..=b'~' => byte.into(),
            _ => '?',
        });
        Cause::Wrong { what: what.into(), reply: shown.collect() }
    }
}
