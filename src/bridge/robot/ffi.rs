//! The bridge of `gls::Robot`.

pub use bridge::*;

use super::{Robot, load_arm, load_body};

#[cxx::bridge(namespace = "gls::robot")]
mod bridge {
    /// Which of OMPL's spaces holds the states.
    enum Kind {
        Reals,
        Angle,
        Rotation,
        Se2,
        Se3,
    }

    /// One term of the distance, or the whole space if there is no other.
    struct Subspace {
        kind: Kind,
        weight: f64,
        low: Vec<f64>,
        high: Vec<f64>,
        resolution: f64,
    }

    enum Primitive {
        Box,
        Sphere,
        Cylinder,
    }

    extern "Rust" {
        type Robot;
        fn load_arm(
            urdf: &CxxString,
            srdf: &CxxString,
            scene: &CxxString,
            group: &CxxString,
            package_paths: &CxxVector<CxxString>,
            point_radius: f64,
        ) -> Result<Box<Robot>>;
        fn load_body(body: &CxxString, world: &CxxString, planar: bool) -> Result<Box<Robot>>;
        fn warnings(self: &Robot) -> Vec<String>;
        fn subspaces(self: &Robot) -> Vec<Subspace>;
        fn names(self: &Robot) -> Vec<String>;

        fn set_margin(self: &Robot, margin: f64) -> Result<()>;
        fn set_proving(self: &Robot, proving: bool);
        fn add_primitive(
            self: &Robot,
            name: &CxxString,
            kind: Primitive,
            sizes: &[f64; 3],
            pose: &[f64; 7],
        ) -> Result<()>;
        fn add_points(
            self: &Robot,
            name: &CxxString,
            coordinates: &[f64],
            radius: f64,
        ) -> Result<()>;
        fn add_file(
            self: &Robot,
            name: &CxxString,
            file: &CxxString,
            pose: &[f64; 7],
        ) -> Result<()>;
        fn move_to(self: &Robot, name: &CxxString, pose: &[f64; 7]) -> Result<()>;
        fn remove(self: &Robot, name: &CxxString) -> Result<()>;
        fn attach(
            self: &Robot,
            name: &CxxString,
            link: &CxxString,
            pose: &[f64; 7],
            touch_links: &CxxVector<CxxString>,
        ) -> Result<()>;
        fn detach(self: &Robot, name: &CxxString, pose: &[f64; 7]) -> Result<()>;
        fn allow(self: &Robot, one: &CxxString, other: &CxxString, allowed: bool) -> Result<()>;

        fn is_free(self: &Robot, state: &[f64]) -> Result<bool>;
        fn clearance(self: &Robot, state: &[f64]) -> Result<f64>;
        fn contacts(self: &Robot, state: &[f64]) -> Result<Vec<String>>;
        fn batch(self: &Robot) -> u32;
        fn proves(self: &Robot) -> bool;
        fn revision(self: &Robot) -> u64;
        fn still_holds(
            self: &Robot,
            from: &[f64],
            to: &[f64],
            free: bool,
            revision: u64,
        ) -> Result<bool>;
        fn are_free_between(
            self: &Robot,
            from: &[f64],
            to: &[f64],
            fractions: &[f64],
        ) -> Result<bool>;
        fn are_samples_free(self: &Robot, from: &[f64], to: &[f64], segments: u32) -> Result<bool>;
        fn prove(self: &Robot, from: &[f64], to: &[f64]) -> Result<bool>;
    }
}
