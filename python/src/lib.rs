//! The extension module `gls_planner._core`. The package around it gives the names, defaults and
//! documentation that users see; `_core.pyi` lists what it may call.

mod arrays;
mod callback;
mod engine;
mod error;
mod goal;
mod load;
mod ompl;
mod picture;
mod planner;
mod pose;
mod roadmap;
mod robot;
mod scene;
mod search;
mod shape;
mod space;

#[pyo3::pymodule(gil_used = true)]
mod _core {
    #[pymodule_export]
    use crate::{
        callback::Callback,
        engine::parameters,
        load::Loader,
        ompl::OmplPlanner,
        planner::Planner,
        pose::{pose_matrix, pose_quaternion, rpy_quaternion},
        roadmap::Roadmap,
        robot::Robot,
        scene::Scene,
        search::Search,
        space::{Space, write_trajectory},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
