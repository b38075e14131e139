//! The message tables. They drive validation, and the data dictionary that clients are given.
//!
//! A field is required here only if it always is. The engine checks what depends on the case.

mod fix42;
mod fix44;

pub use self::fix42::FIX42;
pub use self::fix44::FIX44;
use crate::Tag::{self, *};
use crate::{Field, Layout};

const fn required(tag: Tag) -> Field {
    Field { tag, required: true, values: "" }
}

const fn optional(tag: Tag) -> Field {
    Field { tag, required: false, values: "" }
}

const fn inbound(name: &'static str, msg_type: &'static str, fields: &'static [Field]) -> Layout {
    Layout { name, msg_type, inbound: true, fields, groups: &[] }
}

const fn outbound(name: &'static str, msg_type: &'static str, fields: &'static [Field]) -> Layout {
    Layout { inbound: false, ..inbound(name, msg_type, fields) }
}

/// Each routing tag of a request, and the tag that carries its value back.
pub const MIRRORED: [(Tag, Tag); 10] = [
    (SenderSubID, TargetSubID),
    (TargetSubID, SenderSubID),
    (SenderLocationID, TargetLocationID),
    (TargetLocationID, SenderLocationID),
    (OnBehalfOfCompID, DeliverToCompID),
    (DeliverToCompID, OnBehalfOfCompID),
    (OnBehalfOfSubID, DeliverToSubID),
    (DeliverToSubID, OnBehalfOfSubID),
    (OnBehalfOfLocationID, DeliverToLocationID),
    (DeliverToLocationID, OnBehalfOfLocationID),
];

pub const HEADER: &[Field] = &[
    // Framing reads these three; they are listed so that a second one counts as a repeat.
    optional(BeginString),
    optional(BodyLength),
    optional(MsgType),
    required(SenderCompID),
    required(TargetCompID),
    required(MsgSeqNum),
    required(SendingTime),
    optional(PossDupFlag),
    optional(PossResend),
    optional(OrigSendingTime),
    optional(SenderSubID),
    optional(TargetSubID),
    optional(SenderLocationID),
    optional(TargetLocationID),
    optional(OnBehalfOfCompID),
    optional(DeliverToCompID),
    optional(OnBehalfOfSubID),
    optional(DeliverToSubID),
    optional(OnBehalfOfLocationID),
    optional(DeliverToLocationID),
];

/// What every version has.
pub const SESSION: &[Layout] = &[
    inbound("Heartbeat", "0", &[optional(TestReqID)]),
    inbound("TestRequest", "1", &[required(TestReqID)]),
    inbound("ResendRequest", "2", &[required(BeginSeqNo), required(EndSeqNo)]),
    inbound(
        "Reject",
        "3",
        &[
            required(RefSeqNum),
            optional(RefTagID),
            optional(RefMsgType),
            optional(SessionRejectReason),
            optional(Text),
        ],
    ),
    inbound("SequenceReset", "4", &[optional(GapFillFlag), required(NewSeqNo)]),
    inbound("Logout", "5", &[optional(Text)]),
    inbound(
        "Logon",
        "A",
        &[
            required(EncryptMethod).one_of("0"),
            required(HeartBtInt),
            optional(RawDataLength),
            optional(RawData),
            optional(ResetSeqNumFlag),
            optional(Username),
            optional(Password),
        ],
    ),
    inbound(
        "BusinessMessageReject",
        "j",
        &[
            optional(RefSeqNum),
            optional(RefMsgType),
            optional(BusinessRejectReason),
            optional(Text),
        ],
    ),
];
