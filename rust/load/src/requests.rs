//! Encodes what a session sends.

use locates_fix::time::Stamp;
use locates_fix::{Tag, Writer, write_frame};

use crate::clock;
use crate::plan::{Flow, Plan, SHARES};

const CLIENT_ID: &[u8] = b"FIRM";
const OTHER_ACCOUNT_SOURCE: u64 = 99;
/// Long, because an idle session sends no heartbeats and only answers TestRequests.
const HEARTBEAT_SECONDS: u64 = 300;
/// Steps through the symbols out of order, so that the server's caches get no easy ride. It is a
/// prime above any count of symbols, so all are visited.
const SYMBOL_STRIDE: usize = 1_000_000_007;

pub struct Encoder<'a> {
    plan: &'a Plan,
    sender: &'a str,
    /// Tag 76.
    credential: Vec<u8>,
    next_number: u64,
    symbol: usize,
    now: Stamp,
    body: Vec<u8>,
}

impl<'a> Encoder<'a> {
    pub fn new(plan: &'a Plan, session: usize) -> Self {
        let (sender, now) = (&plan.senders[session], clock::stamp());
        let credential = [plan.user.as_bytes(), b",", &plan.password].concat();
        Encoder { plan, sender, credential, next_number: 1, symbol: session, now, body: Vec::new() }
    }

    pub fn read_clock(&mut self) {
        self.now = clock::stamp();
    }

    pub fn logon(&mut self, out: &mut Vec<u8>) {
        self.start(b'A')
            .char(Tag::EncryptMethod, b'0')
            .number(Tag::HeartBtInt, HEARTBEAT_SECONDS)
            .char(Tag::ResetSeqNumFlag, b'Y');
        if let Flow::Ioc = self.plan.flow {
            Writer::new(&mut self.body)
                .text(Tag::Username, self.plan.user.as_bytes())
                .text(Tag::Password, &self.plan.password);
        }
        self.finish(out);
    }

    pub fn heartbeat(&mut self, out: &mut Vec<u8>, test_id: &[u8]) {
        self.start(b'0').text(Tag::TestReqID, test_id);
        self.finish(out);
    }

    pub fn logout(&mut self, out: &mut Vec<u8>) {
        self.start(b'5');
        self.finish(out);
    }

    /// Entries are numbered from `id`, which also names a list or a quote request.
    pub fn request(&mut self, out: &mut Vec<u8>, id: u64) {
        let plan = self.plan;
        let (entries, quoted) = (plan.flow.entries(), matches!(plan.flow, Flow::Quote(_)));
        let listed = matches!(plan.flow, Flow::List(_));
        if quoted {
            self.start(b'R')
                .text(Tag::OnBehalfOfCompID, plan.account.as_bytes())
                .number(Tag::QuoteReqID, id)
                .text(Tag::ClientID, CLIENT_ID)
                .number(Tag::NoRelatedSym, entries as u64);
        } else {
            self.start_orders(id, listed);
        }
        for entry in 0..entries as u64 {
            let symbol = self.next_symbol();
            if quoted {
                Writer::new(&mut self.body).text(Tag::Symbol, symbol).number(Tag::OrderQty, SHARES);
            } else {
                self.order(id, entry, listed)
                    .text(Tag::Symbol, symbol)
                    .char(Tag::Side, b'5')
                    .char(Tag::OrdType, b'1')
                    .number(Tag::OrderQty, SHARES)
                    .text(Tag::ClearingAccount, b"TRADER");
            }
        }
        self.finish(out);
    }

    /// A buy at market, immediate or cancel.
    pub fn immediate_order(&mut self, out: &mut Vec<u8>, id: u64) {
        let symbol = self.next_symbol();
        self.start(b'D');
        Writer::new(&mut self.body)
            .number(Tag::ClOrdID, id)
            .text(Tag::Account, self.plan.account.as_bytes())
            .number(Tag::AcctIDSource, OTHER_ACCOUNT_SOURCE)
            .text(Tag::Symbol, symbol)
            .char(Tag::Side, b'1')
            .stamp(Tag::TransactTime, &self.now)
            .number(Tag::OrderQty, SHARES)
            .char(Tag::OrdType, b'1')
            .char(Tag::TimeInForce, b'3');
        self.finish(out);
    }

    /// Accepts the offers that one request brought.
    pub fn accept<'l>(
        &mut self,
        out: &mut Vec<u8>,
        id: u64,
        offers: impl Iterator<Item = &'l [u8]>,
    ) {
        let listed = matches!(self.plan.flow, Flow::List(_)) || self.plan.flow.entries() > 1;
        self.start_orders(id, listed);
        for (entry, locate) in (0..).zip(offers) {
            let mut order = self.order(id, entry, listed);
            order.encoded(Tag::QuoteID.prefix()).encoded(locate).encoded(b",1\x01");
        }
        self.finish(out);
    }

    fn next_symbol(&mut self) -> &'a [u8] {
        self.symbol = (self.symbol + SYMBOL_STRIDE) % self.plan.symbols.len();
        self.plan.symbols[self.symbol].as_bytes()
    }

    #[inline(always)]
    fn start(&mut self, msg_type: u8) -> Writer<'_> {
        self.body.clear();
        let mut body = Writer::new(&mut self.body);
        body.char(Tag::MsgType, msg_type)
            .number(Tag::MsgSeqNum, self.next_number)
            .text(Tag::SenderCompID, self.sender.as_bytes())
            .stamp(Tag::SendingTime, &self.now)
            .text(Tag::TargetCompID, self.plan.target.as_bytes());
        body
    }

    fn start_orders(&mut self, id: u64, listed: bool) {
        let entries = self.plan.flow.entries() as u64;
        let mut body = self.start(if listed { b'E' } else { b'D' });
        if listed {
            body.number(Tag::ListID, id).char(Tag::BidType, b'3');
            body.number(Tag::TotNoOrders, entries).number(Tag::NoOrders, entries);
        }
    }

    /// What a request and an accept share.
    #[inline(always)]
    fn order(&mut self, id: u64, entry: u64, listed: bool) -> Writer<'_> {
        let mut body = Writer::new(&mut self.body);
        body.number(Tag::ClOrdID, id + entry);
        if listed {
            body.number(Tag::ListSeqNo, entry + 1);
        }
        body.stamp(Tag::TransactTime, &self.now)
            .text(Tag::ClientID, CLIENT_ID)
            .text(Tag::ExecBroker, &self.credential)
            .text(Tag::Account, self.plan.account.as_bytes());
        body
    }

    fn finish(&mut self, out: &mut Vec<u8>) {
        write_frame(out, self.plan.flow.version().begin_string(), &self.body);
        self.next_number += 1;
    }
}
