//! What a watch tells.

use serde::{Serialize, Serializer};

/// One of the answers of a watch. A value is `None` if the sketches could not be decoded.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Watched {
    /// A count, at a step or at the end.
    #[non_exhaustive]
    Count {
        /// The number of components.
        components: Option<u64>,
    },
    /// The reply to a line `? u v`.
    #[non_exhaustive]
    Query {
        /// Whether a path joins the two.
        connected: Option<bool>,
        /// The first label.
        u: String,
        /// The second label.
        v: String,
        /// Those of the two that the stream has neither named nor declared so far. Such a label is
        /// connected only to itself.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        unknown: Vec<String>,
    },
    /// A split or a join, under [`events`](crate::Engine::events).
    #[non_exhaustive]
    Change {
        /// `split` or `join`.
        event: &'static str,
        /// The update's time, if the input has times: a number as given, a date as Unix seconds.
        #[serde(skip_serializing_if = "Option::is_none", serialize_with = "whole_if_possible")]
        time: Option<f64>,
        /// One end of the edge that went or came.
        u: String,
        /// The other end.
        v: String,
        /// The number of components afterwards.
        components: u64,
        /// The number of vertices on the smaller side. Of two equal sides, that of `v` is taken.
        smaller: u64,
        /// The first ten labels of that side, in the order in which updates first named them.
        members: Vec<String>,
    },
}

/// Whole seconds are written without a fraction, as a feed gives them.
fn whole_if_possible<S: Serializer>(time: &Option<f64>, serializer: S) -> Result<S::Ok, S::Error> {
    match *time {
        Some(time) if time as i64 as f64 == time => serializer.serialize_i64(time as i64),
        other => other.serialize(serializer),
    }
}
