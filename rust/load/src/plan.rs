//! What a run is asked to do.

use std::num::NonZeroUsize;
use std::time::Duration;

use locates_fix::Version;

/// The shares in every request.
pub(crate) const SHARES: u64 = 100;

/// No text holds SOH, and there is at least one sender and one symbol.
pub struct Plan {
    pub address: (String, u16),
    /// A CompID for each session.
    pub senders: Vec<String>,
    pub target: String,
    pub account: String,
    pub user: String,
    pub password: Vec<u8>,
    pub symbols: Vec<String>,
    pub flow: Flow,
    pub pace: Pace,
    pub length: Length,
}

/// How locates are asked for, and how many in a message.
#[derive(Clone, Copy)]
pub enum Flow {
    Single,
    List(NonZeroUsize),
    Quote(NonZeroUsize),
    /// Immediate-or-cancel orders, which have no offer to accept.
    Ioc,
}

impl Flow {
    pub fn entries(self) -> usize {
        match self {
            Flow::Single | Flow::Ioc => 1,
            Flow::List(size) | Flow::Quote(size) => size.get(),
        }
    }

    /// How many answer one message.
    pub fn replies(self) -> usize {
        if let Flow::Ioc = self { 2 } else { self.entries() }
    }

    pub(crate) fn version(self) -> Version {
        if let Flow::Ioc = self { Version::Fix44 } else { Version::Fix42 }
    }
}

#[derive(Clone, Copy)]
pub enum Pace {
    /// Each session keeps this many messages unanswered.
    Closed { in_flight: usize },
    /// Messages a second over all sessions, answered or not.
    Open { rate: f64 },
}

#[derive(Clone, Copy)]
pub enum Length {
    Messages(u64),
    Time(Duration),
}

impl Plan {
    /// The messages to time. A closed loop that runs by the clock has no such number.
    pub(crate) fn messages(&self) -> Option<u64> {
        match (self.length, self.pace) {
            (Length::Messages(count), _) => Some(count),
            (Length::Time(time), Pace::Open { rate }) => {
                Some(((time.as_secs_f64() * rate).round() as u64).max(1))
            }
            (Length::Time(_), Pace::Closed { .. }) => None,
        }
    }
}
