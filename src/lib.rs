//! Generalized Lazy Search.
