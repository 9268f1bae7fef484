//! An answer, and its two forms: readable lines and JSON.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use graphsketch::engine::{self, Basis, Error};
use graphsketch::external::process::peak_resident;
use graphsketch::{ByteSize, Guarantee, Stats};
use serde::Serialize;
use serde_json::{Map, Value};

/// Named values in order, then what every command says about how it got them.
#[derive(Default)]
#[must_use]
pub(crate) struct Answer {
    fields: Map<String, Value>,
    /// For an answer that is put together field by field. Otherwise it is among the fields.
    basis: Option<Basis>,
    remarks: Vec<String>,
}

/// The most items of a list that the readable form shows.
const SHOWN_ITEMS: usize = 20;

/// Below this the peak is mostly the program itself, and says little.
const NOTABLE_PEAK: ByteSize = ByteSize::mib(32);

static ALWAYS_TELL_PEAK: AtomicBool = AtomicBool::new(false);

/// The peak differs from run to run, and JSON is otherwise the same for the same input and seed. So it
/// has the peak only on request.
pub(crate) fn always_tell_peak(wanted: bool) {
    ALWAYS_TELL_PEAK.store(wanted, Ordering::Relaxed);
}

impl<T: Serialize> From<&engine::Answer<T>> for Answer {
    fn from(answer: &engine::Answer<T>) -> Self {
        Self { remarks: answer.remarks().to_vec(), ..Self::of(answer) }
    }
}

impl Answer {
    /// An answer that has only the common fields so far.
    pub(crate) fn new(guarantee: Guarantee, method: &str, stats: Stats) -> Self {
        Self { basis: Some(Basis::new(guarantee, method, stats)), ..Self::default() }
    }

    /// The fields that `value` serialises to.
    pub(crate) fn of(value: &impl Serialize) -> Self {
        Self { fields: object(value), ..Self::default() }
    }

    /// Adds a field. `None` and numbers that are not finite become `null`.
    pub(crate) fn field(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.fields.insert(name.to_owned(), value.into());
        self
    }

    /// Adds a sentence to the readable form.
    pub(crate) fn remark(mut self, text: impl ToString) -> Self {
        self.remarks.push(text.to_string());
        self
    }

    /// One JSON object, or a line for each field.
    pub(crate) fn text(&self, json: bool) -> String {
        if json {
            self.json()
        } else {
            self.lines(peak_resident().filter(|&peak| peak >= NOTABLE_PEAK)).join("\n")
        }
    }

    /// As [`Answer::text`], but always one line. It leaves out the peak unless that was asked for,
    /// since reading it takes longer than a watch takes to answer.
    pub(crate) fn line(&self, json: bool) -> String {
        if json { self.json() } else { self.lines(None).join(", ") }
    }

    fn json(&self) -> String {
        serde_json::to_string(&self.object()).expect("a map with text keys is JSON")
    }

    /// All fields. A watch prints millions of answers, so they are copied only to add to them.
    fn object(&self) -> Cow<'_, Map<String, Value>> {
        let mut all = Cow::Borrowed(&self.fields);
        if let Some(basis) = &self.basis {
            all.to_mut().extend(object(basis));
        }
        if let Some(peak) = ALWAYS_TELL_PEAK.load(Ordering::Relaxed).then(peak_resident).flatten()
            && let Some(stats) = all.to_mut().get_mut("stats")
        {
            stats["peak_bytes"] = peak.bytes().into();
        }
        all
    }

    fn lines(&self, peak: Option<ByteSize>) -> Vec<String> {
        let fields = self.object();
        let own = fields.iter().filter(|(name, _)| !matches!(name.as_str(), "guarantee" | "stats"));
        let mut lines: Vec<_> = own.map(readable_field).collect();
        lines.extend(fields.get("guarantee").zip(fields.get("stats")).map(|(guarantee, stats)| {
            format!("guarantee: {} ({})", readable(guarantee), how(stats, peak))
        }));
        lines.extend_from_slice(&self.remarks);
        lines
    }
}

fn object(value: &impl Serialize) -> Map<String, Value> {
    match serde_json::to_value(value) {
        Ok(Value::Object(fields)) => fields,
        _ => unreachable!("every answer is a struct with named fields"),
    }
}

/// The method and its cost, in words.
fn how(stats: &Value, peak: Option<ByteSize>) -> String {
    let above = |least, name: &str| stats[name].as_u64().filter(|&value| value > least);
    let peak = above(0, "peak_bytes").map(ByteSize::new).or(peak);
    let parts = [
        Some(readable(&stats["method"])),
        above(1, "passes").map(|passes| format!("{passes} readings")),
        above(0, "state_bytes").map(|bytes| format!("{} of state", ByteSize::new(bytes))),
        above(0, "sketched_vertices").map(|count| format!("{count} of the vertices sketched")),
        peak.map(|peak| format!("{peak} of memory at the peak")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

fn readable_field((name, value): (&String, &Value)) -> String {
    format!("{}: {}", name.replace('_', " "), readable(value))
}

fn readable(value: &Value) -> String {
    match value {
        Value::Null => "none".to_owned(),
        Value::Bool(yes) => if *yes { "yes" } else { "no" }.to_owned(),
        Value::Number(number) => number.to_string().trim_end_matches(".0").to_owned(),
        Value::String(text) => graphsketch::formats::escape(text).to_string(),
        Value::Array(items) if items.is_empty() => "none".to_owned(),
        Value::Array(items) => {
            let mut shown: Vec<_> = items.iter().take(SHOWN_ITEMS).map(readable).collect();
            if items.len() > SHOWN_ITEMS {
                shown.push(format!("and {} more (see --json)", items.len() - SHOWN_ITEMS));
            }
            shown.join(", ")
        }
        Value::Object(fields) => {
            format!("({})", fields.iter().map(readable_field).collect::<Vec<_>>().join(", "))
        }
    }
}

/// Writes a line to standard output at once.
pub(crate) fn print(text: &str) -> Result<(), Error> {
    let mut out = io::stdout().lock();
    let written = writeln!(out, "{text}").and_then(|()| out.flush());
    written.map_err(|error| Error::writing(Path::new("-"), error))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_forms_hold_the_same_fields_in_order() {
        let stats = Stats::new(5, 9, 2048).with_sketched_vertices(2);
        let answer = Answer::new(Guarantee::Verified, "hybrid", stats)
            .field("k_connected", false)
            .field("values", vec![2.0, 0.5, f64::INFINITY]);
        assert_eq!(
            answer.text(false),
            "k connected: no\nvalues: 2, 0.5, none\nvertices: 5\nupdates: 9\n\
             guarantee: verified (hybrid, 2 KiB of state, 2 of the vertices sketched)"
        );
        assert_eq!(
            answer.text(true),
            concat!(
                r#"{"k_connected":false,"values":[2.0,0.5,null],"vertices":5,"updates":9,"#,
                r#""guarantee":"verified","#,
                r#""stats":{"method":"hybrid","state_bytes":2048,"sketched_vertices":2}}"#
            )
        );
    }
}
