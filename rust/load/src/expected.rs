//! What a session has sent, and so what must come back.

use std::collections::VecDeque;
use std::time::Instant;

use locates_fix::Tag;
use smallvec::SmallVec;

use crate::error::Cause;
use crate::plan::{Flow, SHARES};
use crate::reply::Reply;

pub struct Sent {
    pub id: u64,
    pub is_accept: bool,
    /// What its latency counts from, if it is timed.
    pub due: Option<Instant>,
}

/// Replies come in the order of their messages, so queues are enough to match them.
pub struct Expected {
    pub flow: Flow,
    pub unanswered: VecDeque<Sent>,
    /// The replies that the oldest unanswered message has had.
    pub replies_seen: usize,
    /// The OrderID in the last pending report, which its fill must repeat.
    pub pending: SmallVec<[u8; 24]>,
    /// Locates that are offered and not yet confirmed. Accepts are out for the first `accepting`.
    pub locates: VecDeque<SmallVec<[u8; 24]>>,
    pub accepting: usize,
}

impl Expected {
    /// Gives the message that this reply completes, if it does.
    pub fn check(&mut self, reply: &Reply) -> Result<Option<Sent>, Cause> {
        let Some(sent) = self.unanswered.front() else {
            return Err(reply.wrong("a reply to nothing"));
        };
        if let Flow::Ioc = self.flow {
            self.check_order_report(sent.id, reply)?;
        } else if !sent.is_accept && matches!(self.flow, Flow::Quote(_)) {
            reply.expect(Tag::MsgType, b"S")?;
            reply.expect_number(Tag::QuoteReqID, sent.id)?;
            reply.expect_number(Tag::OfferSize, SHARES)?;
            self.locates.push_back(SmallVec::from_slice(reply.require(Tag::QuoteID)?));
        } else {
            reply.expect(Tag::MsgType, b"8")?;
            reply.expect_number(Tag::ClOrdID, sent.id + self.replies_seen as u64)?;
            reply.expect(Tag::OrdStatus, if sent.is_accept { b"2" } else { b"B" })?;
            reply.expect_number(Tag::CumQty, SHARES)?;
            if sent.is_accept {
                reply.expect(Tag::OrderID, &self.locates.pop_front().unwrap_or_default())?;
                self.accepting -= 1;
            } else {
                self.locates.push_back(SmallVec::from_slice(reply.require(Tag::OrderID)?));
            }
        }
        self.replies_seen += 1;
        if self.replies_seen < self.flow.replies() {
            return Ok(None);
        }
        self.replies_seen = 0;
        Ok(self.unanswered.pop_front())
    }

    /// An order is acknowledged, and then filled whole.
    fn check_order_report(&mut self, id: u64, reply: &Reply) -> Result<(), Cause> {
        let is_fill = self.replies_seen > 0;
        let (kind, status, filled) = if is_fill { (b"F", b"2", SHARES) } else { (b"I", b"A", 0) };
        reply.expect(Tag::MsgType, b"8")?;
        reply.expect_number(Tag::ClOrdID, id)?;
        reply.expect(Tag::ExecType, kind)?;
        reply.expect(Tag::OrdStatus, status)?;
        reply.expect_number(Tag::CumQty, filled)?;
        reply.expect_number(Tag::LeavesQty, SHARES - filled)?;
        if is_fill {
            reply.expect(Tag::OrderID, &self.pending)?;
            reply.expect_number(Tag::LastQty, SHARES)?;
            reply.require(Tag::LastPx)?;
            reply.require(Tag::SecondaryOrderID)?;
        } else {
            self.pending = SmallVec::from_slice(reply.require(Tag::OrderID)?);
        }
        Ok(())
    }
}
