//! JSON lines: an object a line, whose fields are the columns. `a.b` is the field `b` of `a`.

use std::borrow::Cow;
use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, IgnoredAny, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::fields::Field;
use crate::error::excerpt;
use crate::lines::Head;

/// How far into nested objects a field is looked for.
const DEEPEST: usize = 8;

/// A field's value as text: a string without its quotes, null as empty, and the rest as it stands.
pub(super) fn text(value: &RawValue) -> Result<Field<'_>, String> {
    Ok(match value.get().as_bytes() {
        [b'"', inside @ .., b'"'] if !inside.contains(&b'\\') => inside.into(),
        [b'"', ..] => serde_json::from_str::<String>(value.get())
            .map_err(|error| explain(&error, value.get()))?
            .into_bytes()
            .into(),
        b"null" => Field::default(),
        other => other.into(),
    })
}

/// Whether a value is a list or an object.
pub(super) fn is_compound(value: &RawValue) -> bool {
    value.get().starts_with(['[', '{'])
}

/// The line with null for each `NaN` and `Infinity`, which Python writes though JSON has neither.
pub(super) fn standard(line: &[u8]) -> Cow<'_, [u8]> {
    const WORDS: [&[u8]; 3] = [b"NaN", b"Infinity", b"-Infinity"];
    if !memchr::memchr2_iter(b'N', b'I', line)
        .any(|at| WORDS.iter().any(|word| line[at..].starts_with(word)))
    {
        return line.into();
    }
    let (mut out, mut rest, mut quoted) = (Vec::new(), line, false);
    while let Some(&byte) = rest.first() {
        let word = WORDS.iter().find(|word| !quoted && rest.starts_with(word));
        let length = word.map_or(1 + usize::from(byte == b'\\'), |word| word.len()).min(rest.len());
        out.extend_from_slice(if word.is_some() { b"null" } else { &rest[..length] });
        (rest, quoted) = (&rest[length..], quoted != (byte == b'"'));
    }
    out.into()
}

/// Whether the first line is an object.
pub(crate) fn is_json(head: Head<'_>) -> bool {
    let first = head.content().find(|line| !line.text.starts_with(b"? "));
    first.is_some_and(|line| {
        line.text.starts_with(b"{")
            && serde_json::from_slice::<IgnoredAny>(&standard(line.text)).is_ok()
    })
}

/// Calls `visit` with the name and value of each field of the object on a line. It looks into an
/// object among them if `visit` returns true.
pub(super) fn for_each_field<'a>(
    line: &'a [u8],
    visit: &mut impl FnMut(&str, &'a RawValue) -> bool,
) -> Result<(), String> {
    let text = str::from_utf8(line)
        .map_err(|_| format!("JSON must be UTF-8, and this is not: {}", excerpt(line)))?;
    if !text.starts_with('{') {
        return Err(format!("expected a JSON object, found {}", excerpt(line)));
    }
    Object { prefix: "", depth: 0, visit }.read(text).map_err(|error| explain(&error, text))
}

fn explain(error: &serde_json::Error, text: &str) -> String {
    let message = error.to_string();
    let cause = message.split(" at line ").next().unwrap_or_default();
    format!("bad JSON at byte {}: {cause}: {}", error.column(), excerpt(text))
}

struct Object<'o, F> {
    /// The name of the object and a dot, unless it is the whole line.
    prefix: &'o str,
    depth: usize,
    visit: &'o mut F,
}

impl<'a, F: FnMut(&str, &'a RawValue) -> bool> Object<'_, F> {
    fn read(self, text: &'a str) -> serde_json::Result<()> {
        let mut parser = serde_json::Deserializer::from_str(text);
        parser.deserialize_map(self)?;
        parser.end()
    }
}

impl<'a, F: FnMut(&str, &'a RawValue) -> bool> Visitor<'a> for Object<'_, F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(self, mut map: M) -> Result<(), M::Error> {
        while let Some(key) = map.next_key_seed(Key)? {
            let value: &RawValue = map.next_value()?;
            let name = if self.depth == 0 { key } else { [self.prefix, &key].concat().into() };
            if (self.visit)(&name, value) && value.get().starts_with('{') && self.depth < DEEPEST {
                let inner = Object {
                    prefix: &format!("{name}."),
                    depth: self.depth + 1,
                    visit: &mut *self.visit,
                };
                inner.read(value.get()).map_err(serde::de::Error::custom)?;
            }
        }
        Ok(())
    }
}

/// Reads a key without copying it, unless it has escapes.
struct Key;

impl<'a> DeserializeSeed<'a> for Key {
    type Value = Cow<'a, str>;

    fn deserialize<D: Deserializer<'a>>(self, parser: D) -> Result<Self::Value, D::Error> {
        parser.deserialize_str(self)
    }
}

impl<'a> Visitor<'a> for Key {
    type Value = Cow<'a, str>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_borrowed_str<E>(self, key: &'a str) -> Result<Self::Value, E> {
        Ok(key.into())
    }

    fn visit_str<E>(self, key: &str) -> Result<Self::Value, E> {
        Ok(key.to_owned().into())
    }
}

/// The values of the fields with these names, where the line has them.
pub(super) fn pick<'a, const N: usize>(
    line: &'a [u8],
    names: &[Option<String>; N],
) -> Result<[Option<Field<'a>>; N], String> {
    let mut found = [None; N];
    for_each_field(line, &mut |name, value| {
        let mut leads_on = false;
        for (slot, wanted) in found.iter_mut().zip(names) {
            match wanted.as_ref().and_then(|wanted| wanted.strip_prefix(name)) {
                Some("") => *slot = Some(value),
                Some(rest) => leads_on |= rest.starts_with('.'),
                None => {}
            }
        }
        leads_on
    })?;
    let mut fields = [const { None }; N];
    for ((field, value), name) in fields.iter_mut().zip(found).zip(names) {
        if let Some(value) = value.filter(|value| is_compound(value)) {
            let name = excerpt(name.as_deref().unwrap_or_default());
            return Err(format!(
                "expected one value in the field {name}, found {}",
                excerpt(value.get())
            ));
        }
        *field = value.map(text).transpose()?;
    }
    Ok(fields)
}
