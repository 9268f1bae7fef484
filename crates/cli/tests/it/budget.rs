//! What fits in `--memory`.
