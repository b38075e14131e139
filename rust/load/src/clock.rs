//! The time of day, in the forms that messages need.

use std::time::{Duration, SystemTime};

use locates_fix::time::{Stamp, format_millis};
use rustix::time::{ClockId, clock_gettime};

fn since_1970() -> Duration {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}

pub fn stamp() -> Stamp {
    format_millis(since_1970().as_millis() as u64)
}

/// A server remembers a day's request IDs. This grows faster than a session can use them up, so a
/// later run repeats none.
pub fn first_id() -> u64 {
    since_1970().as_micros() as u64 * 10
}

/// The processor time that this thread has used.
pub fn busy() -> Duration {
    clock_gettime(ClockId::ThreadCPUTime).try_into().unwrap_or_default()
}
