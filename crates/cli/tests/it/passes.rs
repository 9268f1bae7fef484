//! Questions answered by reading the input again.
