//! A client's copy of the book.

use std::collections::BTreeMap;

use crate::traffic::Reply;

#[derive(Default)]
pub struct Subscriber {
    /// Zero is all.
    pub depth: usize,
    /// By symbol, entry type and price.
    pub levels: BTreeMap<(String, String, u64), u64>,
    pub traded: u64,
}

impl Subscriber {
    pub fn apply(&mut self, reply: &Reply) {
        let (snapshot, mut entry) = (reply.get(35) == "W", Reply::default());
        if snapshot {
            self.levels.retain(|key, _| key.0 != reply.get(55));
        }
        let mut count = 0;
        for (tag, value) in &reply.0 {
            entry.0.insert(0, (*tag, value.clone()));
            if *tag != 271 {
                continue;
            }
            let key = (entry.get(55).into(), entry.get(269).into(), entry.micros(270));
            let shares = entry.number(271);
            match (entry.get(279), entry.get(269)) {
                ("", "2") => {}
                ("0", "2") => self.traded += shares,
                ("" | "0", _) => assert_eq!(self.levels.insert(key, shares), None, "{reply:?}"),
                ("1", _) => assert!(self.levels.insert(key, shares).is_some(), "{reply:?}"),
                _ => assert!(self.levels.remove(&key).is_some(), "{reply:?}"),
            }
            count += 1;
        }
        assert_eq!(count, reply.number(268));
    }
}
