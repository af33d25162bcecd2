//! The priors, and the work of two algorithms in one world, seen from above.

use std::fmt::Write;

use anyhow::Result;

use super::super::experiment::Row;
use super::super::findings::Findings;
use super::super::priors::Priors;
use super::super::trial::Trial;
use super::layout;
use crate::draw::{BLOCKED, Canvas, FREE, GOAL, PATH, START};
use crate::graph::{ArcId, Graph, Roadmap, VertexId};
use crate::search::{Search, Verdict};
use crate::stats::span;

/// More lines or dots of one kind make a large page and show nothing more.
const MOST_MARKS: usize = 20_000;
const SHADES: u8 = 8;

pub(super) fn section(findings: &Findings) -> Result<String> {
    let set = findings.set;
    let priors = Priors::new(&set.roadmap);
    let world = typical_world(findings);
    let mut trial = Trial::new(set, &priors, world)?.untimed();
    let rows = [
        ("LazySP", Row::named(&findings.rows, "SP+F")),
        ("GLS, tuned", findings.tuned()),
    ];
    let searches = [
        trial.solve(rows[0].1.choice.strategy())?,
        trial.solve(rows[1].1.choice.strategy())?,
    ];
    let map = Map::new(&trial, searches[0].lazy_graph().graph(), set.planar)?;

    let mut html = String::from("<h2>Priors and searches</h2>\n<div class=\"row\">\n");
    html += &map.figure(
        &map.priors(&set.roadmap),
        "<b>Priors.</b> The darker an edge, the likelier it is free.",
    );
    let obstacles = trial.world.obstacles(&map.canvas);
    for ((name, row), search) in rows.into_iter().zip(&searches) {
        let shapes = format!(
            "<path d=\"{obstacles}\" fill=\"#dde1e7\"/>{}",
            map.work(search, trial.ends)
        );
        html += &map.figure(&shapes, &caption(name, row, search));
    }
    let _ = writeln!(
        html,
        "</div>\n<p class=\"note\">World {}. Edges found free are green, and blocked red. Grey \
         dots are rewired vertices, larger where it happened more often. The path is blue.{}</p>",
        world + 1,
        if set.planar {
            ""
        } else {
            " Vertices are placed by their distances on the graph."
        }
    );
    Ok(html)
}

/// Among the test worlds with a path, the one in which LazySP's rewires are the median.
fn typical_world(findings: &Findings) -> usize {
    let lazy_sp = Row::named(&findings.rows, "SP+F");
    let runs = findings.test.clone().zip(&lazy_sp.runs);
    let mut solved: Vec<_> = runs.filter(|(_, run)| run.length.is_some()).collect();
    solved.sort_by_key(|(_, run)| run.work.rewires);
    let last = findings.set.worlds.count() - 1;
    solved
        .get(solved.len() / 2)
        .map_or(last, |&(world, _)| world)
}

fn caption(name: &str, row: &Row, search: &Search) -> String {
    let work = search.statistics();
    format!(
        "<b>{name}.</b> {} evaluated edges, {} rewires.<br>{}",
        work.evaluations, work.rewires, row.choice
    )
}

struct Map<'a> {
    graph: &'a Graph,
    canvas: Canvas,
    /// The pixel of each vertex.
    pixels: Vec<[f64; 2]>,
}

impl<'a> Map<'a> {
    fn new(trial: &Trial, graph: &'a Graph, planar: bool) -> Result<Self> {
        let places: Vec<_> = if planar {
            let states = (0..graph.vertex_count()).map(|vertex| trial.state(VertexId::at(vertex)));
            states.map(|state| [state[0], state[1]]).collect()
        } else {
            layout::by_distance(graph, trial.ends)?
        };
        let [x, y] = [0, 1].map(|axis| span(places.iter().map(|place| place[axis])));
        let canvas = Canvas::new([x.0, y.0], [x.1, y.1]);
        let pixels = places.iter().map(|place| canvas.point(place)).collect();
        Ok(Self {
            graph,
            canvas,
            pixels,
        })
    }

    fn figure(&self, shapes: &str, caption: &str) -> String {
        let [width, height] = self.canvas.size().map(|side| side + 30.0);
        format!(
            "<figure><svg class=\"map\" viewBox=\"-15 -15 {width:.0} {height:.0}\" fill=\"none\">\n\
             {shapes}</svg><figcaption>{caption}</figcaption></figure>\n"
        )
    }

    fn lines(&self, arcs: &[ArcId], style: &str) -> String {
        let mut svg = format!("<path {style} d=\"");
        for &arc in arcs.iter().step_by(arcs.len() / MOST_MARKS + 1) {
            let (from, to) = self.graph.ends(arc);
            let ([x0, y0], [x1, y1]) = (self.pixels[from.index()], self.pixels[to.index()]);
            let _ = write!(svg, "M{x0:.0} {y0:.0} {x1:.0} {y1:.0}");
        }
        svg + "\"/>\n"
    }

    /// The edges that have a history, in shades from the lowest prior to the highest.
    fn priors(&self, roadmap: &Roadmap) -> String {
        let edges = roadmap.graph().edges();
        let known: Vec<_> = edges
            .filter_map(|(id, _)| Some((id, roadmap.prior(id)?)))
            .collect();
        let shown = known.iter().step_by(known.len() / MOST_MARKS + 1);
        let shade = |step: u8| {
            let level = f64::from(step) / f64::from(SHADES);
            let is_here = |prior: f64| {
                (prior * f64::from(SHADES))
                    .round()
                    .total_cmp(&step.into())
                    .is_eq()
            };
            let arcs = shown.clone().filter(|(_, prior)| is_here(*prior));
            let arcs: Vec<_> = arcs.map(|(id, _)| id.forward()).collect();
            let light = 94.0 - 76.0 * level;
            self.lines(
                &arcs,
                &format!("stroke=\"hsl(222,55%,{light:.0}%)\" stroke-width=\"1.5\""),
            )
        };
        (0..=SHADES).map(shade).collect()
    }

    fn work(&self, search: &Search, ends: [VertexId; 2]) -> String {
        let mut svg = String::from("<g fill=\"#6b7280\" fill-opacity=\".45\">");
        let rewired = search.rewires_by_vertex().iter().zip(&self.pixels);
        let rewired: Vec<_> = rewired.filter(|(times, _)| **times > 0).collect();
        for (times, [x, y]) in rewired.iter().step_by(rewired.len() / MOST_MARKS + 1) {
            let radius = 2.0 + f64::from(**times).ln();
            let _ = write!(
                svg,
                "<circle cx=\"{x:.0}\" cy=\"{y:.0}\" r=\"{radius:.1}\"/>"
            );
        }
        svg += "</g>\n";
        let found = search.lazy_graph();
        for (verdict, colour) in [(Verdict::Blocked, BLOCKED), (Verdict::Free, FREE)] {
            let mut arcs = found.evaluated().to_vec();
            arcs.retain(|&arc| found.verdict(arc) == verdict);
            svg += &self.lines(&arcs, &format!("stroke=\"{colour}\" stroke-width=\"2.5\""));
        }
        if let Some(path) = search.path() {
            let style = format!("stroke=\"{PATH}\" stroke-width=\"7\" stroke-linecap=\"round\"");
            svg += &self.lines(&path.arcs, &style);
        }
        for (end, colour) in ends.into_iter().zip([START, GOAL]) {
            let [x, y] = self.pixels[end.index()];
            let _ = write!(
                svg,
                "<circle cx=\"{x:.0}\" cy=\"{y:.0}\" r=\"13\" fill=\"{colour}\"/>"
            );
        }
        svg
    }
}
