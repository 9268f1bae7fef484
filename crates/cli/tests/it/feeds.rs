//! Live feeds: events, and watches that resume.
