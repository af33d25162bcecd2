//! `gls benchmark`.

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::process::{Command, Stdio};

use crate::desk::{Desk, Ran};
use crate::room::{PROBLEM, room};

const LIMITS: &str = "[benchmark]\ntime_limit = 60\nmem_limit = 1000\nrun_count = 2\n";

/// The planners in a log, in order.
fn planners(log: &str) -> Vec<&str> {
    log.lines()
        .filter_map(|line| line.strip_prefix("geometric_"))
        .collect()
}

#[test]
fn the_log_loads_in_ompls_script_with_progress_and_counters() {
    let desk = room(&format!(
        "objective = length\n{LIMITS}[planner]\nrrtconnect =\ngls =\n"
    ));
    desk.gls("benchmark room.cfg --time 0.4 --report a.html")
        .exits(0)
        .prints("wrote room.log");
    let ask = |sql| desk.query("room.log", sql);
    let runs = "select name, count(*), min(state_checks) > 0, min(edge_evaluations) > 0, \
        count(edge_rewires), count(search_time), count(evaluation_time) \
        from runs join plannerConfigs on plannerid = plannerConfigs.id group by name";
    assert_eq!(
        ask(runs),
        "geometric_GLS|2|1|1|2|2|2\ngeometric_RRTConnect|2|1||0|0|0\n"
    );
    assert_eq!(
        ask("select count(distinct runid) from progress where best_cost > 11"),
        "2\n"
    );
    assert_eq!(
        ask("select name, timelimit, runcount from experiments"),
        "room|0.4|2\n"
    );
    let page = desk.read("a.html");
    assert_eq!(page.matches("<svg viewBox").count(), 3);
    assert!(!page.contains("NaN") && !page.contains("http") && !page.contains("<script"));
}

#[test]
fn the_file_decides_planners_parameters_and_places() {
    let desk = room(&format!(
        "sampler = gaussian\n{LIMITS}output = results\nsave_paths = all\nsimplify = 0\n[planner]\n\
         rrtconnect.range = 2\nproblem.longest_valid_segment_fraction = 0.02\nrrtconnect =\n\
         lwastar =\nprm.name = Mine\nprm.reach = 3\naps =\n"
    ));
    fs::create_dir(desk.path("results")).unwrap();
    desk.gls("benchmark room.cfg")
        .exits(0)
        .prints("RRTConnect (2)")
        .complains("line 29: Mine has no parameter `reach`")
        .complains("line 30: there is no planner `aps`");
    let log = desk.read("results/room.log");
    assert_eq!(
        planners(&log),
        ["LWAstar", "Mine", "RRTConnect", "RRTConnect"]
    );
    let (_, records) = log.split_once("\n4 planners\n").unwrap();
    for once in [
        "\nrange = 2\n",
        "\nlongest_valid_segment_fraction = 0.02\n",
        "\nevent = constant_depth\n",
    ] {
        assert_eq!(records.matches(once).count(), 1, "{once}");
    }
    assert!(!log.contains("simplified"));
    assert_eq!(desk.list(".path").len(), 8);
    desk.gls("check room.cfg --waypoints --path room_geometric_Mine_1.path")
        .exits(0);
}

#[test]
fn the_cost_that_gls_reports_is_charted_under_the_objective_of_clearance() {
    let desk = room(&format!("objective = max_min_clearance\n{LIMITS}"));
    desk.gls("benchmark room.cfg --planners gls --time 2 --report a.html")
        .exits(0)
        .prints("2/2");
    let page = desk.read("a.html");
    assert!(page.contains("least clearance") && !page.contains("No planner has a cost"));
}

#[test]
fn every_keyword_runs() {
    let desk = room("");
    let keywords = gls::ompl::keywords();
    let words = format!(
        "benchmark room.cfg --time 0.05 --runs 1 --seed 1 --planners {}",
        keywords.join(",")
    );
    let ran = desk.gls(&words).exits(0);
    // An assertion within OMPL 1.5's LazyLBTRRT fails in about half of its runs.
    let excused = ran.err.matches("LazyLBTRRT has no results").count();
    let logged = planners(&desk.read("room.log")).len();
    assert_eq!(logged + excused, keywords.len(), "{ran:#?}");
}

#[test]
fn names_stay_text_and_lead_nowhere() {
    let desk = room("");
    let problem = desk.read("room.cfg").replace("= room", "= ../<b> a");
    let sections = "save_paths = shortest\noutput = gone\n[planner]\ngls.name = |>>> /../<i>'; x";
    desk.write("room.cfg", format!("{problem}{LIMITS}{sections}"));
    desk.gls("benchmark room.cfg --report a.html")
        .exits(0)
        .complains("the log goes to the working folder");
    let paths = desk.list(".path");
    assert!(
        matches!(&paths[..], [one] if one.starts_with(".._<b>_a_geometric_|>>> _.._<i>'; x_")),
        "{paths:?}"
    );
    let names = "select e.name, p.name from experiments e, plannerConfigs p";
    assert_eq!(
        desk.query(&desk.list(".log")[0], names),
        "../<b>_a|geometric_|>>> /../<i>'; x\n"
    );
    let page = desk.read("a.html");
    assert!(page.contains("&lt;i&gt;") && !page.contains("<i>") && !page.contains("<b>"));
}

#[test]
fn the_file_cannot_send_the_log_out_of_its_folder() {
    let desk = room("");
    desk.write("inner/a.cfg", format!("{PROBLEM}{LIMITS}output = .."));
    desk.gls("benchmark inner/a.cfg")
        .exits(0)
        .complains("line 19: `output` may not leave")
        .prints("wrote inner/a.log");
    assert!(desk.list(".log").is_empty());
}

#[test]
fn a_bad_value_stops_the_benchmark_before_it_starts() {
    let desk = room("[planner]\nest =\nrrt.range = 0,5");
    desk.write("room.log", "old");
    desk.gls("benchmark room.cfg")
        .refuses("room.cfg, line 17: `range` cannot be `0,5`");
    assert_eq!(desk.read("room.log"), "old");
}

/// Starts a benchmark whose second planner would run for ten minutes. Once that has begun, sends
/// `signal` to the program or to that planner's process.
#[cfg(target_os = "linux")]
fn disturb(desk: &Desk, signal: &str, planner: bool) -> Ran {
    let words =
        "benchmark room.cfg --time 600 --runs 1 --planners rrtconnect,prmstar,rrt --report a.html";
    let mut command = desk.command(words);
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut errors = BufReader::new(child.stderr.take().unwrap());
    assert!(
        errors
            .by_ref()
            .lines()
            .any(|line| line.unwrap().contains("2 of 3"))
    );
    let own = child.id().to_string();
    let is_worker = |process: &fs::DirEntry| {
        let read = |name| fs::read_to_string(process.path().join(name)).unwrap_or_default();
        read("status").contains(&format!("PPid:\t{own}\n")) && read("cmdline").contains("--worker")
    };
    let worker = loop {
        if let Some(process) = fs::read_dir("/proc").unwrap().flatten().find(is_worker) {
            break process.file_name().into_string().unwrap();
        }
        assert!(child.try_wait().unwrap().is_none());
    };
    let kill = format!("kill -{signal} {}", if planner { &worker } else { &own });
    assert!(
        Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap()
            .success()
    );
    let err = std::io::read_to_string(errors).unwrap();
    let ran = Ran {
        err,
        ..child.wait_with_output().unwrap().into()
    };
    assert!(!fs::exists(format!("/proc/{worker}")).unwrap());
    ran
}

#[test]
#[cfg(target_os = "linux")]
fn an_interrupt_keeps_the_finished_planners() {
    let desk = room("");
    disturb(&desk, "INT", false)
        .exits(130)
        .prints("RRTConnect")
        .prints("wrote a.html");
    assert_eq!(planners(&desk.read("room.log")), ["RRTConnect"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_crash_costs_only_the_planner_that_crashed() {
    let desk = room("");
    disturb(&desk, "ABRT", true)
        .exits(0)
        .prints("crashed")
        .complains("PRMstar has no results");
    assert_eq!(
        desk.query("room.log", "select name from plannerConfigs"),
        "geometric_RRTConnect\ngeometric_RRT\n"
    );
}
