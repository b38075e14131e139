use std::sync::Arc;

use locates_book::{Directory, Millis, Scheme, SourceFile, Stock, StockRow};
use locates_engine::{Engine, Handle, Inbox, Rules, SessionRules, State, UserRules};
use locates_fix::{SOH, Version, write_frame};
use locates_journal::files::{FileArchive, Sizes, recover};
use locates_journal::{Batch, Day, Store, Tip};

use crate::MemoryDisk;

pub const DAY: Day = Day(20_240_102);
/// 20240102-15:00:00.000
pub const NOW: Millis = 1_704_207_600_000;

/// A whole message from a body that has `|` for SOH.
pub fn frame(body: &[u8]) -> Vec<u8> {
    let body: Vec<u8> = body.iter().map(|&byte| if byte == b'|' { SOH } else { byte }).collect();
    let mut frame = Vec::new();
    write_frame(&mut frame, Version::Fix42.begin_string(), &body);
    frame
}

/// A store that keeps nothing, for measuring the engine alone.
pub struct Discard;

impl Store for Discard {
    fn write(&mut self, _: &Batch) -> locates_journal::Result<()> {
        Ok(())
    }

    fn sync(&mut self) -> locates_journal::Result<()> {
        Ok(())
    }
}

/// Session OMS0 to LOCATES is connected, and `trader,secret` may use account ACCT.
/// The symbols are S0, S1 and so on, and S0 has the CUSIP 037833100.
pub struct Rig {
    pub engine: Engine,
    pub handle: Handle,
    pub inbox: Inbox,
}

impl Rig {
    pub fn without_disk(symbols: usize, shares: u64) -> Rig {
        let archive = Arc::new(FileArchive(MemoryDisk::default().shared()));
        let engine =
            Engine::new(State::default(), Box::new(Discard), Tip::default(), archive, || {});
        Rig::around(engine, symbols, shares)
    }

    pub fn on(disk: &MemoryDisk, symbols: usize, shares: u64) -> locates_journal::Result<Rig> {
        let sizes = Sizes { segment_bytes: 16 << 10, prepared_bytes: 4096, step_bytes: 4096 };
        let mut state = State::default();
        let found = recover(disk.shared(), sizes, |batch| state.replay(batch))?;
        let archive = Arc::new(FileArchive(disk.shared()));
        let engine = Engine::new(state, Box::new(found.store), found.tip, archive, || {});
        Ok(Rig::around(engine, symbols, shares))
    }

    fn around(mut engine: Engine, symbols: usize, shares: u64) -> Rig {
        engine.set_time(NOW);
        if engine.state().day < DAY {
            engine.open_day(DAY, 0);
        }
        let accounts = vec!["ACCT".to_owned()];
        let handle = engine.configure(Rules {
            ttl_millis: 30_000,
            max_skew_millis: 120_000,
            max_message_bytes: 1 << 20,
            max_entries: 5000,
            max_resting_orders: 1000,
            max_subscribed: 1000,
            accounts: Vec::new(),
            users: vec![UserRules { name: "trader".into(), accounts: accounts.clone() }],
            sessions: vec![SessionRules {
                version: Version::Fix42,
                our_comp_id: "LOCATES".into(),
                their_comp_id: "OMS0".into(),
                accounts,
                orders_need_credential: true,
                price_in_cents: false,
                notify_expiry: true,
                quote_client_id: true,
            }],
        })[0];
        let row = |index| StockRow {
            symbol: format!("S{index}").as_bytes().into(),
            shares,
            price: Some(12_500),
            fee_rate: Some(250_000),
        };
        let stock = Stock::new(SourceFile::default(), Millis::MAX, (0..symbols).map(row).collect());
        engine.restock(b"house", Arc::new(stock));
        let mut directory = Directory::default();
        directory.add(Scheme::Cusip, b"037833100", &b"S0"[..].into());
        engine.set_directory(Arc::new(directory));
        engine.connect(handle, None);
        engine.trust(handle, b"trader,secret", b"trader");
        let mut rig = Rig { engine, handle, inbox: Inbox::default() };
        rig.sync(|_| {});
        rig
    }

    /// Serves what the engine can by itself, and leaves the rest in the inbox.
    pub fn serve(&mut self, bytes: &[u8]) -> u64 {
        self.inbox.push(bytes);
        self.engine.serve(self.handle, &mut self.inbox, u64::MAX)
    }

    /// Commits, syncs, and shows the replies to `read`.
    pub fn sync(&mut self, mut read: impl FnMut(&[u8])) {
        let ticket = self.engine.commit();
        while self.engine.journal.durable() < ticket {
            assert_eq!(self.engine.journal.failure(), None);
            self.engine.journal.step();
        }
        self.engine.release(|_, pieces, _| pieces.for_each(&mut read));
    }
}
