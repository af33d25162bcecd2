//! A recorded graph: a folder with a graph, one query, and every edge's verdict in many worlds.

mod table;

use std::collections::HashMap;
use std::io::BufReader;
use std::path::Path;

use super::text::{self, MIB, quote};
use super::{Error, MAX_EDGES, MAX_VERTICES};
pub use table::Table;

/// The file by which a folder is known as a recorded graph.
pub const GRAPH: &str = "graph.txt";
const TABLE: &str = "coll_check_results.dat";

const MAX_GRAPH_BYTES: u64 = 512 * MIB;
const MAX_XZ_KIB: u32 = 128 * 1024;

/// An edge of a recorded graph. Vertices count from 0.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Edge {
    /// Where it begins.
    pub from: u32,
    /// Where it ends.
    pub to: u32,
    /// Its length.
    pub length: f64,
    /// Whether it also stands for the opposite edge, whose length and verdicts are the same.
    pub two_way: bool,
    /// Its column in the table.
    pub column: usize,
}

/// The content of a recorded graph's folder.
#[derive(Debug)]
pub struct Recorded {
    /// The number of vertices.
    pub vertices: u32,
    /// The edges.
    pub edges: Vec<Edge>,
    /// The start of the query.
    pub start: u32,
    /// The goal of the query.
    pub goal: u32,
    /// The verdicts.
    pub table: Table,
}

/// Reads the recorded graph in `folder`, whose table may be packed with xz.
///
/// # Errors
/// If a file is missing, malformed, over the limits, or at odds with another.
pub fn read(folder: &Path) -> Result<Recorded, Error> {
    let file = folder.join(GRAPH);
    let (vertices, edges) = parse_graph(&file, &text::read(&file, MAX_GRAPH_BYTES)?)?;
    let end = |name| {
        let file = folder.join(name);
        parse_end(&file, &text::read(&file, MIB)?, vertices)
    };
    let (start, goal) = (end("start_idx.dat")?, end("goal_idx.dat")?);
    let (plain, packed) = (folder.join(TABLE), folder.join(format!("{TABLE}.xz")));
    let table = if packed.exists() && !plain.exists() {
        let bytes = BufReader::new(text::open(&packed, table::MAX_BYTES)?);
        let bytes = lzma_rust2::XzReader::new_mem_limit(bytes, true, MAX_XZ_KIB);
        Table::parse(&packed, bytes, edges.len())?
    } else {
        Table::parse(&plain, text::open(&plain, table::MAX_BYTES)?, edges.len())?
    };
    Ok(Recorded {
        vertices,
        edges: pair_up(edges, &table),
        start,
        goal,
        table,
    })
}

/// Parses the file that names the start or the goal.
fn parse_end(file: &Path, text: &str, vertices: u32) -> Result<u32, Error> {
    let mut lines = text::uncommented(text);
    match (lines.next(), lines.next()) {
        (Some((number, word)), None) => {
            vertex(word, vertices).map_err(|cause| Error::at(file, number, cause))
        }
        _ => Err(Error::new(file, "must hold the id of one vertex")),
    }
}

fn vertex(word: &str, vertices: u32) -> Result<u32, String> {
    match text::whole(word)? {
        id if (1..=vertices).contains(&id) => Ok(id - 1),
        id => Err(format!("there is no vertex {id}: ids are 1 to {vertices}")),
    }
}

/// Parses `graph.txt` into the number of vertices and the edges, in the order of their ids.
///
/// # Errors
/// If the text is malformed, cut short or over the limits.
pub fn parse_graph(file: &Path, text: &str) -> Result<(u32, Vec<Edge>), Error> {
    let mut lines = text::uncommented(text);
    let mut header = |name: &str, limit: usize| {
        let (number, line) = lines.next().unwrap_or((1, ""));
        let count = match line.split_once(':') {
            Some((key, count)) if key.trim().eq_ignore_ascii_case(name) => text::whole(count),
            _ => Err(format!("expected `{name}: N`, found {}", quote(line))),
        };
        match count {
            Ok(count) if count as usize <= limit => Ok(count),
            Ok(_) => Err(format!("{name} is over the limit of {limit}")),
            Err(cause) => Err(cause),
        }
        .map_err(|cause| Error::at(file, number, cause))
    };
    let vertices = header("NumVertices", MAX_VERTICES)?;
    let declared = header("NumEdges", MAX_EDGES)? as usize;
    let mut edges = Vec::new();
    for (number, line) in lines {
        let edge = parse_edge(line, vertices).map_err(|cause| Error::at(file, number, cause))?;
        edges.push((edge, number));
    }
    if edges.len() != declared {
        let cause = format!("declares {declared} edges but lists {}", edges.len());
        return Err(Error::new(file, cause));
    }
    edges.sort_by_key(|(edge, _)| edge.column);
    let in_place = |(column, (edge, number)): (usize, (Edge, usize))| {
        let cause = format_args!("the edge ids must be 1 to {declared}, each once");
        if edge.column == column {
            Ok(edge)
        } else {
            Err(Error::at(file, number, cause))
        }
    };
    let edges = edges.into_iter().enumerate().map(in_place);
    Ok((vertices, edges.collect::<Result<_, _>>()?))
}

fn parse_edge(line: &str, vertices: u32) -> Result<Edge, String> {
    let words: Vec<_> = line.split_whitespace().take(5).collect();
    let [id, from, to, length] = words[..] else {
        return Err(format!(
            "expected `id from to length`, found {}",
            quote(line)
        ));
    };
    let length = text::number(length)?;
    if length < 0.0 {
        return Err(format!("the length {length} is negative"));
    }
    Ok(Edge {
        from: vertex(from, vertices)?,
        to: vertex(to, vertices)?,
        length,
        two_way: false,
        column: (text::whole(id)? as usize).wrapping_sub(1),
    })
}

/// Makes one two-way edge of two opposite edges that never differ, so one check settles both.
pub fn pair_up(edges: Vec<Edge>, table: &Table) -> Vec<Edge> {
    let mut kept: Vec<Edge> = Vec::new();
    let mut single = HashMap::new();
    for edge in edges {
        let twin = single
            .remove(&(edge.to, edge.from))
            .filter(|&twin: &usize| {
                let Edge { length, column, .. } = kept[twin];
                let agree =
                    |world| table.is_free(world, column) == table.is_free(world, edge.column);
                length.total_cmp(&edge.length).is_eq() && (0..table.worlds()).all(agree)
            });
        if let Some(twin) = twin {
            kept[twin].two_way = true;
        } else {
            single.insert((edge.from, edge.to), kept.len());
            kept.push(edge);
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    const CHAIN: &str = "NumVertices: 3\nNumEdges: 4\n1 1 2 0.5\n2 2 1 0.5\n4 3 2 1\n3 2 3 1\n";

    #[test]
    fn opposite_edges_are_one_only_if_they_never_differ() {
        let file = Path::new(GRAPH);
        let (_, edges) = parse_graph(file, CHAIN).unwrap();
        let table = b"# worlds\r\n\"1\",1,0,0\r\n,,,\r\n0, 0, 1.0e0, 0 # last\r\n";
        let table = Table::parse(file, &table[..], 4).unwrap();
        let paired = pair_up(edges, &table);
        let found: Vec<_> = paired.iter().map(|e| (e.from, e.to, e.two_way)).collect();
        assert_eq!(found, [(0, 1, true), (1, 2, false), (2, 1, false)]);
        assert!(table.is_free(1, paired[1].column) && !table.is_free(1, paired[2].column));
    }

    #[test]
    fn faults_are_named_with_their_line() {
        for (old, new, expected) in [
            ("1 2 0.5", "1 2 0,5", "line 3: `0,5` has a comma"),
            ("1 2 0.5", "1 2 -1", "line 3: the length -1 is negative"),
            ("4 3 2", "4 4 2", "line 5: there is no vertex 4"),
            ("4 3 2", "1 3 2", "line 5: the edge ids must be 1 to 4"),
            ("3 2 3 1\n", "", "declares 4 edges but lists 3"),
            (
                ": 3",
                ": 4000000000",
                "line 1: NumVertices is over the limit",
            ),
        ] {
            let error = parse_graph(Path::new(GRAPH), &CHAIN.replace(old, new)).unwrap_err();
            assert!(error.to_string().contains(expected), "{error}");
        }
        for (table, expected) in [
            ("1,0\n1\n", "line 2: has 1 verdicts"),
            ("1,0,1\n", "line 1: has 3 verdicts"),
            ("1,0\n#N/A,1\n", "line 2: verdict 1 is `#N/A`"),
            ("1,2\n", "line 1: verdict 2 is `2`"),
        ] {
            let error = Table::parse(Path::new(TABLE), table.as_bytes(), 2).unwrap_err();
            assert!(error.to_string().contains(expected), "{error}");
        }
    }
}
