//! Orders: buys that need no offer step and can wait for shares, and sell-backs of unused ones.

mod apply;
mod commands;
mod filling;
mod order;
mod resale;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::hash::{Hash, Hasher};

use locates_bytes::{Packer, Unpacker};

pub use self::order::*;
pub(crate) use self::resale::Resale;
use crate::paged::{Arena, Paged, Place};
use crate::requests::Requests;
use crate::{
    AccountId, Book, Channel, Identity, Micros, Origin, SecurityId, SessionId, Shares, SourceId,
};

/// Sorts a security's resting buys: the highest limit first, then the oldest.
type Priority = (SecurityId, Reverse<Micros>, u32);

#[derive(Default)]
pub(crate) struct Orders {
    all: Paged<Order>,
    /// Each name's order, and where the name and the order's echo are kept.
    names: Paged<(OrderIndex, Place)>,
    texts: Arena,
    by_name: Requests,
    resting: BTreeSet<OrderIndex>,
    bids: BTreeMap<Priority, OrderIndex>,
    turns_given: u32,
    pending: BTreeMap<OrderIndex, Change>,
    pub resales: Vec<Resale>,
    /// An account's shares of a security from any source but its balance's first.
    holdings: BTreeMap<(SecurityId, AccountId, SourceId), Shares>,
    /// The rest are not records.
    notices: Vec<Notice>,
    /// Orders with a pending change, whose shares an offer has just let go.
    let_go: Vec<OrderIndex>,
}

fn named(name: &[u8]) -> Origin<'_> {
    Origin { channel: Channel::Order, request_id: name, position: 0, entry_id: &[], echo: &[] }
}

impl Orders {
    #[inline]
    fn find(&self, session: SessionId, name: &[u8]) -> Option<NameIndex> {
        let origin = named(name);
        self.by_name.find(Identity::default(), session, &origin, |index| {
            (self.all[self.names[index].0].ticket.session, named(self.text(index).0))
        })
    }

    #[inline]
    fn add_name(&mut self, session: SessionId, order: OrderIndex, name: &[u8], echo: &[u8]) -> u32 {
        let most = name.len() + echo.len() + 64;
        let place = self.texts.add(most, |out| _ = Packer::new(out).bytes(name).bytes(echo));
        let index = self.names.push((order, place));
        self.by_name.add(None, session, &named(name), index);
        index
    }

    #[inline]
    fn text(&self, name: NameIndex) -> (&[u8], &[u8]) {
        let mut from = Unpacker(self.texts.from(self.names[name].1));
        (from.bytes().unwrap_or_default(), from.bytes().unwrap_or_default())
    }

    #[inline]
    fn tell(&mut self, index: OrderIndex, news: News) {
        self.notices.push(Notice { news, order: self.all[index] });
    }

    pub fn hash_state(&self, hasher: &mut impl Hasher) {
        self.all.iter().for_each(|order| order.hash(hasher));
        (0..self.names.len()).for_each(|name| self.text(name).hash(hasher));
        (&self.resting, &self.bids, &self.pending, &self.resales, &self.holdings).hash(hasher);
    }
}

impl Book {
    #[inline]
    pub fn order_count(&self) -> u32 {
        self.orders.all.len()
    }

    #[inline]
    pub fn order(&self, index: OrderIndex) -> &Order {
        &self.orders.all[index]
    }

    /// The session's order that has this name, or once had it.
    #[inline]
    pub fn find_order(&self, session: SessionId, name: &[u8]) -> Option<OrderIndex> {
        self.orders.find(session, name).map(|name| self.orders.names[name].0)
    }

    #[inline]
    pub fn order_name(&self, name: NameIndex) -> &[u8] {
        self.orders.text(name).0
    }

    /// Whatever the caller gave, when it placed the order, to word later replies.
    #[inline]
    pub fn order_echo(&self, order: &Order) -> &[u8] {
        self.orders.text(order.first_name).1
    }

    /// The order that a locate is a fill of.
    pub fn order_of(&self, origin: &Origin) -> Option<&Order> {
        (origin.channel == Channel::Fill).then(|| self.order(origin.position as OrderIndex))
    }

    pub fn pending_change(&self, index: OrderIndex) -> Option<Change> {
        self.orders.pending.get(&index).copied()
    }

    /// Oldest first.
    pub fn resting_orders(&self) -> impl DoubleEndedIterator<Item = OrderIndex> {
        self.orders.resting.iter().copied()
    }

    /// A security's resting buys, in the order in which they are served.
    pub fn bids(&self, security: SecurityId) -> impl Iterator<Item = &Order> {
        self.orders.bids_after(security, None).map(|(_, index)| self.order(index))
    }

    /// Exchanges what there is to tell for an empty list.
    #[inline]
    pub fn swap_notices(&mut self, empty: &mut Vec<Notice>) {
        std::mem::swap(&mut self.orders.notices, empty);
    }

    /// After a replay, what there was to tell has been told.
    pub fn forget_notices(&mut self) {
        self.orders.notices.clear();
        self.orders.let_go.clear();
    }
}
