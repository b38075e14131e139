//! The rules that a request must pass. They are tables made from configuration, not records.

use crate::security::Balance;
use crate::{
    AccountId, Book, Expiry, LocateId, Micros, Millis, NameKind, Recorder, Refusal, Shares, Symbol,
};

/// Which lists name a security.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Marks(pub u8);

impl Marks {
    pub const EASY_TO_BORROW: Marks = Marks(1);
    pub const THRESHOLD: Marks = Marks(2);
    pub const RESTRICTED: Marks = Marks(4);
    pub const PRE_BORROW_ONLY: Marks = Marks(8);
    pub const NAMES: [(Marks, &str); 4] = [
        (Marks::EASY_TO_BORROW, "easy_to_borrow"),
        (Marks::THRESHOLD, "threshold"),
        (Marks::RESTRICTED, "restricted"),
        (Marks::PRE_BORROW_ONLY, "pre_borrow_only"),
    ];

    #[inline]
    pub fn has(self, mark: Marks) -> bool {
        self.0 & mark.0 != 0
    }

    pub fn names(self) -> Vec<&'static str> {
        Marks::NAMES.iter().filter(|(mark, _)| self.has(*mark)).map(|(_, name)| *name).collect()
    }

    /// Whether a cover makes shares usable again. Any other list outweighs the easy one.
    pub(crate) fn allows_reuse(self) -> bool {
        self == Marks::EASY_TO_BORROW
    }
}

/// An account's prices and limits. The default has no markup and no limit.
#[derive(Clone, Copy, Debug, Default)]
pub struct Terms {
    /// Added to the lots' price, in millionths of it.
    pub markup_ppm: u32,
    pub max_shares_per_security: Option<Shares>,
    pub max_shares_on_hold: Option<Shares>,
    pub max_daily_spend: Option<Micros>,
    pub max_requests_per_second: Option<u64>,
    pub round_lot: Option<std::num::NonZeroU64>,
    pub no_threshold_securities: bool,
    pub sell_back: bool,
}

#[derive(Default)]
pub(crate) struct Account {
    pub held: Shares,
    /// The price of all that is held or accepted, so that no accept can pass the limit.
    pub spend: u128,
    pub resting_orders: u32,
    pub terms: Terms,
    /// Thousandths of a request that count against the rate, and when that was worked out.
    recent_requests: (u64, Millis),
}

impl Account {
    /// A second's allowance may be used at once.
    #[inline]
    pub fn admit_request(&mut self, now: Millis) -> bool {
        let Some(rate) = self.terms.max_requests_per_second else { return true };
        let (used, as_of) = self.recent_requests;
        let used = used.saturating_sub(now.abs_diff(as_of).saturating_mul(rate));
        let admitted = used + 1000 <= rate.saturating_mul(1000);
        self.recent_requests = (used + if admitted { 1000 } else { 0 }, now);
        admitted
    }

    /// For `shares` more at this cost, of which `to_hold` wait for an answer.
    #[inline]
    pub fn check_limits(
        &self,
        balance: impl FnOnce() -> Balance,
        shares: Shares,
        to_hold: Shares,
        cost: u128,
    ) -> Result<(), Refusal> {
        let with_these = |balance: Balance| {
            let located = balance.located.saturating_sub(balance.sold_back);
            located.saturating_add(balance.held).saturating_add(shares)
        };
        let spend = self.spend + cost;
        if self.terms.max_shares_per_security.is_some_and(|most| with_these(balance()) > most) {
            Err(Refusal::SharesPerSecurity)
        } else if self
            .terms
            .max_shares_on_hold
            .is_some_and(|most| to_hold > 0 && self.held.saturating_add(to_hold) > most)
        {
            Err(Refusal::SharesOnHold)
        } else if self.terms.max_daily_spend.is_some_and(|most| spend > most.into()) {
            Err(Refusal::DailySpend)
        } else {
            Ok(())
        }
    }
}

impl Book {
    /// Any account not given gets the default terms.
    pub fn set_terms(&mut self, terms: &[(AccountId, Terms)]) {
        self.accounts.iter_mut().for_each(|account| account.terms = Terms::default());
        terms.iter().for_each(|&(account, terms)| self.accounts[account as usize].terms = terms);
        self.stir_all();
    }

    /// Returns the offers that expired because their security is now restricted, or pre-borrow
    /// only and they draw on another source, or a threshold security and they draw on a sell-back.
    pub fn set_marks(
        &mut self,
        marks: &[(Symbol, Marks)],
        threshold_fresh_until: Millis,
        recorder: &mut impl Recorder,
    ) -> Vec<LocateId> {
        let before: Vec<_> =
            self.securities.iter_mut().map(|it| std::mem::take(&mut it.marks)).collect();
        let mut barred = false;
        for (symbol, marks) in marks {
            // Only a bar needs a security that no file lists yet: its stock may be on the way.
            let bars = marks.0 & !Marks::EASY_TO_BORROW.0 != 0;
            let known = self.find_name(NameKind::Security, symbol);
            let Some(id) =
                known.or_else(|| bars.then(|| self.enrol(NameKind::Security, symbol, recorder)))
            else {
                continue;
            };
            self.securities[id as usize].marks.0 |= marks.0;
            barred |= bars && before.get(id as usize).is_some_and(|before| !before.has(*marks));
        }
        self.threshold_fresh_until = threshold_fresh_until;
        self.stir_all();
        if !barred {
            return Vec::new();
        }
        self.expire_where(Expiry::Barred, recorder, |book, offer| {
            let marks = book.securities[offer.security as usize].marks;
            let draws = book.details(offer).draws();
            let mut sources =
                draws.clone().map(|draw| &book.sources[book.lender(draw.source) as usize]);
            marks.has(Marks::RESTRICTED)
                || (marks.has(Marks::THRESHOLD)
                    && draws.clone().any(|it| book.seller(it.source).is_some()))
                || (marks.has(Marks::PRE_BORROW_ONLY)
                    && !sources.all(|source| source.stock.pre_borrow))
        })
    }
}
