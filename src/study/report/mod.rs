//! A study as one self-contained page.

mod layout;
mod maps;
mod pareto;

use std::fmt::Write;

use anyhow::Result;

use super::findings::Findings;
use super::ranking::Ranking;
use crate::format::xml::escape;

pub(crate) fn page(findings: &Findings) -> Result<String> {
    let mut body = format!(
        "<p>{}.</p>\n<p>Parameters to use: <code>{}</code></p>\n",
        findings.summary(),
        escape(&findings.settings())
    );
    let tested = !findings.test.is_empty();
    if tested {
        body += &table(findings);
    }
    body += &maps::section(findings)?;
    if let Some(tuning) = &findings.tuning {
        body += &pareto::section(tuning, findings);
    }
    if tested {
        body += "<h2>Ranking</h2>\n<p>The percentage of test cases in which each came first, \
                 second and so on. Events meet under each selector, and selectors under each \
                 event. Equals share the better place.</p>\n<div class=\"row\">";
        let (rows, ratio) = (&findings.rows, findings.ratio);
        body += &ranking(&Ranking::of_events(rows, ratio));
        body += &ranking(&Ranking::of_selectors(rows));
        body += &ranking(&Ranking::of_selectors_by_cost(rows, ratio));
        body += &ranking(&Ranking::of_all(rows, ratio));
        body += "</div>";
    }
    Ok(crate::draw::page(
        &format!("Study of {}", findings.set.name),
        &body,
    ))
}

fn table(findings: &Findings) -> String {
    let mut html = String::from("<h2>Work on the test worlds</h2>\n<div class=\"row\"><table>\n");
    for (index, row) in findings.table().iter().enumerate() {
        let cell = if index == 0 { "th" } else { "td" };
        let class = if row[0] == findings.tuned().name {
            " class=\"tuned\""
        } else {
            ""
        };
        let cells = row
            .each_ref()
            .map(|text| format!("<{cell}>{text}</{cell}>"));
        let _ = writeln!(html, "<tr{class}>{}</tr>", cells.concat());
    }
    let _ = writeln!(
        html,
        "</table></div>\n<p class=\"note\">{} Events: SP ShortestPath, CD ConstantDepth, \
         SE SubpathExistence, HP HeuristicProgress. Selectors: F Forward, A Alternate, \
         FF FailFast.</p>",
        findings.legend()
    );
    html
}

fn ranking(ranking: &Ranking) -> String {
    let mut html = format!(
        "<table class=\"ranks\"><caption>{}</caption>\n<tr><th></th>",
        ranking.title
    );
    for place in 1..=ranking.names.len() {
        let _ = write!(html, "<th>{place}</th>");
    }
    for (name, shares) in ranking.names.iter().zip(&ranking.shares) {
        let _ = write!(html, "</tr>\n<tr><td>{name}</td>");
        for share in shares {
            let (tint, percent) = (0.6 * share, 100.0 * share);
            let _ = write!(
                html,
                "<td style=\"background:rgba(37,99,235,{tint:.2})\">{percent:.0}</td>"
            );
        }
    }
    html + "</tr>\n</table>\n"
}
