//! Plain line plots, as SVG, with the legend below the chart.

use std::ops::Range;
use std::path::Path;

use anyhow::{Result, ensure};
use plotters::coord::Shift;
use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint};
use plotters::prelude::*;

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];
/// Formulas have no colour, so that they do not pass for measurements.
const GREYS: [RGBColor; 2] = [RGBColor(0, 0, 0), RGBColor(150, 150, 150)];

const WIDTH: u32 = 760;
const CHART_HEIGHT: u32 = 420;
const FONT: (&str, u32) = ("sans-serif", 16);
/// The left edge of the legend, the height of its rows, and a generous width for a character.
const LEGEND_LEFT: u32 = 80;
const LEGEND_ROW: u32 = 22;
const CHARACTER: u32 = 8;
/// More labels than this would touch.
const MOST_TICKS: usize = 9;

pub(crate) struct Plot {
    title: String,
    x: Axis,
    y: Axis,
    lines: Vec<Line>,
}

struct Axis {
    label: String,
    log: bool,
}

struct Line {
    name: String,
    points: Vec<(f64, f64)>,
    colour: RGBColor,
    measured: bool,
}

impl Plot {
    pub(crate) fn new(title: &str, x_label: &str, y_label: &str) -> Self {
        let [x, y] = [x_label, y_label].map(|label| Axis { label: label.to_owned(), log: false });
        Self { title: title.to_owned(), x, y, lines: Vec::new() }
    }

    pub(crate) fn log_x(mut self) -> Self {
        self.x.log = true;
        self
    }

    pub(crate) fn log_y(mut self) -> Self {
        self.y.log = true;
        self
    }

    /// Adds measurements: a thick line with a dot at each point.
    pub(crate) fn line(self, name: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        self.with(name, points.into_iter().collect(), true)
    }

    /// Adds a formula to compare them with: a thin black or grey line.
    pub(crate) fn bound(self, name: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        self.with(name, points.into_iter().collect(), false)
    }

    fn with(mut self, name: &str, points: Vec<(f64, f64)>, measured: bool) -> Self {
        let palette: &[_] = if measured { &COLOURS } else { &GREYS };
        let earlier = self.lines.iter().filter(|line| line.measured == measured).count();
        let colour = palette[earlier % palette.len()];
        self.lines.push(Line { name: name.to_owned(), points, colour, measured });
        self
    }

    pub(crate) fn save(&self, path: &Path) -> Result<()> {
        let points = || self.lines.iter().flat_map(|line| &line.points);
        let x = self.x.scale(points().map(|point| point.0))?;
        let y = self.y.scale(points().map(|point| point.1))?;
        path.parent().map(std::fs::create_dir_all).transpose()?;

        let longest = self.lines.iter().map(|line| line.name.chars().count()).max();
        let column = CHARACTER * longest.unwrap_or(0) as u32 + 50;
        let columns = ((WIDTH - LEGEND_LEFT) / column).max(1);
        let legend_height = LEGEND_ROW * (self.lines.len() as u32).div_ceil(columns) + 10;
        let page = SVGBackend::new(path, (WIDTH, CHART_HEIGHT + legend_height)).into_drawing_area();
        page.fill(&WHITE)?;
        let (chart, legend) = page.split_vertically(CHART_HEIGHT);
        self.draw(&chart, x, y)?;
        for (index, line) in (0..).zip(&self.lines) {
            let x = (LEGEND_LEFT + index % columns * column) as i32;
            let y = (index / columns * LEGEND_ROW) as i32;
            legend.draw(&PathElement::new([(x, y + 6), (x + 22, y + 6)], line.style()))?;
            legend.draw(&Text::new(line.name.as_str(), (x + 30, y), FONT))?;
        }
        page.present()?;
        eprintln!("wrote {}", path.display());
        Ok(())
    }

    fn draw(&self, area: &DrawingArea<SVGBackend, Shift>, x: Scale, y: Scale) -> Result<()> {
        let mut chart = ChartBuilder::on(area)
            .caption(&self.title, ("sans-serif", 20))
            .margin(16)
            .margin_right(28)
            .x_label_area_size(44)
            .y_label_area_size(64)
            .build_cartesian_2d(x, y)?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .label_style(FONT)
            .x_label_formatter(&tick_label)
            .y_label_formatter(&tick_label)
            .x_desc(&self.x.label)
            .y_desc(&self.y.label)
            .draw()?;
        for line in &self.lines {
            let series = LineSeries::new(line.points.clone(), line.style());
            chart.draw_series(series.point_size(if line.measured { 3 } else { 0 }))?;
        }
        Ok(())
    }
}

impl Line {
    fn style(&self) -> ShapeStyle {
        self.colour.filled().stroke_width(if self.measured { 2 } else { 1 })
    }
}

impl Axis {
    /// The values' range, with a margin.
    fn scale(&self, values: impl Iterator<Item = f64>) -> Result<Scale> {
        let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
        for value in values {
            ensure!(value.is_finite() && (value > 0.0 || !self.log), "{}: {value}", self.label);
            (low, high) = (low.min(value), high.max(value));
        }
        ensure!(low <= high, "nothing to plot");
        let margin = if low < high { (high - low) / 20.0 } else { 1.0 };
        let range = if self.log { low / 1.3..high * 1.3 } else { low - margin..high + margin };
        Ok(Scale { range, log: self.log })
    }
}

/// An axis that chooses its own ticks. Those of plotters crowd together on a logarithmic one.
struct Scale {
    range: Range<f64>,
    log: bool,
}

impl Scale {
    /// The most round values in the range that leave room for their labels.
    fn ticks(&self) -> Vec<f64> {
        let Range { start, end } = self.range;
        let round = |digits: &'static [f64], least: f64| {
            let powers = least.log10().floor() as i32..;
            powers.flat_map(move |power| digits.iter().map(move |digit| digit * 10f64.powi(power)))
        };
        let inside = |ticks: &mut dyn Iterator<Item = f64>| -> Vec<_> {
            ticks.skip_while(|&tick| tick < start).take_while(|&tick| tick <= end).collect()
        };
        if !self.log {
            let least = (end - start) / (MOST_TICKS - 1) as f64;
            let step = round(&[1.0, 2.0, 5.0], least).find(|&step| step >= least).unwrap_or(least);
            return inside(&mut ((start / step).floor() as i64..).map(|count| count as f64 * step));
        }
        let fine = inside(&mut round(&[1.0, 2.0, 5.0], start));
        if fine.len() <= MOST_TICKS {
            return fine;
        }
        let decades = inside(&mut round(&[1.0], start));
        decades.iter().copied().step_by(decades.len().div_ceil(MOST_TICKS)).collect()
    }
}

impl Ranged for Scale {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (first, last): (i32, i32)) -> i32 {
        let [value, start, end] = [*value, self.range.start, self.range.end]
            .map(|value| if self.log { value.ln() } else { value });
        first + (f64::from(last - first) * (value - start) / (end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks() }
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

/// Such as 0.5, 200, 10k or 5M.
fn tick_label(value: &f64) -> String {
    let units = [(1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")];
    let (unit, suffix) = units.into_iter().find(|unit| value.abs() >= unit.0).unwrap_or((1.0, ""));
    // Rounding through f32 hides the error in computed tick positions.
    format!("{}{suffix}", (value / unit) as f32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_few() {
        for (range, log, expected) in [
            (0.42..1.03, false, "0.5 0.6 0.7 0.8 0.9 1"),
            (-5.0..105.0, false, "0 20 40 60 80 100"),
            (400.0..30e3, true, "500 1k 2k 5k 10k 20k"),
            (7e3..1.3e8, true, "10k 100k 1M 10M 100M"),
            (0.5..2e12, true, "1 100 10k 1M 100M 10G 1T"),
        ] {
            let labels: Vec<_> = Scale { range, log }.ticks().iter().map(tick_label).collect();
            assert_eq!(labels.join(" "), expected);
        }
    }
}
