//! The form that is shared by labels which differ only in case, Unicode form or width.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

/// The label in Unicode's form NFKC and in lower case. Going through upper case makes `ß` and `ss`
/// equal, and the two forms of sigma.
pub(super) fn fold(label: &str) -> Cow<'_, str> {
    if !label.is_ascii() {
        let lower = label.nfkd().flat_map(char::to_lowercase);
        lower.flat_map(char::to_uppercase).flat_map(char::to_lowercase).nfkc().collect()
    } else if label.bytes().fold(false, |found, byte| found | byte.is_ascii_uppercase()) {
        label.to_ascii_lowercase().into()
    } else {
        label.into()
    }
}
