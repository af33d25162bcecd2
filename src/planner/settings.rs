//! The planner's parameters.

use std::sync::LazyLock;

use crate::error::{Error, Result, require};
use crate::format::text;
use crate::graph::Graph;
use crate::search::{event, selector};

const MOST_THREADS: usize = 1024;

/// A choice that can be left to the planner.
pub(super) type Auto<T> = Option<T>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Guide {
    Auto,
    None,
    Distance,
    Graph,
}

const GUIDES: &[(&str, Guide)] = &[
    ("auto", Guide::Auto),
    ("none", Guide::None),
    ("distance", Guide::Distance),
    ("graph", Guide::Graph),
];

/// What the parameters `event`, `selector` and `heuristic` read while the user's own is in use.
pub(super) const CUSTOM: &str = "custom";

#[derive(Clone, Debug)]
#[expect(clippy::struct_excessive_bools, reason = "each is a parameter")]
pub(super) struct Settings {
    /// `None` until it is set; see [`Self::event`].
    pub(super) event: Option<&'static str>,
    pub(super) selector: &'static str,
    pub(super) delta: Auto<f64>,
    pub(super) depth: usize,
    pub(super) check_cost: Auto<f64>,
    pub(super) heuristic: Guide,
    pub(super) roadmap: String,
    pub(super) connection_radius: f64,
    pub(super) grow: bool,
    pub(super) range: f64,
    pub(super) max_nearest_neighbors: usize,
    pub(super) max_vertices: usize,
    pub(super) check_vertices: bool,
    pub(super) one_way: Auto<bool>,
    pub(super) static_world: bool,
    pub(super) close_look: Auto<bool>,
    pub(super) approximate: bool,
    pub(super) threads: Auto<usize>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            event: None,
            selector: "auto",
            delta: None,
            depth: 4,
            check_cost: None,
            heuristic: Guide::Auto,
            roadmap: String::new(),
            connection_radius: 0.0,
            grow: false,
            range: 0.0,
            max_nearest_neighbors: 0,
            max_vertices: 500_000,
            check_vertices: true,
            one_way: None,
            static_world: false,
            close_look: None,
            approximate: false,
            threads: Some(1),
        }
    }
}

/// A parameter of the planner, which is set and read as text.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    /// Its name.
    pub name: &'static str,
    /// What it does, in a line.
    pub summary: &'static str,
    pub(super) get: fn(&Settings) -> String,
    pub(super) set: fn(&mut Settings, &str) -> Result<(), String>,
}

macro_rules! parameter {
    ($field:ident, $parse:expr, $summary:literal) => {
        parameter!($field, $parse, ToString::to_string, $summary)
    };
    ($field:ident, $parse:expr, $show:expr, $summary:literal) => {
        Parameter {
            name: stringify!($field),
            summary: $summary,
            get: |settings| $show(&settings.$field),
            set: |settings, value| $parse(value).map(|parsed| settings.$field = parsed),
        }
    };
}

/// Every parameter of the planner.
pub const PARAMETERS: &[Parameter] = &[
    Parameter {
        name: "event",
        summary: "when the search pauses to check an edge",
        get: |settings| settings.event().to_owned(),
        set: |settings, value| {
            pick(event::EVENTS, value).map(|entry| settings.event = Some(entry.0))
        },
    },
    parameter!(
        selector,
        |value| pick(selector::SELECTORS, value).map(|entry| entry.0),
        "which edge is then checked"
    ),
    parameter!(
        delta,
        |value| auto(value, probability),
        |delta: &Auto<f64>| show_auto(*delta),
        "the threshold of subpath_existence"
    ),
    parameter!(
        depth,
        |value| count(value, 1),
        "the lookahead of constant_depth"
    ),
    parameter!(
        check_cost,
        |value| auto(value, positive),
        |cost: &Auto<f64>| show_auto(*cost),
        "what a check costs, in rewires, for the event auto; auto measures it"
    ),
    parameter!(
        heuristic,
        |value| pick(GUIDES, value).map(|entry| entry.1),
        |guide: &Guide| format!("{guide:?}").to_lowercase(),
        "what guides the search for the shortest path"
    ),
    parameter!(
        roadmap,
        |value: &str| Ok(value.to_owned()),
        "a GraphML file to search; empty to sample a roadmap"
    ),
    parameter!(
        connection_radius,
        length,
        "how far starts and goals reach into a given roadmap; 0 is automatic"
    ),
    parameter!(
        grow,
        flag,
        show_flag,
        "whether a given roadmap grows when it has no path, or the objective wants a better one"
    ),
    parameter!(
        range,
        length,
        "the longest edge of a growing roadmap; 0 is no limit"
    ),
    parameter!(
        max_nearest_neighbors,
        |value| count(value, 0),
        "the most neighbours that a new vertex is joined to; 0 is automatic"
    ),
    parameter!(
        max_vertices,
        |value| count(value, 2),
        "the most vertices that the planner adds"
    ),
    parameter!(
        check_vertices,
        flag,
        show_flag,
        "whether a blocked vertex removes all its edges; 0 is the paper's accounting"
    ),
    parameter!(
        one_way,
        |value| auto(value, flag),
        |one_way: &Auto<bool>| show_auto(one_way.map(u8::from)),
        "whether a verdict holds in one direction only"
    ),
    parameter!(
        static_world,
        flag,
        show_flag,
        "whether verdicts are trusted in later queries and new problems"
    ),
    parameter!(
        close_look,
        |value| auto(value, flag),
        |look: &Auto<bool>| show_auto(look.map(u8::from)),
        "whether a path is also checked between the validator's states, and kept clear of contacts"
    ),
    parameter!(
        approximate,
        flag,
        show_flag,
        "whether the path that comes nearest is given when none reaches the goal"
    ),
    parameter!(
        threads,
        |value| auto(value, |value| count_up_to(value, 1, MOST_THREADS)),
        |threads: &Auto<usize>| show_auto(*threads),
        "the most threads that check states and motions at once; auto is one for each core"
    ),
];

pub(super) fn find(name: &str) -> Result<&'static Parameter> {
    PARAMETERS
        .iter()
        .find(|parameter| parameter.name == name)
        .ok_or_else(|| {
            let names: Vec<_> = PARAMETERS.iter().map(|parameter| parameter.name).collect();
            Error::Invalid(format!(
                "there is no parameter {}; there are {}",
                text::quote(name),
                names.join(", ")
            ))
        })
}

impl Settings {
    /// The event's name. Whoever sets `delta` and no event means the event that has a delta.
    pub(super) fn event(&self) -> &'static str {
        self.event
            .unwrap_or(self.delta.map_or("auto", |_| "subpath_existence"))
    }

    /// The number of threads.
    pub(super) fn threads(&self) -> usize {
        // Finding it reads files, which takes as long as an easy query.
        static CORES: LazyLock<usize> =
            LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
        self.threads.unwrap_or_else(|| *CORES)
    }

    pub(super) fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let cause = (find(name)?.set)(self, value.trim()).err();
        require!(
            cause.is_none(),
            "parameter {name}: {}",
            cause.unwrap_or_default()
        );
        Ok(())
    }
}

fn pick<T>(table: &'static [(&str, T)], value: &str) -> Result<&'static (&'static str, T), String> {
    table
        .iter()
        .find(|entry| entry.0.eq_ignore_ascii_case(value))
        .ok_or_else(|| {
            let names: Vec<_> = table.iter().map(|entry| entry.0).collect();
            format!("{} is none of {}", text::quote(value), names.join(", "))
        })
}

fn auto<T>(value: &str, parse: fn(&str) -> Result<T, String>) -> Result<Auto<T>, String> {
    if value.eq_ignore_ascii_case("auto") {
        Ok(None)
    } else {
        parse(value).map(Some)
    }
}

fn show_auto(value: Auto<impl ToString>) -> String {
    value.map_or_else(|| "auto".to_owned(), |value| value.to_string())
}

fn flag(value: &str) -> Result<bool, String> {
    pick(
        &[("0", false), ("1", true), ("false", false), ("true", true)],
        value,
    )
    .map(|entry| entry.1)
}

#[expect(
    clippy::trivially_copy_pass_by_ref,
    reason = "the table passes every field by reference"
)]
fn show_flag(flag: &bool) -> String {
    u8::from(*flag).to_string()
}

fn probability(value: &str) -> Result<f64, String> {
    let number = text::number(value)?;
    (0.0..=1.0)
        .contains(&number)
        .then_some(number)
        .ok_or_else(|| format!("{number} is not between 0 and 1"))
}

fn positive(value: &str) -> Result<f64, String> {
    let number = text::number(value)?;
    (number > 0.0)
        .then_some(number)
        .ok_or_else(|| format!("{number} is not above 0"))
}

fn length(value: &str) -> Result<f64, String> {
    let number = text::number(value)?;
    (number >= 0.0)
        .then_some(number)
        .ok_or_else(|| format!("{number} is negative"))
}

fn count(value: &str, least: usize) -> Result<usize, String> {
    count_up_to(value, least, Graph::MAX_VERTICES / 16)
}

fn count_up_to(value: &str, least: usize, most: usize) -> Result<usize, String> {
    let number = value
        .parse()
        .ok()
        .filter(|number| (least..=most).contains(number));
    number.ok_or_else(|| {
        format!(
            "{} is no whole number from {least} to {most}",
            text::quote(value)
        )
    })
}
