//! A summary as one self-contained web page, without scripts.

use graphsketch_formats::escape;

use super::figures::{Bins, Overview};
use crate::answer::Answer;
use crate::error::Result;
use crate::output::Output;

/// A label is cut after this many characters, since some are whole documents.
const LONGEST_LABEL: usize = 80;

impl Answer<Overview> {
    /// The summary as a web page: the figures, how the input was read, the largest components and
    /// the hubs by label, and plots of degrees and component sizes.
    pub fn html(&self) -> String {
        let (details, basis) = (&self.details, self.basis());
        let title = text(&details.title);
        let warnings: String =
            details.warnings.iter().map(|it| format!("<li>Warning: {}</li>", text(it))).collect();
        let components = details.components.iter().map(|(size, members)| {
            let more = if members.len() < *size as usize { " …" } else { "" };
            (*size, members.iter().map(|it| label(it)).collect::<Vec<_>>().join(" ") + more)
        });
        let hubs = details.hubs.iter().map(|(hub, degree)| (*degree, label(hub)));
        let estimated = if self.estimated.is_empty() { "" } else { ", estimated" };
        let sections = [
            section(
                &format!("Degrees{estimated}"),
                &plot(["Neighbours", "Vertices"], &details.degree_bins),
            ),
            section("Component sizes", &plot(["Vertices", "Components"], &details.size_bins)),
            section(&format!("Hubs{estimated}"), &list(["Neighbours", "Vertex"], hubs)),
            section("Largest components", &list(["Vertices", "First members"], components)),
        ];
        format!(
            "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <title>{title}: summary</title>\n<style>\n{css}</style>\n</head>\n<body>\n\
             <h1><bdi>{title}</bdi></h1>\n\
             <p class=\"soft\">A summary by graphsketch, from {updates} updates. Direction is ignored, loops are \
             dropped, and a repeated edge counts once.</p>\n<dl>\n{figures}</dl>\n\
             <div class=\"columns\">\n{sections}</div>\n\
             <h2>How the input was read</h2>\n<ul><li>{reading}</li>{warnings}</ul>\n</body>\n</html>\n",
            css = include_str!("page.css"),
            updates = grouped(basis.stats.updates),
            figures = self.figures(),
            sections = sections.concat(),
            reading = text(&details.reading),
        )
    }

    /// Writes [`html`](Self::html).
    ///
    /// # Errors
    ///
    /// If writing fails.
    pub fn write_html(&self, output: Output) -> Result<()> {
        output.fill(|out| Ok(out.write_all(self.html().as_bytes())?))
    }

    fn figures(&self) -> String {
        let mark = |field: &str| {
            if self.estimated.iter().any(|it| it == field) { "an estimate" } else { "" }
        };
        let (vertices, [low, high]) =
            (self.basis().stats.vertices, self.triangles_interval.map(grouped));
        let interval =
            if low == high { String::new() } else { format!("an estimate: {low} to {high}") };
        let share =
            format!("{:.1}% of the vertices", 100.0 * self.largest as f64 / vertices.max(1) as f64);
        let degrees = &self.degrees;
        let figures = [
            ("Vertices", grouped(vertices), ""),
            ("Edges", grouped(self.edges), mark("edges")),
            ("Components", grouped(self.components as u64), ""),
            ("Largest component", grouped(self.largest as u64), &share),
            ("Median degree", grouped(degrees.median.into()), mark("degrees")),
            ("Greatest degree", grouped(degrees.max.into()), mark("degrees")),
            ("Triangles", grouped(self.triangles), &interval),
            ("Bipartite", if self.bipartite { "yes" } else { "no" }.to_owned(), ""),
        ];
        figures
            .map(|(name, value, note)| {
                format!("<div><dt>{name}</dt><dd>{value}<small>{note}</small></dd></div>\n")
            })
            .concat()
    }
}

fn section(heading: &str, body: &str) -> String {
    format!("<section>\n<h2>{heading}</h2>\n{body}</section>\n")
}

fn table(head: &str, rows: &str) -> String {
    if rows.is_empty() {
        return "<p class=\"soft\">None.</p>\n".to_owned();
    }
    format!("<table>\n<thead><tr>{head}</tr></thead>\n<tbody>\n{rows}</tbody>\n</table>\n")
}

/// Each row is a number, and markup.
fn list([first, second]: [&str; 2], rows: impl Iterator<Item = (u32, String)>) -> String {
    let row = |(number, markup): (u32, _)| {
        format!("<tr><td class=\"number\">{}</td><td>{markup}</td></tr>\n", grouped(number.into()))
    };
    table(
        &format!("<th class=\"number\">{first}</th><th>{second}</th>"),
        &rows.map(row).collect::<String>(),
    )
}

/// A bar chart that is also a table, so that it reads aloud and fits any width.
fn plot([first, second]: [&str; 2], Bins(counts): &Bins) -> String {
    let length = |count: u64| (count as f64).ln_1p();
    let longest = length(counts.iter().copied().max().unwrap_or(1));
    let row = |(bin, &count): (usize, &u64)| {
        let values = match Bins::range(bin) {
            (low, high) if low == high => grouped(low),
            (low, high) => format!("{}–{}", grouped(low), grouped(high)),
        };
        let width = 100.0 * length(count) / longest;
        let bar = if count > 0 {
            format!("<div class=\"bar\" style=\"width:{width:.1}%\"></div>")
        } else {
            String::new()
        };
        format!(
            "<tr><td class=\"number\">{values}</td><td class=\"number\">{}</td><td>{bar}</td></tr>\n",
            grouped(count)
        )
    };
    let rows: String =
        counts.iter().enumerate().skip_while(|(_, count)| **count == 0).map(row).collect();
    table(
        &format!(
            "<th class=\"number\">{first}</th><th class=\"number\">{second}</th><th>Log scale</th>"
        ),
        &rows,
    )
}

fn label(label: &str) -> String {
    let start: String = label.chars().take(LONGEST_LABEL).collect();
    format!("<bdi>{}{}</bdi>", text(&start), if start.len() < label.len() { "…" } else { "" })
}

/// Makes text safe between tags.
fn text(text: &str) -> String {
    escape(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// 1234567 as 1,234,567.
fn grouped(number: u64) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), number % 1000),
    }
}
