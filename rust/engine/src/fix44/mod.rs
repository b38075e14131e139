//! The FIX 4.4 gateway. What passes the message tables is answered with the gateway's own
//! rejections, and never with a Reject.

mod market;
mod orders;
mod reports;
mod securities;
mod status;

use locates_book::{
    AccountId, Ending, NameKind, Notice, SecurityId, Side, Ticket, Viewer, canonical_symbol,
};
use locates_fix::{Fields, Message, Slots, Tag};

use self::market::Feed;
use self::securities::Listing;
use self::status::MassStatus;
use crate::Stop;
use crate::engine::Core;
use crate::turn::Turn;

const PROPRIETARY_ACCOUNT: u64 = 99;
/// About how many messages a long answer sends before other sessions get a turn.
const REPLIES_PER_PIECE: usize = 128;

#[derive(Default)]
pub(crate) struct Gateway {
    pub feed: Feed,
    /// Taken from the book, for sessions other than the one whose turn it is.
    for_others: Vec<Notice>,
    spare: Vec<Notice>,
}

/// An answer that may be too long for one turn.
pub(crate) enum Answer {
    Orders(MassStatus),
    Securities(Listing),
}

impl Turn<'_> {
    #[inline(never)]
    pub fn serve_gateway(
        &mut self,
        message: &Message,
        entry_slots: &mut Slots,
    ) -> Result<(), Stop> {
        if !matches!(message.msg_type(), b"D" | b"F" | b"G" | b"H" | b"AF" | b"x" | b"V") {
            return self.unserved(message);
        }
        self.consume(message);
        let fields = message.fields;
        match message.msg_type() {
            b"D" => self.place_order(fields),
            b"F" => self.change_order(fields, false),
            b"G" => self.change_order(fields, true),
            b"H" => self.order_status(fields),
            b"AF" => self.mass_status(fields),
            b"x" => self.list_securities(fields),
            _ => self.request_market_data(message, entry_slots),
        }
        self.tell_own_news();
        // A short answer then commits with its request, and no crash can part them.
        if !self.line.session.answers.is_empty() {
            self.continue_answer();
        }
        Ok(())
    }

    /// Sends the next piece of the oldest long answer.
    #[cold]
    pub fn continue_answer(&mut self) {
        let Some(mut answer) = self.line.session.answers.pop_front() else { return };
        let more = match &mut answer {
            Answer::Orders(status) => self.continue_mass_status(status),
            Answer::Securities(listing) => self.continue_listing(listing),
        };
        if more {
            self.line.session.answers.push_front(answer);
        }
    }

    /// Reports what has happened to this session's orders, so that it precedes any later reply.
    #[inline]
    fn tell_own_news(&mut self) {
        let mut notices = std::mem::take(&mut self.gateway.spare);
        self.book.swap_notices(&mut notices);
        for notice in &notices {
            if notice.order.ticket.session == self.line.id {
                self.tell(notice);
            } else {
                self.gateway.for_others.push(*notice);
            }
        }
        notices.clear();
        self.gateway.spare = notices;
    }

    #[inline]
    fn may_use(&self, account: AccountId) -> bool {
        self.permits(self.line.session.logon_user, account)
    }

    fn own_accounts(&self) -> impl Iterator<Item = AccountId> {
        self.line.session.accounts.all().iter().copied().filter(|&it| self.may_use(it))
    }

    /// The account in tag 1, if the message names one.
    #[inline]
    fn named_account(&self, fields: Fields) -> Result<Option<AccountId>, &'static str> {
        let Some(name) = fields.text(Tag::Account) else { return Ok(None) };
        let account = self.book.find_name(NameKind::Account, name).filter(|&it| self.may_use(it));
        account.map(Some).ok_or("Account (1) is not an account that you may use")
    }

    /// The same, for a message that must also say what kind of account that is.
    #[inline]
    fn sourced_account(&self, fields: Fields) -> Result<Option<AccountId>, &'static str> {
        match fields.number(Tag::AcctIDSource) {
            None if fields.has(Tag::Account) => {
                Err("AcctIDSource (660) is required with Account (1)")
            }
            None | Some(PROPRIETARY_ACCOUNT) => self.named_account(fields),
            Some(_) => Err("AcctIDSource (660) must be 99"),
        }
    }

    /// With several accounts and none named, prices are the highest that any of them would pay.
    fn viewer(&self, named: Option<AccountId>) -> Viewer {
        let named = named.filter(|&account| self.may_use(account));
        let accounts = || self.own_accounts().filter(|&it| named.is_none_or(|named| named == it));
        Viewer {
            account: accounts().next().filter(|_| accounts().nth(1).is_none()),
            markup_ppm: accounts().map(|it| self.book.terms(it).markup_ppm).max().unwrap_or(0),
        }
    }

    #[inline]
    fn named_security(&self, fields: Fields) -> Option<SecurityId> {
        let suffix = fields.text(Tag::SymbolSfx).unwrap_or_default();
        self.book
            .find_name(NameKind::Security, &canonical_symbol(fields.text(Tag::Symbol)?, suffix))
    }

    /// We are the only market, so that no lender is revealed.
    fn is_our_market(&self, fields: Fields) -> bool {
        let ours = self.line.session.rules.our_comp_id.as_bytes();
        fields.text(Tag::SecurityExchange).is_none_or(|market| market == ours)
    }
}

impl Core {
    /// Serves the waiting list, and reports all that has happened to orders, connected or not.
    #[inline]
    pub fn attend_to_orders(&mut self) {
        if self.state.book.order_count() > 0 {
            self.state.book.attend_to_orders(&mut self.draft);
            self.tell_news();
        }
    }

    fn tell_news(&mut self) {
        let mut notices = std::mem::take(&mut self.gateway.for_others);
        self.state.book.swap_notices(&mut self.gateway.spare);
        notices.append(&mut self.gateway.spare);
        for notice in notices.drain(..) {
            let handle = self.handles.get(notice.order.ticket.session as usize).copied().flatten();
            match handle.and_then(|handle| self.turn(handle)) {
                Some(mut turn) => turn.tell(&notice),
                None => reports::count(&mut self.metrics, &self.state.book, &notice),
            }
        }
        self.gateway.for_others = notices;
    }

    /// An order rests only while its session and user could place it again.
    pub fn cancel_orders_without_right(&mut self) {
        let Core { state, draft, policy, sessions, handles, .. } = self;
        let expired = state.book.cancel_where(Ending::Withdrawn, draft, |book, ticket| {
            let Ticket { session, user, account, side, .. } = *ticket;
            let handle = handles.get(session as usize).copied().flatten();
            handle.is_none_or(|handle| !policy.permits(&sessions[handle], user, account))
                || (side == Side::SellBack && !book.terms(account).sell_back)
        });
        self.announce_expiries(expired);
    }
}
