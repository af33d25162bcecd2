//! The planner's bridge.

#[cxx::bridge(namespace = "gls::bridge")]
mod bridge {
    unsafe extern "C++" {}
}
