//! Events and selectors across the boundary: a user's own in Rust, and the built-in ones in C++.

use cxx::SharedPtr;

use super::ffi;
use super::guard::{called, guarded};
use crate::error::{Error, Result, require};
use crate::graph::{EdgeId, VertexId};
use crate::search::event::{self, Leaf};
use crate::search::selector::{self, Subpath};
use crate::search::{Event, Selector, Step};

/// The event or the selector that a user has written in C++.
pub struct Custom(pub SharedPtr<ffi::Hooks>);

impl Event for Custom {
    fn fires(&mut self, leaf: &Leaf) -> Result<bool> {
        called(self.0.fires(&ffi::Leaf {
            vertex: leaf.vertex.0,
            cost: leaf.cost,
            estimate: leaf.estimate,
            least_evaluated_estimate: leaf.least_evaluated_estimate,
            unevaluated: leaf.unevaluated,
            probability: leaf.probability,
        }))
    }
}

impl Selector for Custom {
    fn select(&mut self, subpath: &Subpath) -> Result<usize> {
        let steps = subpath.steps.iter().map(|step| ffi::Step {
            from: step.from.0,
            to: step.to.0,
            length: step.length,
            prior: step.prior,
            evaluated: step.evaluated,
        });
        called(self.0.select(&steps.collect::<Vec<_>>(), subpath.iteration))
    }
}

pub fn event_fires(name: &str, depth: usize, delta: f64, leaf: &ffi::Leaf) -> Result<bool> {
    let mut event = event::named(name, depth, delta).ok_or_else(|| unknown("event", name))?;
    event.fires(&Leaf {
        vertex: VertexId(leaf.vertex),
        cost: leaf.cost,
        estimate: leaf.estimate,
        least_evaluated_estimate: leaf.least_evaluated_estimate,
        unevaluated: leaf.unevaluated,
        probability: leaf.probability,
    })
}

pub fn selector_selects(name: &str, steps: &[ffi::Step], iteration: u64) -> Result<usize> {
    let mut selector = selector::named(name).ok_or_else(|| unknown("selector", name))?;
    require!(
        steps.iter().any(|step| !step.evaluated),
        "the subpath has no unevaluated edge"
    );
    let steps = steps.iter().zip(0..).map(|(step, index)| Step {
        from: VertexId(step.from),
        to: VertexId(step.to),
        arc: EdgeId(index).forward(),
        length: step.length,
        prior: step.prior,
        evaluated: step.evaluated,
        probes: 0,
    });
    guarded(|| {
        selector.select(&Subpath {
            steps: &steps.collect::<Vec<_>>(),
            iteration,
            reaches_goal: false,
        })
    })
}

fn unknown(kind: &str, name: &str) -> Error {
    Error::Invalid(format!("there is no {kind} named {name}"))
}
