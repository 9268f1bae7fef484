//! Plays each algorithm against brute force on seeded streams.

mod blocks;
mod capabilities;
mod forests;
mod p2;
mod spanners;
mod streams;
mod windows;
