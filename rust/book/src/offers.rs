//! Commands on a locate: request, accept, decline and expire.

use crate::details::average_price;
use crate::{
    AccountId, Book, Details, Event, Expiry, Identity, Locate, LocateId, Marks, Match, Millis,
    Origin, Recorder, Refusal, Requested, SecurityId, SessionId, Shares, Status, UserId,
};

/// How many ended offers one call steps over on the way to the next open one.
const STEPS_PER_CALL: u32 = 20_000;

pub struct Request<'a> {
    pub session: SessionId,
    pub account: AccountId,
    pub user: Option<UserId>,
    pub trader: &'a [u8],
    pub origin: Origin<'a>,
    pub identity: Identity,
    pub security: Option<SecurityId>,
    /// Kept only when `security` is `None`.
    pub symbol: &'a [u8],
    /// Zero asks for the price of one share, and holds nothing.
    pub shares: Shares,
    pub ttl_millis: u64,
}

impl Book {
    /// Makes an offer or a refusal. The caller has found that the request is not a repeat.
    #[inline]
    pub fn request(&mut self, request: &Request, recorder: &mut impl Recorder) -> LocateId {
        if let Some(security) = request.security {
            self.serve_those_waiting(security, recorder);
        }
        let (mut found, now) = (Match::default(), recorder.now());
        let refusal = match request.security {
            _ if !self.accounts[request.account as usize].admit_request(now) => {
                Some(Refusal::RequestRate)
            }
            None => Some(Refusal::UnknownSecurity),
            Some(security) => {
                self.find_shares(request.account, security, request.shares, now, &mut found).err()
            }
        };
        if refusal.is_some() {
            found = Match::default();
        }
        let refusal = refusal.or((request.shares == 0).then_some(Refusal::Indicative));
        let held = if refusal.is_none() { &found.draws[..] } else { &[] };
        let unlisted_symbol = if request.security.is_none() { request.symbol } else { &[] };

        let mut details = std::mem::take(&mut self.scratch);
        details.clear();
        Details::pack(&mut details, &request.origin, unlisted_symbol, found.fee_rate, held);
        let event = Requested {
            session: request.session,
            account: request.account,
            user: request.user,
            security: request.security,
            requested: request.shares,
            refusal,
            price: found.price,
            ttl_millis: request.ttl_millis,
            trader: request.trader,
            details: &details,
            marks: request.security.map_or(Marks::default(), |id| self.marks(id)),
        };
        recorder.record(&Event::Requested(event));
        self.add_locate(&event, Some(request.identity), recorder.now())
            .expect("matching drew on shares that were not free");
        self.scratch = details;
        self.locate_ids().end - 1
    }

    /// Takes up to `shares` of an open offer, or all of it. Returns whether the locate changed.
    #[inline]
    pub fn accept(
        &mut self,
        id: LocateId,
        shares: Option<Shares>,
        user: Option<UserId>,
        recorder: &mut impl Recorder,
    ) -> bool {
        self.answer(id, recorder, |book, offer| {
            let (shares, price) = match shares {
                Some(fewer) if fewer < offer.offered => {
                    let markup = book.accounts[offer.account as usize].terms.markup_ppm;
                    let price = average_price(book.details(offer).first_draws(fewer), markup);
                    (fewer, price.min(offer.price))
                }
                _ => (offer.offered, offer.price),
            };
            Some(Event::Accepted { locate: id, user, shares, price })
        })
    }

    /// Returns whether the locate changed.
    pub fn decline(
        &mut self,
        id: LocateId,
        user: Option<UserId>,
        recorder: &mut impl Recorder,
    ) -> bool {
        self.answer(id, recorder, |_, _| Some(Event::Declined { locate: id, user }))
    }

    /// Returns whether the locate changed.
    pub fn expire_if_due(&mut self, id: LocateId, recorder: &mut impl Recorder) -> bool {
        self.answer(id, recorder, |_, _| None)
    }

    /// Only an offer can change, and one past its deadline expires whatever the answer.
    #[inline(always)]
    fn answer(
        &mut self,
        id: LocateId,
        recorder: &mut impl Recorder,
        in_time: impl FnOnce(&Book, &Locate) -> Option<Event<'static>>,
    ) -> bool {
        let uncovered = self.is_restocking() && self.has_lost_cover(id, recorder);
        let event = match self.locate(id).filter(|locate| locate.status == Status::Offered) {
            Some(_) if uncovered => Some(Event::Expired { locate: id, cause: Expiry::CoverLost }),
            Some(offer) if offer.ends_at > recorder.now() => in_time(self, offer),
            Some(_) => Some(Event::Expired { locate: id, cause: Expiry::TimedOut }),
            None => None,
        };
        event.inspect(|event| self.commit(event, recorder)).is_some()
    }

    #[cold]
    fn has_lost_cover(&mut self, id: LocateId, recorder: &mut impl Recorder) -> bool {
        let Some(offer) = self.locate(id).copied().filter(|it| it.status == Status::Offered) else {
            return false;
        };
        self.settle_early(offer.security, recorder);
        let lots = &self.securities[offer.security as usize].lots;
        self.details(&offer).draws().any(|draw| lots.overdrawn(self.lender(draw.source)))
    }

    /// When `expire_next` next has work.
    #[inline]
    pub fn next_deadline(&self) -> Option<Millis> {
        self.deadlines.earliest(&self.ledger)
    }

    /// Expires one offer that is past its deadline.
    pub fn expire_next(&mut self, recorder: &mut impl Recorder) -> Option<LocateId> {
        let index = self.deadlines.next_due(&self.ledger, recorder.now(), STEPS_PER_CALL)?;
        let locate = self.id_at(index);
        self.commit(&Event::Expired { locate, cause: Expiry::TimedOut }, recorder);
        Some(locate)
    }

    /// Expires the open offers that `doomed` picks. It is asked newest first, after each expiry,
    /// so that the oldest keep what cover is left.
    pub(crate) fn expire_where(
        &mut self,
        cause: Expiry,
        recorder: &mut impl Recorder,
        doomed: impl Fn(&Book, &Locate) -> bool,
    ) -> Vec<LocateId> {
        let mut expired = Vec::new();
        for index in self.deadlines.candidates().rev() {
            let offer = self.ledger.get(index);
            if offer.status == Status::Offered && doomed(self, offer) {
                let locate = self.id_at(index);
                self.commit(&Event::Expired { locate, cause }, recorder);
                expired.push(locate);
            }
        }
        expired
    }

    /// Keeps open offers from outliving their time because the wall clock was set back.
    pub fn set_clock_back(&mut self, by: Millis, recorder: &mut impl Recorder) {
        self.commit(&Event::ClockSetBack { by }, recorder);
    }
}
