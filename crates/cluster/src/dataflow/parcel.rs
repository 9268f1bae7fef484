//! The dataflow's one kind of record, and how timely routes and copies it.

use std::io::Write;
use std::ops::Deref;
use std::sync::Arc;

use timely::Accountable;
use timely::bytes::arc::Bytes;
use timely::communication::Push;
use timely::dataflow::channels::pushers::exchange::Distributor;
use timely::dataflow::channels::{ContainerBytes, Message};
use timely::progress::Stamp;

use crate::message::{self, Envelope, Note};

/// Bytes that one rank has for another in one round.
#[derive(Clone, Default)]
pub(crate) struct Parcel {
    pub(super) to: u16,
    pub(super) envelope: Envelope,
    pub(super) body: Body,
}

impl Parcel {
    pub(crate) fn note(&self) -> Note {
        self.envelope.note
    }
}

#[derive(Clone, Default)]
pub(super) enum Body {
    /// What timely leaves in the place of a parcel that it has taken.
    #[default]
    Taken,
    /// Made here, and shared if it goes to several ranks.
    Own(Arc<Vec<u8>>),
    /// Still in timely's receive buffer.
    Received(Bytes),
}

impl Deref for Parcel {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match &self.body {
            Body::Taken => &[],
            Body::Own(bytes) => bytes,
            Body::Received(bytes) => bytes,
        }
    }
}

impl Accountable for Parcel {
    fn record_count(&self) -> i64 {
        i64::from(!matches!(self.body, Body::Taken))
    }
}

impl ContainerBytes for Parcel {
    /// A parcel that cannot be read is left empty, so its sender is found to be out of step.
    fn from_bytes(mut bytes: Bytes) -> Self {
        let mut body: &[u8] = &bytes;
        let Ok(envelope) = message::decode(&mut body) else { return Self::default() };
        bytes.extract_to(bytes.len() - body.len());
        Self { to: 0, envelope, body: Body::Received(bytes) }
    }

    fn length_in_bytes(&self) -> usize {
        message::encode(&self.envelope).len() + self.len()
    }

    fn into_bytes<W: Write>(&self, writer: &mut W) {
        (writer.write_all(&message::encode(&self.envelope)).and(writer.write_all(self)))
            .expect("timely has reserved length_in_bytes");
    }
}

/// Sends each parcel, whole, to the rank that it names.
pub(super) struct ByAddress;

impl Distributor<Parcel> for ByAddress {
    fn partition<T: Clone, P: Push<Message<T, Parcel>>>(
        &mut self,
        parcel: &mut Parcel,
        stamp: &Stamp<T>,
        pushers: &mut [P],
    ) {
        let pusher = &mut pushers[usize::from(parcel.to)];
        Message::push_at(parcel, stamp.clone(), pusher);
    }

    fn flush<T: Clone, P: Push<Message<T, Parcel>>>(&mut self, _: &Stamp<T>, _: &mut [P]) {}
}
