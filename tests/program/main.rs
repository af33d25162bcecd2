//! Tests of the `gls` program, run as a user runs it.

mod arms;
mod benchmark;
mod desk;
mod maps;
mod meshes;
mod omplapp;
mod plan;
mod proofs;
mod queries;
mod released;
mod room;
mod study;
mod viewer;
