//! How a group of options reaches the engine.

use graphsketch::engine::Engine;

/// A group of options.
pub(crate) trait Setting {
    /// The engine with these options set.
    fn set(&self, engine: Engine) -> Engine;
}

/// The engine with every group set.
pub(crate) fn with(engine: Engine, groups: &[&dyn Setting]) -> Engine {
    groups.iter().fold(engine, |engine, group| group.set(engine))
}
