//! The engine's life: configuration, inventory, days and connections.

use std::sync::{Arc, Mutex, PoisonError};

use foldhash::HashMap;
use locates_book::{
    AccountId, Book, Directory, Ending, LocateId, Marks, Millis, NameKind, Recorder, Stock, Symbol,
    UserId,
};
use locates_fix::{Decoder, Slots};
use locates_journal::{Archive, Day, Journal, Store, Ticket, Tip};

use crate::fix44::Gateway;
use crate::metrics::{Metrics, SyncWatch, Syncs, Traffic};
use crate::outbox::{Outbox, Parcel, Unsent};
use crate::record::Draft;
use crate::rules::Accounts;
use crate::serve::LOOK_AHEAD;
use crate::session::{Line, Session};
use crate::state::Sequence;
use crate::turn::Turn;
use crate::{Handle, Rules, State};

/// Bounds the pause when very many offers fall due together.
const EXPIRIES_PER_CALL: usize = 2000;

pub struct Engine {
    pub(crate) core: Core,
    pub(crate) decoders: Box<[Decoder; LOOK_AHEAD]>,
    pub(crate) entry_slots: Box<Slots>,
    pub(crate) archive: Arc<dyn Archive>,
    pub journal: Journal,
    pub(crate) ticket: Ticket,
    pub(crate) outbox: Outbox,
    pub(crate) released: Vec<Parcel>,
    syncs: Arc<Mutex<Syncs>>,
}

/// What serving a message reads and changes.
pub(crate) struct Core {
    pub state: State,
    pub draft: Draft,
    pub policy: Policy,
    pub sessions: Vec<Session>,
    pub metrics: Metrics,
    pub gateway: Gateway,
    /// By today's session ID.
    pub handles: Vec<Option<Handle>>,
    /// The sessions that may have sent something since the last commit.
    pub touched: Vec<Handle>,
}

#[derive(Default)]
pub(crate) struct Policy {
    pub rules: Rules,
    /// By today's user ID.
    pub user_accounts: Vec<Accounts>,
    pub directory: Arc<Directory>,
}

impl Policy {
    #[inline]
    pub fn permits(&self, session: &Session, user: Option<UserId>, account: AccountId) -> bool {
        let accounts_of = |user: UserId| self.user_accounts.get(user as usize);
        session.accounts.contains(account)
            && user.is_none_or(|user| accounts_of(user).is_some_and(|all| all.contains(account)))
    }
}

impl Core {
    /// `None` if the session is no longer configured.
    #[inline]
    pub fn turn(&mut self, handle: Handle) -> Option<Turn<'_>> {
        let session = self.sessions.get_mut(handle)?;
        let id = session.id?;
        if self.touched.last() != Some(&handle) {
            self.touched.push(handle);
        }
        let State { book, sequences, next_exec_id, .. } = &mut self.state;
        let sequence = &mut sequences[id as usize];
        let line = Line { handle, id, session, sequence, draft: &mut self.draft, next_exec_id };
        Some(Turn {
            line,
            book,
            policy: &self.policy,
            metrics: &mut self.metrics,
            gateway: &mut self.gateway,
            searched: 0,
        })
    }

    pub fn announce_expiries(&mut self, ids: Vec<LocateId>) {
        for id in ids {
            self.announce_expiry(id);
        }
    }

    fn announce_expiry(&mut self, id: LocateId) {
        let Some(&locate) = self.state.book.locate(id) else { return };
        self.metrics.count_outcome(&locate);
        if let Some(&Some(handle)) = self.handles.get(locate.session as usize)
            && self.sessions[handle].rules.notify_expiry
            && let Some(mut turn) = self.turn(handle)
        {
            turn.announce(id);
        }
    }

    /// Returns whether more offers may be due.
    #[inline]
    pub fn expire_due(&mut self) -> bool {
        self.state.book.notice_time(self.draft.now());
        let due =
            |core: &Core| core.state.book.next_deadline().is_some_and(|at| at <= core.draft.now());
        for _ in 0..EXPIRIES_PER_CALL {
            match due(self).then(|| self.state.book.expire_next(&mut self.draft)) {
                Some(Some(id)) => self.announce_expiry(id),
                _ => break,
            }
        }
        due(self)
    }

    /// Gives the rules' names their IDs in today's book.
    fn enrol(&mut self) -> Vec<Handle> {
        let (State { book, sequences, .. }, draft) = (&mut self.state, &mut self.draft);
        let accounts = |book: &mut Book, draft: &mut Draft, names: &[String]| -> Accounts {
            names.iter().map(|name| book.enrol(NameKind::Account, name.as_bytes(), draft)).collect()
        };
        let terms = self.policy.rules.accounts.iter();
        let terms: Vec<_> = terms
            .map(|(name, terms)| (book.enrol(NameKind::Account, name.as_bytes(), draft), *terms))
            .collect();
        book.set_terms(&terms);
        self.policy.user_accounts.clear();
        for user in &self.policy.rules.users {
            let id = book.enrol(NameKind::User, user.name.as_bytes(), draft);
            self.policy
                .user_accounts
                .resize(book.count(NameKind::User) as usize, Accounts::default());
            self.policy.user_accounts[id as usize] = accounts(book, draft, &user.accounts);
        }

        self.handles.clear();
        self.sessions.iter_mut().for_each(|session| session.id = None);
        let known: HashMap<_, _> = self.sessions.iter().map(|s| s.rules.name()).zip(0..).collect();
        let configured = self.policy.rules.sessions.iter().map(|rules| {
            let handle = known.get(&rules.name()).copied().unwrap_or_else(|| {
                self.sessions.push(Session::new(rules.clone()));
                self.sessions.len() - 1
            });
            let id = book.enrol(NameKind::Session, &rules.name(), draft);
            sequences.resize_with(book.count(NameKind::Session) as usize, || {
                Sequence::starting_at(1, 1)
            });
            self.handles.resize(sequences.len(), None);
            self.handles[id as usize] = Some(handle);
            let session = &mut self.sessions[handle];
            (session.id, session.rules) = (Some(id), rules.clone());
            session.accounts = accounts(book, draft, &rules.accounts);
            handle
        });
        configured.collect()
    }
}

impl Engine {
    /// `state` is the replay of the last day up to `tip`. `wake` is called, on the journal's
    /// thread, when there may be replies to release or the journal has failed.
    pub fn new(
        state: State,
        store: Box<dyn Store>,
        tip: Tip,
        archive: Arc<dyn Archive>,
        wake: impl Fn() + Send + 'static,
    ) -> Engine {
        let syncs = Arc::new(Mutex::new(Syncs::default()));
        let observer = Box::new(SyncWatch { syncs: syncs.clone(), wake });
        Engine {
            core: Core {
                state,
                draft: Draft::new(),
                policy: Policy::default(),
                sessions: Vec::new(),
                metrics: Metrics::default(),
                gateway: Gateway::default(),
                handles: Vec::new(),
                touched: Vec::new(),
            },
            decoders: Box::default(),
            entry_slots: Box::default(),
            archive,
            journal: Journal::new(store, tip, observer),
            ticket: 0,
            outbox: Outbox::default(),
            released: Vec::new(),
            syncs,
        }
    }

    pub fn state(&self) -> &State {
        &self.core.state
    }

    /// The time of all that follows.
    #[inline]
    pub fn set_time(&mut self, now: Millis) {
        self.core.draft.set_time(now);
    }

    /// Ends the present day and opens a later one, with no connection and no stock.
    /// `closed_at` is when the present day's trading ended. Returns the old state, which takes
    /// long enough to free that the caller may want another thread to.
    pub fn open_day(&mut self, day: Day, closed_at: Millis) -> State {
        assert!(day > self.core.state.day, "a trading day follows the one before");
        self.end_orders();
        self.core.state.book.expire_all(&mut self.core.draft);
        self.commit();
        (0..self.core.sessions.len()).for_each(|handle| self.disconnect(handle));

        let Core { state, draft, .. } = &mut self.core;
        draft.day_opened(day, state.book.locate_ids().end, state.next_exec_id);
        let next = State::new(day, state.book.next_day(closed_at, draft), state.next_exec_id);
        let old = std::mem::replace(state, next);
        self.core.enrol();
        old
    }

    /// Returns a handle for each of the sessions. A day must be open.
    pub fn configure(&mut self, rules: Rules) -> Vec<Handle> {
        // A session that is dropped must not leave messages that were never indexed.
        self.commit();
        self.core.policy.rules = rules;
        let handles = self.core.enrol();
        self.core.cancel_orders_without_right();
        handles
    }

    pub fn set_directory(&mut self, directory: Arc<Directory>) {
        self.core.policy.directory = directory;
    }

    /// Sell-backs are allowed until `threshold_fresh_until`.
    pub fn set_marks(&mut self, marks: &[(Symbol, Marks)], threshold_fresh_until: Millis) {
        let expired =
            self.core.state.book.set_marks(marks, threshold_fresh_until, &mut self.core.draft);
        self.core.announce_expiries(expired);
    }

    /// Does it all at once.
    pub fn restock(&mut self, source: &[u8], stock: Arc<Stock>) {
        self.begin_restock(source, stock);
        self.continue_restock(usize::MAX);
    }

    pub fn begin_restock(&mut self, source: &[u8], stock: Arc<Stock>) {
        self.core.state.book.begin_restock(source, stock, &mut self.core.draft);
    }

    /// Returns whether there is more to do.
    pub fn continue_restock(&mut self, rows: usize) -> bool {
        let expired = self.core.state.book.continue_restock(rows, &mut self.core.draft);
        self.core.announce_expiries(expired);
        self.core.state.book.is_restocking()
    }

    /// Returns whether more offers may be due, or more resting orders filled.
    pub fn expire_due(&mut self) -> bool {
        let more = self.core.expire_due();
        self.core.attend_to_orders();
        more || self.core.state.book.orders_need_attention()
    }

    /// Cancels every resting order, since trading is over for the day.
    pub fn end_orders(&mut self) {
        let Core { state, draft, .. } = &mut self.core;
        let expired = state.book.cancel_where(Ending::DayEnded, draft, |_, _| true);
        self.core.announce_expiries(expired);
        self.core.attend_to_orders();
    }

    pub fn set_clock_back(&mut self, by: Millis) {
        self.core.state.book.set_clock_back(by, &mut self.core.draft);
    }

    pub fn connect(&mut self, handle: Handle, logon_user: Option<&[u8]>) {
        let user = logon_user.and_then(|name| self.core.state.book.find_name(NameKind::User, name));
        let session = &mut self.core.sessions[handle];
        (session.connected, session.logon_user) = (true, user);
    }

    /// Drops the session's unsent replies. They are in the journal, for a resend.
    pub fn disconnect(&mut self, handle: Handle) {
        let session = &mut self.core.sessions[handle];
        session.connected = false;
        session.credentials.clear();
        session.answers.clear();
        self.core.gateway.feed.drop_session(handle, &mut self.core.state.book);
        session.unsent = Unsent { first_number: session.unsent.first_number, ..Unsent::default() };
        self.outbox.discard(handle);
    }

    /// The next inbound and outbound numbers.
    pub fn sequence_numbers(&self, handle: Handle) -> Option<(u64, u64)> {
        let sequence = &self.core.state.sequences[self.core.sessions.get(handle)?.id? as usize];
        Some((sequence.next_in, sequence.next_out))
    }

    pub fn traffic(&self, handle: Handle) -> &Traffic {
        &self.core.sessions[handle].traffic
    }

    pub fn metrics(&self) -> &Metrics {
        &self.core.metrics
    }

    pub fn syncs(&self) -> Syncs {
        self.syncs.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
