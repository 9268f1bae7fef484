//! Makes the Rust examples in the manual into tests. The chores themselves are in the binary.

macro_rules! pages {
    ($($module:ident: $path:literal,)*) => {$(
        #[cfg(doctest)]
        #[doc = include_str!(concat!("../../", $path))]
        mod $module {}
    )*};
}

pages! {
    disk: "docs/disk.md",
    engine: "docs/engine.md",
    forks: "docs/forks.md",
    lower_bounds: "docs/lower-bounds.md",
    sublinear: "docs/sublinear.md",
}
