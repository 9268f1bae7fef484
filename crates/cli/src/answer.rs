//! An answer, and its two forms: readable lines and JSON.

use std::fmt::{self, Write as _};
use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use graphsketch::engine::{self, Basis, Error, SketchInfo};
use graphsketch::external::process::peak_resident;
use graphsketch::{ByteSize, Guarantee, Stats};
use serde::Serialize;
use serde_json::{Map, Value};

/// Named values in order, then what every command says about how it got them.
#[derive(Default)]
#[must_use]
pub(crate) struct Answer {
    fields: Map<String, Value>,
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
        let (basis, remarks) = (Some(answer.basis().clone()), answer.remarks().to_vec());
        Self { fields: object(&**answer), basis, remarks }
    }
}

impl From<SketchInfo> for Answer {
    fn from(mut info: SketchInfo) -> Self {
        Self { basis: info.basis.take(), fields: object(&info), remarks: Vec::new() }
    }
}

impl Answer {
    /// An answer that has only the common fields so far.
    pub(crate) fn new(guarantee: Guarantee, method: &str, stats: Stats) -> Self {
        Self { basis: Some(Basis::new(guarantee, method, stats)), ..Self::default() }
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
        let peak = || asked_peak().or(peak_resident().filter(|&peak| peak >= NOTABLE_PEAK));
        if json { self.json() } else { self.readable("\n", peak()) }
    }

    /// As [`Answer::text`], but always one line. It leaves out the peak unless that was asked for,
    /// since reading it takes longer than a watch takes to answer.
    pub(crate) fn line(&self, json: bool) -> String {
        if json { self.json() } else { self.readable(", ", asked_peak()) }
    }

    /// A watch prints millions of answers, so the fields are copied only to add the peak.
    fn json(&self) -> String {
        #[derive(Serialize)]
        struct All<'a> {
            #[serde(flatten)]
            fields: &'a Map<String, Value>,
            #[serde(flatten)]
            basis: &'a Option<Basis>,
        }
        let all = All { fields: &self.fields, basis: &self.basis };
        let text = match asked_peak().filter(|_| self.basis.is_some()) {
            None => serde_json::to_string(&all),
            Some(peak) => {
                let mut all = object(&all);
                all["stats"]["peak_bytes"] = peak.bytes().into();
                serde_json::to_string(&all)
            }
        };
        text.expect("a map with text keys is JSON")
    }

    fn readable(&self, separator: &str, peak: Option<ByteSize>) -> String {
        let mut text = String::with_capacity(256);
        let mut add = |part: fmt::Arguments<'_>| {
            let separator = if text.is_empty() { "" } else { separator };
            write!(text, "{separator}{part}").expect("a string takes any text");
        };
        self.fields.iter().for_each(|field| add(format_args!("{}", readable_field(field))));
        if let Some(basis) = &self.basis {
            add(format_args!("vertices: {}", basis.stats.vertices));
            add(format_args!("updates: {}", basis.stats.updates));
            let how = fmt::from_fn(|f| write_how(f, basis, peak));
            add(format_args!("guarantee: {} ({how})", basis.guarantee));
        }
        self.remarks.iter().for_each(|remark| add(format_args!("{remark}")));
        text
    }
}

fn asked_peak() -> Option<ByteSize> {
    ALWAYS_TELL_PEAK.load(Ordering::Relaxed).then(peak_resident).flatten()
}

fn object(value: &impl Serialize) -> Map<String, Value> {
    match serde_json::to_value(value) {
        Ok(Value::Object(fields)) => fields,
        _ => unreachable!("every answer is a struct with named fields"),
    }
}

/// The method and its cost, in words.
fn write_how(f: &mut fmt::Formatter<'_>, basis: &Basis, peak: Option<ByteSize>) -> fmt::Result {
    let Stats { state_bytes, sketched_vertices, .. } = basis.stats;
    f.write_str(&basis.method)?;
    if basis.passes > 1 {
        write!(f, ", {} readings", basis.passes)?;
    }
    if state_bytes > 0 {
        write!(f, ", {} of state", ByteSize::new(state_bytes))?;
    }
    if sketched_vertices > 0 {
        write!(f, ", {sketched_vertices} of the vertices sketched")?;
    }
    peak.map_or(Ok(()), |peak| write!(f, ", {peak} of memory at the peak"))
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
