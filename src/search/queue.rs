//! The open list: a four-way heap of vertices whose keys can change.

use crate::graph::{VertexId, narrow};

const OUTSIDE: u32 = u32::MAX;
const WAYS: usize = 4;

/// Keys are never NaN. Among equal keys the newest tends to come first, which takes a search
/// straight down one of several equal paths.
#[derive(Clone, Debug, Default)]
pub(super) struct Queue {
    keys: Vec<f64>,
    vertices: Vec<VertexId>,
    /// For each vertex of the graph, its place in the heap.
    places: Vec<u32>,
}

impl Queue {
    /// Makes room for `count` vertices, so that no other method allocates.
    pub(super) fn fit(&mut self, count: usize) {
        self.places.resize(count, OUTSIDE);
        self.keys.reserve(count - self.keys.len());
        self.vertices.reserve(count - self.vertices.len());
    }

    pub(super) fn clear(&mut self) {
        for vertex in self.vertices.drain(..) {
            self.places[vertex.index()] = OUTSIDE;
        }
        self.keys.clear();
    }

    /// Gives every vertex a new key. Those whose key is infinite leave.
    pub(super) fn rekey(&mut self, key: impl Fn(VertexId) -> f64) {
        let vertices = self.vertices.clone();
        self.clear();
        for vertex in vertices {
            if key(vertex) < f64::INFINITY {
                self.lower(vertex, key(vertex));
            }
        }
    }

    #[inline]
    pub(super) fn first(&self) -> Option<(VertexId, f64)> {
        Some((*self.vertices.first()?, self.keys[0]))
    }

    /// Inserts a vertex, or lowers its key.
    #[inline]
    pub(super) fn lower(&mut self, vertex: VertexId, key: f64) {
        let mut place = self.places[vertex.index()] as usize;
        if place == OUTSIDE as usize {
            place = self.keys.len();
            self.keys.push(key);
            self.vertices.push(vertex);
        }
        self.sift_up(place, vertex, key);
    }

    #[inline]
    pub(super) fn remove(&mut self, vertex: VertexId) {
        let place = std::mem::replace(&mut self.places[vertex.index()], OUTSIDE) as usize;
        if place == OUTSIDE as usize {
            return;
        }
        let removed = self.keys.swap_remove(place);
        self.vertices.swap_remove(place);
        if let Some(&key) = self.keys.get(place) {
            if key < removed {
                self.sift_up(place, self.vertices[place], key);
            } else {
                self.sift_down(place, self.vertices[place], key);
            }
        }
    }

    #[inline]
    fn sift_up(&mut self, mut place: usize, vertex: VertexId, key: f64) {
        while place > 0 {
            let above = (place - 1) / WAYS;
            if self.keys[above] < key {
                break;
            }
            self.put(place, self.vertices[above], self.keys[above]);
            place = above;
        }
        self.put(place, vertex, key);
    }

    #[inline]
    fn sift_down(&mut self, mut place: usize, vertex: VertexId, key: f64) {
        loop {
            let first = WAYS * place + 1;
            let (mut best, mut least) = (place, key);
            for below in first..(first + WAYS).min(self.keys.len()) {
                if self.keys[below] < least {
                    (best, least) = (below, self.keys[below]);
                }
            }
            if best == place {
                break;
            }
            self.put(place, self.vertices[best], least);
            place = best;
        }
        self.put(place, vertex, key);
    }

    #[inline]
    fn put(&mut self, place: usize, vertex: VertexId, key: f64) {
        self.keys[place] = key;
        self.vertices[place] = vertex;
        self.places[vertex.index()] = narrow(place);
    }
}
