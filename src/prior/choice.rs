//! The settings that tuning chooses among.

use std::fmt;

use crate::error::{Error, require};
use crate::search::Strategy;
use crate::search::event::EVENTS;
use crate::search::selector::SELECTORS;

const AUTO: &str = "auto";
const DEPTHS: [usize; 6] = [1, 2, 4, 8, 16, 32];
const DELTAS: [f64; 15] = [
    0.9, 0.7, 0.5, 0.3, 0.1, 0.03, 0.01, 3e-3, 1e-3, 1e-4, 1e-5, 1e-6, 1e-8, 1e-12, 1e-20,
];

/// An event and a selector, by their parameters. It prints as `event=... selector=...`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Choice {
    event: usize,
    selector: usize,
    depth: usize,
    pub(super) delta: f64,
    check_cost: Option<f64>,
}

impl Choice {
    /// The choice with these parameters. An event ignores those that are not its own.
    ///
    /// # Errors
    /// If a name is unknown, `depth` is 0, or `delta` is not between 0 and 1.
    pub fn new(event: &str, selector: &str, depth: usize, delta: f64) -> Result<Self, Error> {
        require!(depth > 0, "the depth must be 1 or more");
        require!(
            (0.0..=1.0).contains(&delta),
            "delta must be between 0 and 1, not {delta}"
        );
        let unknown = |kind, name| Error::Invalid(format!("there is no {kind} `{name}`"));
        let events = EVENTS.iter().position(|entry| entry.0 == event);
        let selectors = SELECTORS.iter().position(|entry| entry.0 == selector);
        Ok(Self {
            event: events.ok_or_else(|| unknown("event", event))?,
            selector: selectors.ok_or_else(|| unknown("selector", selector))?,
            depth,
            delta,
            check_cost: None,
        })
    }

    /// [`Strategy::auto`], with the cost of a check in rewires, or `None` to have it measured.
    ///
    /// # Errors
    /// As [`Strategy::with_check_cost`].
    pub fn auto(check_cost: Option<f64>) -> Result<Self, Error> {
        if let Some(cost) = check_cost {
            Strategy::auto().with_check_cost(cost)?;
        }
        Ok(Self {
            check_cost,
            ..Self::new(AUTO, AUTO, 1, 0.0)?
        })
    }

    /// A new strategy of this kind.
    #[must_use]
    pub fn strategy(&self) -> Strategy {
        let event = EVENTS[self.event].1(self.depth, self.delta);
        Strategy {
            check_cost: self.check_cost,
            ..Strategy::new(event, SELECTORS[self.selector].1())
        }
    }

    /// The planner's parameters for this choice, as names and values.
    #[must_use]
    pub fn parameters(&self) -> Vec<(&'static str, String)> {
        let (event, selector) = (EVENTS[self.event].0, SELECTORS[self.selector].0);
        let mut parameters = vec![("event", event.into()), ("selector", selector.into())];
        match event {
            "constant_depth" => parameters.push(("depth", self.depth.to_string())),
            "subpath_existence" => parameters.push(("delta", format!("{:?}", self.delta))),
            _ => {}
        }
        parameters.extend(self.check_cost.map(|cost| ("check_cost", cost.to_string())));
        parameters
    }

    /// Every event with every selector, at each depth and delta that the event takes. `auto` needs
    /// no tuning, and is left out.
    pub(super) fn all() -> Vec<Self> {
        let mut all = Vec::new();
        for (event, &(name, _)) in EVENTS.iter().enumerate() {
            let depths = if name == "constant_depth" {
                &DEPTHS[..]
            } else {
                &[1]
            };
            let deltas = if name == "subpath_existence" {
                &DELTAS[..]
            } else {
                &[0.0]
            };
            for selector in 0..SELECTORS.len() {
                for &depth in depths {
                    all.extend(deltas.iter().map(|&delta| Self {
                        event,
                        selector,
                        depth,
                        delta,
                        check_cost: None,
                    }));
                }
            }
        }
        all.retain(|choice| EVENTS[choice.event].0 != AUTO && SELECTORS[choice.selector].0 != AUTO);
        all
    }

    /// Whether it is `SubpathExistence` with `FailFast`, whose Pareto curve the paper draws.
    pub(super) fn is_on_curve(&self) -> bool {
        (EVENTS[self.event].0, SELECTORS[self.selector].0) == ("subpath_existence", "fail_fast")
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parameters = self.parameters().into_iter();
        let words: Vec<_> = parameters
            .map(|(name, value)| format!("{name}={value}"))
            .collect();
        f.write_str(&words.join(" "))
    }
}
