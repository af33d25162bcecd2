//! Roadmaps from arrays and files, and back.

use std::path::PathBuf;
use std::sync::Arc;

use gls::format::graphml::{self, Geometry};
use gls::graph::{self, Count, Counts, Edge, EdgeId, VertexId};
use gls::planner::{Metric, Space};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::arrays::{Matrix, MatrixIn, Vector, VectorIn, fixed_rows, matrix, rows, values};
use crate::error::{ensure, guard, invalid, unwritten};

/// The states, the edges, their lengths, whether each is directed, their given priors with NaN for
/// none, and their counts. Without lengths, the edges are as long as the space has them.
type RoadmapIn<'py> = (
    MatrixIn<'py>,
    MatrixIn<'py, u32>,
    Option<VectorIn<'py>>,
    VectorIn<'py, bool>,
    VectorIn<'py>,
    MatrixIn<'py, u32>,
);

#[pyclass(frozen, module = "gls_planner._core")]
pub struct Roadmap {
    pub map: Arc<graph::Roadmap>,
    /// If not, the lengths are Euclidean until a space is known.
    #[pyo3(get)]
    has_lengths: bool,
}

impl From<graph::Roadmap> for Roadmap {
    fn from(map: graph::Roadmap) -> Self {
        Self {
            map: Arc::new(map),
            has_lengths: true,
        }
    }
}

fn euclidean(from: &[f64], to: &[f64]) -> f64 {
    let squares = from.iter().zip(to).map(|(a, b)| (a - b) * (a - b));
    squares.sum::<f64>().sqrt()
}

impl Roadmap {
    /// The roadmap with a space's distances, unless it came with lengths of its own.
    pub fn measured_in<S: Space>(&self, space: &S) -> gls::Result<Arc<graph::Roadmap>> {
        if self.has_lengths || space.properties()?.metric == Some(Metric::Euclidean) {
            return Ok(Arc::clone(&self.map));
        }
        let (mut map, mut states) = (graph::Roadmap::new(self.map.dimension()), Vec::new());
        for reals in self.each_state() {
            states.push(space.read_reals(reals)?);
            map.add_state(reals)?;
        }
        for (id, edge) in self.map.graph().edges() {
            let weight = space.distance(&states[edge.from.index()], &states[edge.to.index()])?;
            map.insert(Edge { weight, ..edge })?;
            if let Some(prior) = self.map.given_prior(id) {
                map.set_prior(id, prior)?;
            }
        }
        map.add_counts(&self.map.counts())?;
        Ok(Arc::new(map))
    }

    fn each_state(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        let count = u32::try_from(self.vertex_count()).unwrap_or(u32::MAX);
        (0..count).map(|vertex| self.map.state(VertexId(vertex)))
    }

    fn of_edges<'py, T: numpy::Element>(
        &self,
        py: Python<'py>,
        value: impl Fn(EdgeId, Edge) -> T,
    ) -> Vector<'py, T> {
        PyArray1::from_iter(py, self.map.graph().edges().map(|(id, it)| value(id, it)))
    }
}

#[pymethods]
impl Roadmap {
    #[new]
    fn new(data: RoadmapIn<'_>) -> PyResult<Self> {
        let (states, edges, lengths, directed, priors, counts) = &data;
        guard(|| {
            let (edges, tallies) = (fixed_rows(edges)?, fixed_rows(counts)?);
            let (lengths, directed) = (lengths.as_ref().map(values), values(directed));
            let (priors, mut counts) = (values(priors), Counts::default());
            let mut map = graph::Roadmap::new(states.as_array().ncols());
            for state in rows(states) {
                map.add_state(&state)?;
            }
            for (index, ends) in edges.into_iter().enumerate() {
                let blame = |cause| invalid(format!("edge {index}: {cause}"));
                let [from, to] = ends.map(VertexId);
                let given = lengths.as_ref().map(|lengths| lengths[index]);
                let edge = Edge {
                    from,
                    to,
                    weight: given.unwrap_or_else(|| euclidean(map.state(from), map.state(to))),
                    directed: directed[index],
                };
                let id = map.insert(edge).map_err(blame)?;
                if !priors[index].is_nan() {
                    map.set_prior(id, priors[index]).map_err(blame)?;
                }
                let [free, blocked] = tallies[index];
                counts.add(id, Count { free, blocked });
            }
            map.add_counts(&counts)?;
            map.shrink_to_fit();
            Ok(Self {
                map: Arc::new(map),
                has_lengths: lengths.is_some(),
            })
        })
    }

    /// With a `dimension`, the lengths that the file leaves out are Euclidean.
    #[staticmethod]
    fn load(py: Python<'_>, file: PathBuf, dimension: Option<u16>) -> PyResult<Self> {
        let read = || {
            let distance = &mut |from: &[f64], to: &[f64]| Ok(euclidean(from, to));
            let geometry = dimension.map(|dimension| Geometry {
                dimension: dimension.into(),
                symmetric: true,
                distance,
            });
            graphml::read(&file, geometry).map_err(invalid)
        };
        guard(|| py.detach(read)).map(Self::from)
    }

    fn save(&self, py: Python<'_>, file: PathBuf) -> PyResult<()> {
        (py.detach(|| graphml::write(&file, &self.map))).map_err(unwritten)
    }

    /// A copy with the counts of both.
    fn merged(&self, other: &Self) -> PyResult<Self> {
        guard(|| {
            ensure!(
                self.map.dimension() == other.map.dimension(),
                "the roadmaps differ in the size of their states"
            );
            let map = graph::Roadmap::clone(&self.map);
            map.merge(&other.map)?;
            Ok(Self {
                map: Arc::new(map),
                has_lengths: self.has_lengths,
            })
        })
    }

    #[getter]
    fn vertex_count(&self) -> usize {
        self.map.graph().vertex_count()
    }

    #[getter]
    fn edge_count(&self) -> usize {
        self.map.graph().edge_count()
    }

    fn states<'py>(&self, py: Python<'py>) -> Matrix<'py> {
        matrix(py, self.map.dimension(), self.each_state())
    }

    fn edges<'py>(&self, py: Python<'py>) -> Matrix<'py, i64> {
        let edges = self.map.graph().edges();
        let ends = edges.map(|(_, edge)| [edge.from, edge.to].map(|end| i64::from(end.0)));
        matrix(py, 2, ends)
    }

    fn lengths<'py>(&self, py: Python<'py>) -> Vector<'py> {
        self.of_edges(py, |_, edge| edge.weight)
    }

    fn directed<'py>(&self, py: Python<'py>) -> Vector<'py, bool> {
        self.of_edges(py, |_, edge| edge.directed)
    }

    fn given_priors<'py>(&self, py: Python<'py>) -> Vector<'py> {
        self.of_edges(py, |id, _| self.map.given_prior(id).unwrap_or(f64::NAN))
    }

    fn priors<'py>(&self, py: Python<'py>) -> Vector<'py> {
        self.of_edges(py, |id, _| self.map.prior(id).unwrap_or(f64::NAN))
    }

    fn counts<'py>(&self, py: Python<'py>) -> Matrix<'py, u32> {
        let (counts, edges) = (self.map.counts(), self.map.graph().edges());
        let counts = edges.map(|(id, _)| counts.get(id));
        matrix(py, 2, counts.map(|count| [count.free, count.blocked]))
    }
}
