//! Market data. A subscription remembers what its client was last shown and is sent the
//! difference, so updates can be put off and merged without the client's book going wrong.
//! Updates are made just before a commit, and leave with it like any reply.

mod feed;
mod requests;
mod updates;

use std::collections::VecDeque;

use locates_book::{AccountId, Level, SecurityId};

pub(crate) use self::feed::Feed;
use crate::Handle;

const BID: u8 = b'0';
const OFFER: u8 = b'1';
const TRADE: u8 = b'2';
/// The most trades that wait for one client and security.
const MAX_TRADES: usize = 64;

struct Subscription {
    handle: Handle,
    /// Routing tags and MDReqID, encoded.
    preamble: Vec<u8>,
    account: Option<AccountId>,
    depth: usize,
    incremental: bool,
    /// By entry type.
    wants: [bool; 3],
    topics: Vec<Topic>,
    /// The topics that may have changed.
    due: VecDeque<usize>,
}

impl Subscription {
    fn wants(&self, entry_type: u8) -> bool {
        self.wants[usize::from(entry_type - BID)]
    }
}

/// One security of a subscription.
#[derive(Default)]
struct Topic {
    security: SecurityId,
    /// Symbol, SymbolSfx and SecurityExchange, encoded.
    instrument: Vec<u8>,
    /// The bids and the offers that the client has. `None` until it is sent a snapshot.
    shown: Option<[Vec<Level>; 2]>,
    trades: Vec<Level>,
    is_due: bool,
}

/// Adds up trades at one price. Past the bound, the last entry becomes an average.
fn merge_trade(trades: &mut Vec<Level>, (price, shares): Level) {
    let same = trades.iter().rposition(|trade| trade.0 == price);
    let Some(at) = same.or((trades.len() >= MAX_TRADES).then(|| trades.len() - 1)) else {
        return trades.push((price, shares));
    };
    let (old_price, old_shares) = trades[at];
    trades[at].1 = old_shares.saturating_add(shares);
    if old_price != price {
        let value = |price: u64, shares: u64| u128::from(price) * u128::from(shares);
        let total = value(old_price, old_shares) + value(price, shares);
        trades[at].0 = (total / (u128::from(old_shares) + u128::from(shares))) as u64;
    }
}
