//! What the lending desk does by hand, and the use that accounts make of their locates.

use crate::apply::ensure;
use crate::{
    AccountId, Book, Event, Expiry, LocateId, MAX_SHARES, Micros, NameKind, Recorder, SecurityId,
    Shares, SourceId, Violation,
};

stored_enum! {
    pub enum UseKind {
        ShortSale = 0,
        Cover = 1,
    }
}

/// A short sale or a cover, and what came of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Use {
    pub kind: UseKind,
    pub account: AccountId,
    /// `None` for a symbol that no file lists.
    pub security: Option<SecurityId>,
    pub shares: Shares,
    /// For a sale, all the shares or, if it was refused, none. For a cover, those usable again.
    pub applied: Shares,
}

impl Book {
    /// Lasts until it is lifted or the day ends. Returns the offers that it expired.
    pub fn halt(
        &mut self,
        symbol: &[u8],
        halted: bool,
        recorder: &mut impl Recorder,
    ) -> Vec<LocateId> {
        let security = self.enrol(NameKind::Security, symbol, recorder);
        self.commit(&Event::Halted { security, halted }, recorder);
        if !halted || self.securities[security as usize].lots.0.iter().all(|lot| lot.held == 0) {
            return Vec::new();
        }
        self.expire_where(Expiry::Barred, recorder, |_, offer| offer.security == security)
    }

    /// Changes what a source gives, on top of its files, until the day ends. Shares are added
    /// at `price`, else at the file's lowest, and cut from the dearest. Returns the offers
    /// that lost their cover, or `None` if there is no price to add the shares at.
    pub fn adjust(
        &mut self,
        source: SourceId,
        symbol: &[u8],
        shares: i64,
        price: Option<Micros>,
        recorder: &mut impl Recorder,
    ) -> Option<Vec<LocateId>> {
        let from = &self.sources[source as usize];
        let known = self.find_name(NameKind::Security, symbol);
        let listed = from.stock.rows_for(symbol).iter().find_map(|row| row.price);
        let added = known.and_then(|id| from.adjustments_of(id).find_map(|(price, _)| price));
        let price = if shares > 0 { Some(price.or(listed).or(added)?) } else { None };
        let security = self.enrol(NameKind::Security, symbol, recorder);
        self.commit(&Event::Adjusted { source, security, shares, price }, recorder);
        Some(self.settle(source, security..security + 1, recorder))
    }

    /// A key that the account has used gives the first call's outcome again, or `Err` with it if
    /// that was for something else.
    pub fn record_use(
        &mut self,
        mut asked: Use,
        symbol: &[u8],
        key: &[u8],
        who: &[u8],
        recorder: &mut impl Recorder,
    ) -> Result<Use, Use> {
        if let Some((first, first_symbol)) = self.uses.get(&(asked.account, key.into())) {
            let same =
                (first.kind, first.shares, &first_symbol[..]) == (asked.kind, asked.shares, symbol);
            return if same { Ok(*first) } else { Err(*first) };
        }
        let security = asked.security.map(|id| &self.securities[id as usize]);
        let balance = security.map(|it| it.balance(asked.account)).unwrap_or_default();
        asked.applied = match asked.kind {
            UseKind::ShortSale if asked.shares <= balance.usable() => asked.shares,
            UseKind::Cover if security.is_some_and(|it| it.marks.allows_reuse() && !it.halted) => {
                asked.shares.min(balance.sold - balance.covered)
            }
            _ => 0,
        };
        self.commit(&Event::Used { outcome: asked, symbol, key, who }, recorder);
        Ok(asked)
    }

    pub(crate) fn apply_use(
        &mut self,
        outcome: Use,
        symbol: &[u8],
        key: &[u8],
    ) -> Result<(), Violation> {
        self.check_name(NameKind::Account, Some(outcome.account))?;
        self.check_name(NameKind::Security, outcome.security)?;
        ensure(
            outcome.applied <= outcome.shares && outcome.shares <= MAX_SHARES,
            "a use is too large",
        )?;
        let first = self.uses.insert((outcome.account, key.into()), (outcome, symbol.into()));
        ensure(first.is_none(), "a use is recorded twice")?;
        let Some(security) = outcome.security else { return Ok(()) };
        let balance = self.securities[security as usize].balance_mut(outcome.account);
        let short = balance.sold - balance.covered;
        match outcome.kind {
            UseKind::ShortSale => {
                ensure(outcome.applied <= balance.usable(), "a short sale has no locate")?;
                balance.sold = balance.sold.saturating_add(outcome.applied);
            }
            UseKind::Cover => {
                ensure(outcome.applied <= short, "a cover restores shares that were not sold")?;
                balance.covered += outcome.shares.min(short);
                balance.restored += outcome.applied;
            }
        }
        Ok(())
    }

    /// Keeps an answer for the day. It goes in the same commit as the change.
    pub fn remember(
        &mut self,
        who: &[u8],
        key: &[u8],
        answer: &[u8],
        recorder: &mut impl Recorder,
    ) {
        self.commit(&Event::Remembered { who, key, answer }, recorder);
    }

    pub fn recall(&self, who: &[u8], key: &[u8]) -> Option<&[u8]> {
        self.answers.get(&(who.into(), key.into())).map(|answer| &answer[..])
    }

    /// Records who did something by hand and why. It goes in the same commit as the change.
    pub fn note(
        &mut self,
        action: &[u8],
        who: &[u8],
        why: &[u8],
        detail: &[u8],
        recorder: &mut impl Recorder,
    ) {
        self.commit(&Event::Noted { action, who, why, detail }, recorder);
    }
}
