//! An engine on a disk in memory, for tests, fuzzing and benchmarks.

mod cycle;
mod disk;
pub mod fuzz;
mod rig;

pub use cycle::Cycle;
pub use disk::MemoryDisk;
pub use rig::{DAY, Discard, GATEWAYS, NOW, Rig, TIME, frame};
