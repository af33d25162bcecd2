//! Keeps the roadmap's growth below the growth of the effort spent, so that memory does not
//! outrun time. Unchecked, a dense roadmap takes ever fewer checks for each edge that it gains.

/// The effort after which the limit is set, from how far the roadmap has grown by then.
const WARM_UP: f64 = 8000.0;
/// From then on its edges may grow as this power of the effort.
const POWER: f64 = 0.7;
/// The effort of a step that makes no check. Above zero, so that growth never ends.
const IDLE_EFFORT: f64 = 0.03;

#[derive(Debug, Default)]
pub struct GrowthLimit {
    /// In checks.
    effort: f64,
    /// The edges at the end of the warm-up.
    edges: Option<f64>,
}

impl GrowthLimit {
    pub fn spend(&mut self, checks: u64, steps: u64) {
        self.effort += checks as f64 + IDLE_EFFORT * steps as f64;
    }

    /// Whether a query that has added so many edges may add more.
    pub fn allows(&mut self, edges: usize) -> bool {
        let (edges, age) = (edges as f64, self.effort / WARM_UP);
        age < 1.0 || edges <= *self.edges.get_or_insert(edges.max(1.0)) * age.powf(POWER)
    }
}
