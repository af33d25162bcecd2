//! Tests of the `gls` program, run as a user runs it.

mod arms;
mod benchmark;
mod desk;
mod meshes;
mod omplapp;
mod plan;
mod proofs;
mod released;
mod room;
mod study;
