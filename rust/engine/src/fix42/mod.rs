//! FIX 4.2 locates.

mod access;
mod hints;
mod naming;
mod orders;
mod replies;
mod status;

use locates_fix::{Message, Slots};

pub(crate) use self::hints::Hint;
use crate::Stop;
use crate::turn::Turn;

impl Turn<'_> {
    #[inline]
    pub fn serve_locates(
        &mut self,
        message: &Message,
        hint: &Hint,
        entry_slots: &mut Slots,
    ) -> Result<(), Stop> {
        match message.msg_type() {
            b"D" => self.order(message, hint),
            b"E" | b"R" => self.list(message, entry_slots),
            b"F" => self.cancel(message),
            b"H" | b"a" => self.status(message),
            _ => self.unserved(message),
        }
    }
}
