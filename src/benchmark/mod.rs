//! OMPL's `tools::Benchmark` on a problem file: the planners, their processes, the log and the report.

mod keeper;
mod log;
mod options;
pub mod report;
mod suite;
pub mod summary;
mod worker;

pub use log::Log;
pub use options::Options;
pub use suite::Suite;
pub use summary::Summary;
pub use worker::{Ending, Job, supervise};
