//! The axes and the grid of a chart, as SVG.

use std::fmt::{Display, Write};

/// An axis, which runs from its first tick to its last.
#[derive(Clone)]
pub struct Scale {
    ticks: Vec<f64>,
    logarithmic: bool,
}

impl Scale {
    /// Covers `least` to `most` in about five round steps.
    pub fn linear(least: f64, most: f64) -> Self {
        let rough = (most - least).max(1e-3 * most.abs()).max(1e-12) / 6.0;
        let power = 10_f64.powf(rough.log10().floor());
        let mut steps = [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power);
        let step = steps.find(|&step| step >= rough).unwrap_or(10.0 * power);
        let first = (least / step).floor();
        Self::covering(
            most,
            false,
            (0..).map(|index| (first + f64::from(index)) * step),
        )
    }

    /// Covers `least` to `most`, both above zero, in powers of ten, or a short way in 1, 2 and 5.
    pub fn logarithmic(least: f64, most: f64) -> Self {
        let factors: &[f64] = if most < 100.0 * least {
            &[1.0, 2.0, 5.0]
        } else {
            &[1.0]
        };
        let powers = (0..).map(|index| 10_f64.powf(least.log10().floor() + f64::from(index)));
        let ticks = powers.flat_map(|power| factors.iter().map(move |factor| factor * power));
        let below = ticks
            .clone()
            .take(factors.len())
            .filter(|&tick| tick <= least)
            .count();
        Self::covering(most, true, ticks.skip(below.saturating_sub(1)))
    }

    /// Takes two `ticks` or more, up to the first that reaches `most`.
    fn covering(most: f64, logarithmic: bool, ticks: impl Iterator<Item = f64>) -> Self {
        // Rounding gives 0.3 for three steps of 0.1.
        let round = |tick: f64| format!("{tick:.9e}").parse().unwrap_or(tick);
        let mut ticks: Vec<_> = ticks.take(30).map(round).collect();
        ticks.truncate(ticks.partition_point(|&tick| tick < most).max(1) + 1);
        Self { ticks, logarithmic }
    }

    pub fn least(&self) -> f64 {
        self.ticks[0]
    }

    /// How far along the axis `value` lies, from 0 to 1.
    fn share(&self, value: f64) -> f64 {
        let values = [value, self.least(), self.ticks[self.ticks.len() - 1]];
        let [value, least, most] = if self.logarithmic {
            values.map(f64::ln)
        } else {
            values
        };
        (value - least) / (most - least)
    }
}

/// A chart in the making. Its pixels count from the top left corner of the grid.
pub struct Chart {
    across: Scale,
    up: Scale,
    height: f64,
    body: String,
}

impl Chart {
    pub const WIDTH: f64 = 520.0;

    /// A chart with two axes, each with its title.
    pub fn new(across: (&str, Scale), (title, up): (&str, Scale), height: f64) -> Self {
        let mut chart = Self {
            up,
            ..Self::across(across, height)
        };
        for tick in chart.up.ticks.clone() {
            let (y, width) = (chart.y(tick), Self::WIDTH);
            chart.push(format_args!(
                r##"<path d="M0 {y:.1}H{width}" stroke="#e5e7eb"/><text x="-6" y="{y:.1}" dy="4" text-anchor="end">{tick}</text>"##
            ));
        }
        chart.push(format_args!(
            r#"<text transform="translate(-62 {}) rotate(-90)" text-anchor="middle">{title}</text>"#,
            height / 2.0
        ));
        chart
    }

    /// A chart with no vertical axis.
    pub fn across((title, across): (&str, Scale), height: f64) -> Self {
        let mut chart = Self {
            across,
            up: Scale::linear(0.0, 1.0),
            height,
            body: String::new(),
        };
        for tick in chart.across.ticks.clone() {
            let x = chart.x(tick);
            chart.push(format_args!(
                r##"<path d="M{x:.1} 0V{height}" stroke="#e5e7eb"/><text x="{x:.1}" y="{height}" dy="18" text-anchor="middle">{tick}</text>"##
            ));
        }
        chart.push(format_args!(
            r#"<text x="{}" y="{height}" dy="40" text-anchor="middle">{title}</text>"#,
            Self::WIDTH / 2.0
        ));
        chart
    }

    pub fn x(&self, value: f64) -> f64 {
        Self::WIDTH * self.across.share(value)
    }

    pub fn y(&self, value: f64) -> f64 {
        self.height * (1.0 - self.up.share(value))
    }

    pub fn push(&mut self, elements: impl Display) {
        let _ = writeln!(self.body, "{elements}");
    }

    /// An `svg` element for an HTML page.
    pub fn finish(self) -> String {
        let (width, height, body) = (Self::WIDTH + 120.0, self.height + 70.0, self.body);
        format!(
            r##"<svg viewBox="-78 -22 {width} {height}" font-size="14" fill="#4b5563">{body}</svg>"##
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_cover_the_values() {
        assert_eq!(Scale::linear(0.12, 0.45).ticks, [0.1, 0.2, 0.3, 0.4, 0.5]);
        assert_eq!(Scale::logarithmic(0.02, 3.0).ticks, [0.01, 0.1, 1.0, 10.0]);
        assert_eq!(Scale::logarithmic(0.3, 0.7).ticks, [0.2, 0.5, 1.0]);
        assert!((0.0..=1.0).contains(&Scale::linear(7.0, 7.0).share(7.0)));
    }
}
