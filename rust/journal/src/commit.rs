//! Group commit. The caller keeps computing while a thread writes and syncs; all that is committed
//! during one sync shares the next.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::JoinHandle;
use std::time::Instant;

use crate::writer::{SMALL_BATCH_BYTES, Writer, watch};
use crate::{Day, HEADER_BYTES, Observer, Position, Store, Tip};

/// A batch stops taking commits at this size, which bounds what a resend must read at once.
const FULL_BATCH_BYTES: usize = 2 << 20;
const SPARE_BUFFERS: usize = 4;

/// Counts batches since the journal was opened. A commit is durable once its ticket is.
pub type Ticket = u64;

#[derive(Clone, Copy, Debug)]
pub struct Commit {
    pub ticket: Ticket,
    /// Where the batch that holds the records starts.
    pub position: Position,
}

pub(crate) struct Waiting {
    pub day: Day,
    pub commit: Commit,
    pub payload: Vec<u8>,
}

#[derive(Default)]
pub(crate) struct Queue {
    pub waiting: VecDeque<Waiting>,
    pub spare: Vec<Vec<u8>>,
    pub day: Day,
    pub end: Position,
    pub tickets: Ticket,
    pub closing: bool,
    pub writer_asleep: bool,
}

impl Queue {
    pub fn recycle(&mut self, mut payload: Vec<u8>) {
        if self.spare.len() < SPARE_BUFFERS && payload.capacity() <= 2 * FULL_BATCH_BYTES {
            payload.clear();
            self.spare.push(payload);
        }
    }

    pub fn add_seal(&mut self) {
        self.add(self.day, &mut Vec::new());
    }

    fn add(&mut self, day: Day, records: &mut Vec<u8>) -> Commit {
        if day != self.day {
            (self.day, self.end) = (day, 0);
        }
        let start = self.end;
        self.end += records.len() as Position;
        if let Some(last) = self.waiting.back_mut()
            && last.day == day
            && last.payload.len() < FULL_BATCH_BYTES
        {
            last.payload.append(records);
            return last.commit;
        }
        self.end += HEADER_BYTES as Position;
        self.tickets += 1;
        let commit = Commit { ticket: self.tickets, position: start };
        // A copy, since the caller's small writes are slow in a buffer that another core has read.
        let mut payload = self.spare.pop().unwrap_or_default();
        payload.append(records);
        self.waiting.push_back(Waiting { day, commit, payload });
        commit
    }
}

#[derive(Default)]
pub(crate) struct Shared {
    pub queue: Mutex<Queue>,
    pub work: Condvar,
    pub durable: AtomicU64,
    pub backlog_bytes: AtomicUsize,
    pub failure: OnceLock<String>,
    /// Whether the last batch was small and its sync quick.
    pub light: AtomicBool,
    /// Set while the committer watches `durable`, and so needs no waking.
    pub watched: AtomicBool,
}

impl Shared {
    pub fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

enum Drive {
    Thread(JoinHandle<()>),
    Manual(Mutex<Writer>),
    Closed,
}

pub struct Journal {
    shared: Arc<Shared>,
    drive: Drive,
    lease_ends: Option<Instant>,
}

impl Journal {
    /// Nothing is written until `step` is called, or `spawn` hands the work to a thread.
    pub fn new(store: Box<dyn Store>, tip: Tip, observer: Box<dyn Observer>) -> Journal {
        let queue = Mutex::new(Queue { day: tip.day, end: tip.position, ..Queue::default() });
        let shared = Arc::new(Shared { queue, ..Shared::default() });
        let writer = Writer::new(shared.clone(), store, observer, tip.link);
        Journal { shared, drive: Drive::Manual(Mutex::new(writer)), lease_ends: None }
    }

    pub fn spawn(&mut self) -> std::io::Result<()> {
        self.drive = match std::mem::replace(&mut self.drive, Drive::Closed) {
            Drive::Manual(writer) => {
                let mut writer = writer.into_inner().unwrap_or_else(PoisonError::into_inner);
                let thread = std::thread::Builder::new().name("journal".into());
                Drive::Thread(thread.spawn(move || writer.attempt(Writer::run))?)
            }
            other => other,
        };
        Ok(())
    }

    /// Does the thread's next step here: one batch or, with none waiting, a seal or upkeep.
    pub fn step(&mut self) {
        if let Drive::Manual(writer) = &mut self.drive {
            writer
                .get_mut()
                .unwrap_or_else(PoisonError::into_inner)
                .attempt(|writer| if writer.write_next()? { Ok(()) } else { writer.do_chore() });
        }
    }

    /// Takes the records, which then become durable together or not at all.
    pub fn commit(&mut self, day: Day, records: &mut Vec<u8>) -> Commit {
        self.shared.backlog_bytes.fetch_add(records.len(), Ordering::Relaxed);
        let mut queue = self.shared.queue();
        let commit = queue.add(day, records);
        if std::mem::take(&mut queue.writer_asleep) {
            drop(queue);
            self.shared.work.notify_one();
        }
        commit
    }

    pub fn durable(&self) -> Ticket {
        self.shared.durable.load(Ordering::SeqCst)
    }

    /// Under a light load on a quick disk, waits a moment for the ticket to be durable.
    /// If it returns true, the observer may not have been woken for what is durable now.
    pub fn wait_briefly(&self, ticket: Ticket) -> bool {
        let shared = &*self.shared;
        let worthwhile = matches!(self.drive, Drive::Thread(_))
            && shared.light.load(Ordering::Relaxed)
            && ticket == self.durable() + 1
            && self.backlog_bytes() <= SMALL_BATCH_BYTES;
        if worthwhile {
            shared.watched.store(true, Ordering::SeqCst);
            watch(|| self.durable() >= ticket);
            shared.watched.store(false, Ordering::SeqCst);
        }
        worthwhile
    }

    /// Committed, and not yet durable.
    pub fn backlog_bytes(&self) -> usize {
        self.shared.backlog_bytes.load(Ordering::Relaxed)
    }

    /// From then on another process may be the writer, so the journal counts as failed.
    pub fn hold_lease(&mut self, until: Instant) {
        self.lease_ends = Some(until);
    }

    /// Whether nobody may be told anything more, not even what is durable.
    #[inline]
    pub fn has_lost_lease(&self) -> bool {
        self.lease_ends
            .is_some_and(|end| Instant::now() >= end || self.shared.failure.get().is_some())
    }

    pub fn fail(&self, reason: &str) {
        self.shared.failure.get_or_init(|| reason.into());
    }

    pub fn failure(&self) -> Option<&str> {
        if self.has_lost_lease() {
            self.fail("the lease ran out before it could be renewed");
        }
        self.shared.failure.get().map(String::as_str)
    }

    /// Writes what waits, and records a clean shutdown. See `failure` for how it went.
    pub fn close(&mut self) {
        match std::mem::replace(&mut self.drive, Drive::Closed) {
            Drive::Thread(thread) => {
                self.shared.queue().closing = true;
                self.shared.work.notify_one();
                _ = thread.join();
            }
            Drive::Manual(writer) => {
                writer.into_inner().unwrap_or_else(PoisonError::into_inner).attempt(Writer::close);
            }
            Drive::Closed => {}
        }
    }
}

impl Drop for Journal {
    /// A thread is told to finish. Without one, dropping is a crash: nothing more is written.
    fn drop(&mut self) {
        self.shared.queue().closing = true;
        self.shared.work.notify_one();
    }
}
