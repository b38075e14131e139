//! An append-only journal of checksummed, hash-chained batches, with group commit.
//!
//! It knows no record's meaning. A back end is a [`Store`] to write and an [`Archive`] to read.

mod batch;
mod commit;
mod error;
pub mod files;
mod follow;
mod pipeline;
mod store;
pub mod table;
mod writer;

pub use batch::{Batch, Day, HEADER_BYTES, Link, Position, Tip};
pub use commit::{Commit, Journal, Ticket};
pub use error::{Error, Result};
pub use follow::follow;
pub use pipeline::for_each_batch;
pub use store::{Archive, Batches, Store, copy};
pub use writer::Observer;

/// Goes up when an older program could misread what this one writes, records included.
pub const FORMAT_VERSION: u32 = 1;
