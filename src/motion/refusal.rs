//! Why a request can have no path.

use std::fmt;

use crate::collision::{Checker, Contact};
use crate::robot::{Constraints, Goal, MotionRequest};

/// Why no path can begin or end at a state.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Refusal {
    /// `start` or `goal`.
    pub end: &'static str,
    /// The state.
    pub state: Vec<f64>,
    /// Every pair that collides there; none if the cause is another.
    pub contacts: Vec<Contact>,
    cause: String,
}

impl MotionRequest {
    /// Why there can be no path, if the start is at fault, or if every goal is a state that is.
    #[must_use]
    pub fn refusal(&self, checker: &Checker) -> Option<Refusal> {
        Refusal::of("start", &self.start, checker, &self.path).or_else(|| {
            let goals = self.goals.iter().map(|goal| match goal {
                Goal::State(state) => Refusal::of("goal", state, checker, &self.path),
                Goal::Region(_) => None,
            });
            goals.collect::<Option<Vec<_>>>()?.into_iter().next()
        })
    }
}

impl Refusal {
    pub(super) fn of(
        end: &'static str,
        state: &[f64],
        checker: &Checker,
        path: &Constraints,
    ) -> Option<Self> {
        let (group, contacts) = (checker.group(), checker.contacts(state));
        let cause = if !group.joint_space().contains(state) {
            "is outside the joints' limits".to_owned()
        } else if contacts.is_empty() {
            format!(
                "breaks the path constraint: {}",
                path.violation(group, state)?
            )
        } else {
            let pairs: Vec<_> = contacts.iter().map(ToString::to_string).collect();
            format!("is in collision: {}", pairs.join("; "))
        };
        Some(Self {
            end,
            state: state.to_vec(),
            contacts,
            cause,
        })
    }

    pub(super) fn cause(&self) -> &str {
        &self.cause
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the {} {}", self.end, self.cause)
    }
}

impl std::error::Error for Refusal {}
