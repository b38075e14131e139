//! Joins the codec, the book and the journal: message → command → events → records and replies.
//!
//! The engine serves in-sequence application messages by itself, and pauses at anything that needs
//! the session to decide. It holds the sequence numbers because it journals them, and it gives out
//! no reply until the journal has synced it.

mod admin;
pub mod desk;
mod engine;
mod fix42;
mod fix44;
pub mod history;
mod inbox;
pub mod metrics;
mod outbox;
mod record;
mod release;
mod resend;
mod rules;
mod serve;
mod session;
mod state;
mod turn;
pub mod views;

pub use admin::write_unsequenced;
pub use engine::Engine;
pub use inbox::{Inbound, Inbox, Next};
pub use resend::ResendJob;
pub use rules::{Rules, SessionRules, UserRules};
pub use serve::Stop;
pub use session::Handle;
pub use state::State;
