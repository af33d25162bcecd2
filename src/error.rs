//! The error type of the graph, the search and the planner.

/// Why an operation was refused or cut short.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument, a parameter or a file is not acceptable. Nothing was changed.
    #[error("{0}")]
    Invalid(String),
    /// The caller's own code failed: a space, an evaluator, an event or a selector.
    /// The search or planner that called it stays usable.
    #[error("{0}")]
    Callback(String),
}

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Returns [`Error::Invalid`] with a formatted message unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::Error::Invalid(format!($($message)+)));
        }
    };
}
pub(crate) use require;
