//! The shape of a message table.

use crate::{Reason, Tag, tables};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Version {
    Fix42,
    Fix44,
}

impl Version {
    pub fn from_begin_string(text: &[u8]) -> Option<Version> {
        [Version::Fix42, Version::Fix44].into_iter().find(|it| it.begin_string() == text)
    }

    pub const fn begin_string(self) -> &'static [u8; 7] {
        match self {
            Version::Fix42 => b"FIX.4.2",
            Version::Fix44 => b"FIX.4.4",
        }
    }

    /// The value of tag 373, if this version defines one for the reason.
    pub fn reject_code(self, reason: Reason) -> Option<u64> {
        Some(reason as u64).filter(|&code| code <= 11 || self == Version::Fix44)
    }

    /// Whether the standard defines this MsgType, or reserves it for private use.
    pub fn defines(self, msg_type: &[u8]) -> bool {
        match msg_type {
            [b'U', rest @ ..] => rest.iter().all(u8::is_ascii_alphanumeric),
            [b'I' | b'O'] => false,
            [b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'm'] => true,
            [b'n'..=b'z'] | [b'A', b'A'..=b'Z'] | [b'B', b'A'..=b'H'] => self == Version::Fix44,
            _ => false,
        }
    }

    pub fn layouts(self) -> impl Iterator<Item = &'static Layout> {
        tables::SESSION.iter().chain(match self {
            Version::Fix42 => tables::FIX42,
            Version::Fix44 => tables::FIX44,
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub tag: Tag,
    pub required: bool,
    /// The one-character values allowed, or empty for any value of the tag's format.
    pub values: &'static str,
}

impl Field {
    pub const fn one_of(self, values: &'static str) -> Field {
        Field { values, ..self }
    }
}

#[derive(Debug)]
pub struct Group {
    pub count: Tag,
    pub may_be_empty: bool,
    pub fields: &'static [Field],
}

/// The most groups that a message has.
pub(crate) const MAX_GROUPS: usize = 2;

#[derive(Debug)]
pub struct Layout {
    pub name: &'static str,
    pub msg_type: &'static str,
    /// False for what only we send. If a client sends one, only its header is read.
    pub inbound: bool,
    pub fields: &'static [Field],
    pub groups: &'static [Group],
}
