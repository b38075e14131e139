//! One trading day's securities, lots, locates and orders. No FIX, no I/O and no clock.
//!
//! Every change is an [`Event`]. A command decides on events, hands them to a [`Recorder`] and
//! applies them; replay applies the same events, so it depends on no rule and no file.

#[macro_use]
mod stored_enum;

mod apply;
mod audit;
mod book;
mod day;
mod deadlines;
mod depth;
mod desk;
mod details;
mod directory;
mod event;
mod index;
mod ledger;
mod locate;
mod lots;
mod matching;
mod names;
mod offers;
mod orders;
mod paged;
mod requests;
mod restock;
mod security;
mod stock;
mod symbol;
mod terms;

pub use apply::Violation;
pub use book::{Book, Recorder, SourceFile, SymbolHint};
pub use depth::{Changes, Level, Viewer};
pub use desk::{Use, UseKind};
pub use details::{Channel, Details, Draw, Origin};
pub use directory::{Directory, Scheme};
pub use event::{Event, Requested};
pub use locate::{Expiry, Locate, Refusal, Status};
pub use lots::Lot;
pub use matching::Match;
pub use names::NameKind;
pub use offers::Request;
pub use orders::{
    Change, Ending, Lifetime, NameIndex, News, Notice, Order, OrderIndex, Rejection, Replacement,
    Side, Ticket,
};
pub use requests::Identity;
pub use security::Balance;
pub use stock::{Stock, StockRow};
pub use symbol::{Symbol, canonical_symbol};
pub use terms::{Marks, Terms};

/// Milliseconds since 1970, UTC.
pub type Millis = u64;
/// Millionths of a dollar.
pub type Micros = u64;
pub type Shares = u64;
pub type LocateId = u64;

// Each of these numbers a name in its order of first use, and holds for one day.
pub type SecurityId = u32;
pub type SourceId = u32;
pub type AccountId = u32;
pub type UserId = u32;
pub type SessionId = u32;

pub const MAX_SHARES: Shares = 999_999_999_999;
pub const MAX_PRICE: Micros = 999_999_999_999;
