//! The book as a buyer sees it: prices, sizes and trades, and which securities have changed.

use crate::details::{average_price, marked_up};
use crate::matching::Look;
use crate::{AccountId, Book, Micros, Millis, SecurityId, Shares, Terms};

/// A price, and the shares at it.
pub type Level = (Micros, Shares);

/// Whose eyes. With no account, nothing is hidden that some account could buy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Viewer {
    pub account: Option<AccountId>,
    pub markup_ppm: u32,
}

impl Viewer {
    #[inline]
    pub fn price(&self, lot_price: Micros) -> Micros {
        marked_up(lot_price, self.markup_ppm)
    }
}

/// What has happened to watched securities since it was last taken.
#[derive(Default)]
pub struct Changes {
    pub securities: Vec<SecurityId>,
    /// Accepted locates, at the price of their lots.
    pub trades: Vec<(SecurityId, Level)>,
}

fn gather(entries: impl Iterator<Item = Level>, depth: usize, levels: &mut Vec<Level>) {
    levels.clear();
    for (price, shares) in entries {
        let full = levels.len() == depth;
        match levels.last_mut() {
            Some(last) if last.0 == price => last.1 = last.1.saturating_add(shares),
            _ if full => return,
            _ => levels.push((price, shares)),
        }
    }
}

impl Book {
    fn is_open_to(&self, viewer: Viewer, security: SecurityId) -> bool {
        let terms = viewer.account.map_or(Terms::default(), |account| *self.terms(account));
        self.check_bars(&terms, security).is_ok()
    }

    /// What the viewer could buy now and at what prices, cheapest first.
    pub fn offer_levels(
        &self,
        security: SecurityId,
        viewer: Viewer,
        depth: usize,
        now: Millis,
        levels: &mut Vec<Level>,
    ) {
        let look = Look::new(security, viewer.account, now);
        let open = self.is_open_to(viewer, security);
        let lots = self
            .lots(security)
            .filter(|&(lot, free)| open && free > 0 && self.obstacle(lot, &look).is_none());
        gather(lots.map(|(lot, free)| (viewer.price(lot.price), free)), depth, levels);
    }

    /// Highest first. A buy at market has no price to show.
    pub fn bid_levels(&self, security: SecurityId, depth: usize, levels: &mut Vec<Level>) {
        levels.clear();
        if self.securities[security as usize].bids > 0 {
            let bids = self.bids(security).filter_map(|it| Some((it.ticket.limit?, it.leaves())));
            gather(bids, depth, levels);
        }
    }

    /// How many lots and bids there are to go through for its levels.
    #[inline]
    pub fn breadth(&self, security: SecurityId) -> usize {
        let it = &self.securities[security as usize];
        it.lots.0.len() + it.bids as usize
    }

    /// At the price of its lots.
    pub fn last_trade(&self, security: SecurityId) -> Option<Level> {
        let locate = self.ledger.get(self.securities[security as usize].last_trade?.get() - 1);
        Some((average_price(self.details(locate).first_draws(locate.located), 0), locate.located))
    }

    /// Whether a fresh source gives the security today, and nothing bars it to the viewer.
    pub fn is_lendable(&self, security: SecurityId, viewer: Viewer, now: Millis) -> bool {
        let look = Look::new(security, None, now);
        let mut lots = self.securities[security as usize].lots.0.iter();
        self.is_open_to(viewer, security)
            && lots.any(|lot| lot.given > 0 && self.obstacle(lot, &look).is_none())
    }

    pub fn watch(&mut self, security: SecurityId, watched: bool) {
        self.securities[security as usize].watched = watched;
    }

    #[inline]
    pub fn has_changes(&self) -> bool {
        !self.changes.securities.is_empty()
    }

    /// Exchanges the changes for an empty set.
    pub fn swap_changes(&mut self, empty: &mut Changes) {
        std::mem::swap(&mut self.changes, empty);
        empty.securities.iter().for_each(|&id| self.securities[id as usize].changed = false);
    }

    /// A source or the threshold list turns stale with no event, and fresh if the clock goes back.
    #[inline]
    pub fn notice_time(&mut self, now: Millis) {
        let sources = self.sources.iter().filter(|it| now <= it.stock.fresh_until).count();
        let freshness = (sources, now <= self.threshold_fresh_until);
        if std::mem::replace(&mut self.freshness, freshness) != freshness {
            self.stir_all();
        }
    }

    /// Notes that the security may look different.
    #[inline(always)]
    pub(crate) fn show(&mut self, id: SecurityId) {
        let security = &mut self.securities[id as usize];
        if security.watched && !std::mem::replace(&mut security.changed, true) {
            self.changes.securities.push(id);
        }
    }

    /// Notes that the security may have shares for those who wait.
    #[inline(always)]
    pub(crate) fn stir(&mut self, id: SecurityId) {
        let security = &mut self.securities[id as usize];
        if security.bids > 0 && !std::mem::replace(&mut security.stirred, true) {
            self.stirred.push_back(id);
        }
        self.show(id);
    }

    /// For a change that may touch any security.
    pub fn stir_all(&mut self) {
        (0..self.securities.len() as SecurityId).for_each(|id| self.stir(id));
    }
}
