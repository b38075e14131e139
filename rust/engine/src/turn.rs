//! One session's turn at the book. Each message is checked whole, with nothing changed, and only
//! then carried out.

use locates_book::{AccountId, Book, UserId};
use locates_fix::{Fault, Message, Reason, Slots, Tag, Version};

use crate::Stop;
use crate::engine::Policy;
use crate::fix42::Hint;
use crate::fix44::Gateway;
use crate::metrics::Metrics;
use crate::session::Line;

const UNSUPPORTED_MESSAGE_TYPE: u64 = 3;

pub(crate) struct Turn<'a> {
    pub line: Line<'a>,
    pub book: &'a mut Book,
    pub policy: &'a Policy,
    pub metrics: &'a mut Metrics,
    pub gateway: &'a mut Gateway,
    /// Orders, securities and lots that were gone through, which count against the budget.
    pub searched: usize,
}

impl Turn<'_> {
    #[inline]
    pub fn serve(
        &mut self,
        message: &Message,
        hint: &Hint,
        entry_slots: &mut Slots,
    ) -> Result<(), Stop> {
        if let Some(fault) = message.fault() {
            return Err(fault.clone().into());
        }
        match self.line.session.rules.version {
            Version::Fix42 => self.serve_locates(message, hint, entry_slots),
            Version::Fix44 => self.serve_gateway(message, entry_slots),
        }
    }

    #[inline]
    pub fn permits(&self, user: Option<UserId>, account: AccountId) -> bool {
        self.policy.permits(self.line.session, user, account)
    }

    /// Journals the message and uses up its number. From here on it cannot fail.
    #[inline]
    pub fn consume(&mut self, message: &Message) {
        let next_in = self.line.sequence.next_in + 1;
        self.line.receive(message.msg_type(), next_in, |out| message.write_masked_body(out));
    }

    #[cold]
    pub fn unserved(&mut self, message: &Message) -> Result<(), Stop> {
        let (msg_type, number) = (message.msg_type(), self.line.sequence.next_in);
        if !self.line.session.rules.version.defines(msg_type) {
            return Err(
                Fault::new(Tag::MsgType, Reason::InvalidMsgType, "is not a FIX type").into()
            );
        }
        self.consume(message);
        self.line.send(b'j', Some(message.fields), |out, _| {
            out.number(Tag::RefSeqNum, number).text(Tag::RefMsgType, msg_type);
            out.number(Tag::BusinessRejectReason, UNSUPPORTED_MESSAGE_TYPE);
            out.text(Tag::Text, b"Unsupported message type");
        });
        Ok(())
    }
}
