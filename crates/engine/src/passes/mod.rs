//! Answers by reading the input again.
