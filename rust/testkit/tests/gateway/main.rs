//! Seeded days of FIX 4.2 offers, FIX 4.4 orders, sell-backs, reloads and subscribers.

mod properties;
mod subscriber;
mod traffic;

use locates_engine::history::replay_day;
use locates_journal::files::FileArchive;
use locates_testkit::DAY;

use self::traffic::Market;

const SEEDS: u64 = 60;
const STEPS: usize = 250;

/// Calls `check` after every step. Returns the sum of what it counted.
fn run(check: impl Fn(&mut Market) -> usize) -> usize {
    let mut count = 0;
    for seed in 0..SEEDS {
        // Shown only if the test fails.
        println!("seed {seed}");
        let mut market = Market::new(seed);
        for _ in 0..STEPS {
            market.step();
            count += check(&mut market);
        }
        let state = market.rig.engine.state();
        state.book.audit().unwrap();
        let replayed = replay_day(&FileArchive(market.disk.shared()), DAY, |_| Ok(())).unwrap();
        assert_eq!(replayed.digest(), state.digest());
    }
    count
}

#[test]
fn a_subscriber_that_applies_snapshots_and_refreshes_has_the_engines_book() {
    assert!(run(properties::compare_books) > 10_000, "too few levels were compared");
}

#[test]
fn priority_is_price_then_time() {
    assert!(run(properties::check_priority) > 100, "too few fills passed another order");
}

#[test]
fn shares_are_conserved() {
    assert!(run(properties::count_shares) > 100, "too few sell-backs were filled");
}
