//! `locates._core`: conversions between Python and the engine, and no logic.
//! `python/locates/_core.pyi` documents the surface.

mod archive;
mod desk;
mod disk;
mod engine;
mod load;
mod messages;
mod orders;
mod table;
mod tables;

use pyo3::exceptions::PyException;
use pyo3::prelude::*;

pyo3::create_exception!(locates._core, JournalError, PyException);
pyo3::create_exception!(locates._core, JournalIoError, JournalError);

fn journal_error(error: locates_journal::Error) -> PyErr {
    match error {
        locates_journal::Error::Io { .. } => JournalIoError::new_err(error.to_string()),
        _ => JournalError::new_err(error.to_string()),
    }
}

/// Client text as Python text. A byte that is not UTF-8 is shown as `\xNN`.
fn text(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    text
}

#[pymodule]
mod _core {
    #[pymodule_export]
    use super::archive::{Actions, Archive, MessageLog, Report};
    #[pymodule_export]
    use super::desk::{CommandError, Desk};
    #[pymodule_export]
    use super::engine::{Engine, OldDay, ResendJob};
    #[pymodule_export]
    use super::load::{Load, LoadError};
    #[pymodule_export]
    use super::messages::{Fault, Inbox, Message, message_tables, split_fields, tag_table};
    #[pymodule_export]
    use super::orders::Orders;
    #[pymodule_export]
    use super::table::Replica;
    #[pymodule_export]
    use super::tables::{Directory, Lists, Stock, canonical_symbol};
    #[pymodule_export]
    use super::{JournalError, JournalIoError};
}
