//! Tables as people export them, and the files that are written.
