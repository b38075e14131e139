//! What a run measured.

use std::time::{Duration, Instant};

use hdrhistogram::Histogram;

const SIGNIFICANT_DIGITS: u8 = 3;
const LONGEST_NANOS: u64 = 24 * 3600 * 1_000_000_000;

pub struct Tally {
    pub(crate) start: Instant,
    pub(crate) end: Instant,
    latency: Histogram<u64>,
    pub(crate) lag: Histogram<u64>,
    /// Open-loop messages that fell due behind a full socket.
    pub held_back: u64,
    /// The processor time that the generator used.
    pub busy: Duration,
}

impl Tally {
    pub(crate) fn new() -> Self {
        // Sized at once, so that it never grows during a run.
        let latency = Histogram::new_with_max(LONGEST_NANOS, SIGNIFICANT_DIGITS)
            .expect("the bounds are valid constants");
        let now = Instant::now();
        Tally {
            start: now,
            end: now,
            lag: latency.clone(),
            latency,
            held_back: 0,
            busy: Duration::ZERO,
        }
    }

    pub(crate) fn answered(&mut self, due: Instant, now: Instant) {
        self.latency.saturating_record((now - due).as_nanos() as u64);
        self.end = self.end.max(now);
    }

    pub fn messages(&self) -> u64 {
        self.latency.len()
    }

    pub fn elapsed(&self) -> Duration {
        self.end - self.start
    }

    /// From when a message was due to its last reply.
    pub fn latency_nanos(&self, quantile: f64) -> u64 {
        self.latency.value_at_quantile(quantile)
    }

    /// How late the generator was with open-loop messages that the socket had room for.
    pub fn lag_nanos(&self, quantile: f64) -> u64 {
        self.lag.value_at_quantile(quantile)
    }
}
