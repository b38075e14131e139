//! Sell-backs as lots, and the sources that an account's shares came from.
//!
//! Shares that are sold back stay accepted in their lender's lot, since they change hands and are
//! not lent again. They are offered from a lot of their own, whose `source` is a resale's number.

use smallvec::SmallVec;

use super::{News, OrderIndex};
use crate::apply::{cost, ensure};
use crate::lots::RESALE;
use crate::matching::Look;
use crate::{AccountId, Book, Lot, Marks, Micros, SecurityId, Shares, SourceId, Violation};

/// The part of a sell-back that one lender gave.
#[derive(Clone, Copy, Debug, Hash)]
pub(crate) struct Resale {
    pub order: OrderIndex,
    pub lender: SourceId,
}

impl Book {
    #[inline]
    fn resale(&self, source: SourceId) -> Option<Resale> {
        source.checked_sub(RESALE).map(|index| self.orders.resales[index as usize])
    }

    /// The source that first gave the shares of a lot or a draw.
    #[inline]
    pub fn lender(&self, source: SourceId) -> SourceId {
        self.resale(source).map_or(source, |resale| resale.lender)
    }

    /// The account that is selling back the shares of a lot or a draw.
    pub fn seller(&self, source: SourceId) -> Option<AccountId> {
        self.resale(source).map(|resale| self.order(resale.order).ticket.account)
    }

    /// The sell-back that a lot or a draw belongs to.
    pub fn sell_order(&self, source: SourceId) -> Option<OrderIndex> {
        self.resale(source).map(|resale| resale.order)
    }

    /// Whether a sell-back's lot may be drawn on, if its lender's own lots may.
    #[inline(never)]
    pub(crate) fn is_for_sale(&self, lot: &Lot, look: &Look) -> bool {
        let Some(Resale { order, lender }) = self.resale(lot.source) else { return true };
        let security = &self.securities[look.security as usize];
        look.buyer != Some(self.order(order).ticket.account)
            && look.now <= self.threshold_fresh_until
            && !security.marks.has(Marks::THRESHOLD)
            && !self.orders.pending.contains_key(&order)
            && !look.overdrawn.get_or_init(|| security.lots.overdrawn_sources()).contains(&lender)
    }

    /// The `source` of each of a sell-back's lots.
    pub(super) fn resales_of(&self, index: OrderIndex) -> std::ops::Range<SourceId> {
        let first = self.order(index).place;
        let later = self.orders.resales.get(first as usize..).unwrap_or_default();
        let count = later.iter().take_while(|resale| resale.order == index).count() as u32;
        RESALE + first..RESALE + first + count
    }

    /// Whether an open offer holds shares of this order.
    pub(super) fn is_held(&self, index: OrderIndex) -> bool {
        let lots = &self.securities[self.order(index).ticket.security as usize].lots.0;
        lots.iter().any(|lot| lot.held > 0 && self.sell_order(lot.source) == Some(index))
    }

    /// Puts all that the order has left on the book, behind the lots at its price.
    pub(super) fn offer_back(&mut self, index: OrderIndex) -> Result<(), Violation> {
        let order = *self.order(index);
        let (security, account) = (order.ticket.security, order.ticket.account);
        let price = order.ticket.limit.ok_or(Violation("a sell-back has no price"))?;
        let mut left = order.leaves();
        ensure(left <= self.balance(account, security).usable(), "a sell-back has no locate")?;
        self.orders.all[index].place = self.orders.resales.len() as u32;
        for (lender, shares) in self.holdings(security, account) {
            let shares = shares.min(left);
            if shares > 0 {
                let source = RESALE + self.orders.resales.len() as u32;
                self.orders.resales.push(Resale { order: index, lender });
                self.change_holding(security, account, lender, |held| held - shares);
                let it = &mut self.securities[security as usize];
                it.lots.find_or_add(source, price).given = shares;
                it.balance_mut(account).offered_back += shares;
                left -= shares;
            }
        }
        self.stir(security);
        ensure(left == 0, "a sell-back's shares have no source")
    }

    /// Gives the seller back this many of the order's shares, of which none is held.
    pub(super) fn take_back(&mut self, index: OrderIndex, mut shares: Shares) {
        let ticket = self.order(index).ticket;
        for source in self.resales_of(index).rev() {
            let it = &mut self.securities[ticket.security as usize];
            let Some(lot) = it.lots.find(source, ticket.limit.unwrap_or(0)) else { continue };
            let taken = lot.given.min(shares);
            (lot.given, shares) = (lot.given - taken, shares - taken);
            it.lots.drop_empty();
            it.balance_mut(ticket.account).offered_back -= taken;
            let lender = self.lender(source);
            self.change_holding(ticket.security, ticket.account, lender, |held| held + taken);
        }
    }

    /// The account's shares by source, less those offered back or sold back.
    fn holdings(&self, security: SecurityId, account: AccountId) -> Vec<(SourceId, Shares)> {
        let balance = self.balance(account, security);
        let others =
            self.orders.holdings.range((security, account, 0)..(security, account, RESALE));
        let mut all = vec![(balance.first_source, balance.kept())];
        for (&(.., source), &shares) in others {
            all[0].1 = all[0].1.saturating_sub(shares);
            all.push((source, shares));
        }
        all
    }

    fn change_holding(
        &mut self,
        security: SecurityId,
        account: AccountId,
        lender: SourceId,
        change: impl FnOnce(Shares) -> Shares,
    ) {
        if lender != self.balance(account, security).first_source {
            let held = self.orders.holdings.entry((security, account, lender)).or_default();
            *held = change(*held);
        }
    }

    /// For an offer that has just ended, and drew on a sell-back or on a second source.
    #[cold]
    pub(crate) fn pass_shares_on(&mut self, index: u32) -> Result<(), Violation> {
        let locate = *self.ledger.get(index);
        let (security, mut left) = (locate.security, locate.located);
        // One fill for each sell-back, so that its seller does not learn how lenders shared it.
        let mut fills = SmallVec::<[(OrderIndex, Shares, Micros); 2]>::new();
        for draw in self.details(&locate).draws().collect::<SmallVec<[_; 4]>>() {
            let (shares, lender) = (draw.shares.min(left), self.lender(draw.source));
            left -= shares;
            if shares > 0 {
                self.change_holding(security, locate.account, lender, |it| {
                    it.saturating_add(shares)
                });
            }
            let Some(order) = self.sell_order(draw.source) else { continue };
            let seller = self.order(order).ticket.account;
            ensure(seller != locate.account, "an account buys its own sell-back")?;
            if self.orders.pending.contains_key(&order) {
                self.orders.let_go.push(order);
            }
            let it = &mut self.securities[security as usize];
            if let Some(lot) = it.lots.find(draw.source, draw.price).filter(|_| shares > 0) {
                (lot.given, lot.accepted) = (lot.given - shares, lot.accepted - shares);
                it.lots.drop_empty();
                let balance = it.balance_mut(seller);
                balance.offered_back -= shares;
                balance.sold_back = balance.sold_back.saturating_add(shares);
                match fills.last_mut() {
                    Some(fill) if fill.0 == order => fill.1 += shares,
                    _ => fills.push((order, shares, draw.price)),
                }
            }
        }
        for (order, shares, price) in fills {
            self.add_fill(order, self.id_at(index), shares, price);
        }
        Ok(())
    }

    #[inline]
    pub(super) fn add_fill(&mut self, index: OrderIndex, locate: u64, shares: Shares, price: u64) {
        let order = &mut self.orders.all[index];
        (order.filled, order.value) = (order.filled + shares, order.value + cost(shares, price));
        if order.leaves() == 0 {
            self.stop_resting(index);
        }
        self.orders.tell(index, News::Filled { locate, shares, price });
    }
}
