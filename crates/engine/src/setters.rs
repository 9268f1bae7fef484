/// Defines a by-value setter for each field of `self.$holder`, under the field's name.
///
/// An `optional` setter takes a value or an `Option` of one, so that a caller with a flag that may
/// be absent needs no branch.
macro_rules! setters {
    (optional $holder:ident { $($(#[$doc:meta])* $name:ident: $type:ty,)* }) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $name(mut self, $name: impl Into<Option<$type>>) -> Self {
            self.$holder.$name = $name.into();
            self
        }
    )*};
    ($holder:ident { $($(#[$doc:meta])* $name:ident: $type:ty,)* }) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $name(mut self, $name: $type) -> Self {
            self.$holder.$name = $name;
            self
        }
    )*};
}
