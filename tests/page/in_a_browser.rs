//! The page itself.

use fantoccini::actions::{InputSource, MOUSE_BUTTON_LEFT, MouseActions, PointerAction};
use fantoccini::key::Key;
use rustix::process::Signal;

use super::browser::Browser;
use super::site::Site;
use super::{TRAIN_SCRIPT, TRAINING};
use crate::harness::{COUNT_THEN_REPORT, DIAMOND, Project};

const REASONS: &str = "[aria-label=Why] li";

#[test]
#[ignore = "needs Chromium"]
fn the_graph_shows_the_states_and_a_click_shows_the_reason() {
    let project = Project::new(DIAMOND).with_file("in", "abc").built();
    project.remove("left");
    let site = Site::of(&project);
    let browser = Browser::at(&site.url);
    let in_sync = ["top: in sync", "apart: in sync", "right: in sync"];
    browser.shows(".node.in-sync", in_sync);
    browser.shows(".node:not(.in-sync)", ["left: will run", "bottom: may run"]);
    for look in [
        "getComputedStyle(it.querySelector('.card')).stroke",
        "it.querySelector('.sign').innerHTML",
    ] {
        let looks =
            format!("new Set([...document.querySelectorAll('.node')].map(it => {look})).size");
        assert_eq!(browser.value_of(&looks), 3, "{look}");
    }

    browser.click(".node", "left");
    browser.shows(REASONS, ["output left is missing"]);
    browser.shows("[aria-label=Commands] .code", ["ran left; cat top > left"]);
    browser.click("[aria-label=Inputs] a", "top");
    browser.shows("[aria-label=Outputs] pre", ["abc"]);

    let others = "performance.getEntries().filter(it => /^http/.test(it.name) \
        && !it.name.startsWith(location.origin)).length";
    assert_eq!(browser.value_of(others), 0);
}

#[test]
#[ignore = "needs Chromium"]
fn edits_runs_and_errors_appear_without_a_reload() {
    let project = Project::new(COUNT_THEN_REPORT).with_file("in", "abc").built();
    let site = Site::of(&project);
    let browser = Browser::at(&site.url);
    browser.shows(".node", ["count: in sync", "report: in sync"]);
    browser.value_of("window.isFirstLoad = true");

    project.replace("flo.yaml", "ran count", "echo halfway; gate slow");
    browser.shows(".node", ["count: will run", "report: may run"]);
    browser.click(".node", "count");
    browser.mentions(".diff ins mark", "halfway");

    let outcome = project.run_pausing_at("slow", || {
        browser.shows(".node.running", ["count: running"]);
        browser.shows(".log", ["halfway"]);
        browser.click("nav a", "Timeline");
        browser.mentions(".timeline h2", "Current run");
    });
    outcome.succeeded();
    browser.mentions(".timeline h2", "Last run");
    browser.shows(".row:has(.chain) .name", ["count"]);
    browser.mentions("[aria-label='Past durations'] h3", "2 runs");

    project.replace("flo.yaml", "tasks:", "tasks: [");
    browser.mentions("[role=alert]", "--> flo.yaml:");
    project.replace("flo.yaml", "tasks: [", "tasks:");
    browser.shows("[role=alert]", []);
    assert_eq!(browser.value_of("window.isFirstLoad"), true);

    site.server.signal(Signal::INT);
    browser.mentions("[role=alert]", "flo does not answer");
}

#[test]
#[ignore = "needs Chromium"]
fn runs_sort_and_filter_and_two_stand_side_by_side() {
    let project = Project::new(TRAINING).with_file("train.sh", TRAIN_SCRIPT);
    project.flo("run rate=[9,10]").succeeded();
    project.replace("train.sh", "100", "200");
    project.flo("run rate=2").succeeded();
    let site = Site::of(&project);
    let browser = Browser::at(&format!("{}#view=runs", site.url));
    browser.shows(".runs td.value", ["2", "10", "9"]);
    browser.mentions(".chart .u-legend", "rate=10");

    browser.click("th button", "loss");
    browser.shows(".runs td.value", ["2", "9", "10"]);
    browser.click("th button", "loss");
    browser.shows(".runs td.value", ["10", "9", "2"]);
    browser.press("/rate <");
    browser.mentions(".remarks", "expected a value");
    browser.press(" 10");
    browser.shows(".runs td.value", ["9", "2"]);

    browser.click("tr:not(.ticked) label", "");
    browser.shows(".ticked td.value", ["9"]);
    browser.click("tr:not(.ticked) label", "");
    browser.shows(".pair-of-runs mark", ["9", "2", "9", "2"]);
    browser.shows("[aria-label='Inputs that differ'] mark", ["100", "200"]);
    browser.shows("[aria-label='Outputs that differ'] li", ["model changed"]);
}

#[test]
#[ignore = "needs Chromium"]
fn names_logs_and_outputs_stay_text() {
    const TRAP: &str = "<img src=x onerror=window.isFooled=1>";
    let project = Project::new(&format!(
        "
        creates: ['{TRAP}', table.csv, picture.svg]
        description: '{TRAP}'
        params: {{word: '{TRAP}'}}
        command:
          - echo '{TRAP}' | tee '{TRAP}'
          - (echo a,b; echo '1,{TRAP}') > table.csv
          - cp drawing picture.svg"
    ));
    let drawing = "<svg xmlns='http://www.w3.org/2000/svg' width='7' height='7'>\
        <script>top.isFooled = 1</script></svg>";
    let project = project.with_file("drawing", drawing).built();
    let site = Site::of(&project);
    let browser = Browser::at(&site.url);
    browser.shows(".tasks .name", [TRAP]);
    browser.click(".node", TRAP);
    for place in ["article h2", ".log", ".preview td + td", "pre.preview"] {
        browser.shows(place, [TRAP]);
    }
    browser.comes_to("[...document.images].map(it => it.naturalWidth).join() == '7'");
    browser.click("nav a", "Timeline");
    browser.shows(".row .name", [TRAP]);
    browser.click("nav a", "Runs");
    browser.shows(".runs td.param", [TRAP]);
    assert_eq!(browser.value_of("[document.images.length, window.isFooled].join()"), "0,");
}

#[test]
#[ignore = "needs Chromium"]
fn the_page_works_by_keyboard() {
    let project = Project::new(DIAMOND).with_file("in", "abc");
    let site = Site::of(&project);
    let browser = Browser::at(&site.url);
    let press =
        |keys: &[Key]| browser.press(&String::from_iter(keys.iter().map(|&it| char::from(it))));
    browser.mentions(".node", "top");
    press(&[Key::Tab; 4]);
    browser.shows(":focus", ["top: will run"]);
    for row in [["left", "right"], ["bottom"; 2]] {
        press(&[Key::Down]);
        browser.comes_to(&format!("/^({})/.test(document.activeElement.ariaLabel)", row.join("|")));
    }
    press(&[Key::Enter]);
    browser.shows("article h2", ["bottom"]);
    press(&[Key::Escape]);
    browser.shows("article h2", []);

    browser.press(&format!("/apa{}", char::from(Key::Enter)));
    browser.shows("article h2", ["apart"]);
    browser.shows(".node:not(.dimmed)", ["apart: will run"]);

    project.replace("flo.yaml", "creates: apart", "creates: aside");
    browser.mentions("article", "there is no task apart");
    browser.shows(REASONS, []);
}

#[test]
#[ignore = "needs Chromium"]
fn ten_thousand_tasks_fold_and_any_one_can_be_found() {
    let task = |it: usize| match it.checked_sub(2_500) {
        Some(need) => format!("- {{creates: out/{it}.txt, depends: out/{need}.txt}}\n"),
        None => format!("- {{creates: out/{it}.txt}}\n"),
    };
    let tasks: String = (0..10_000).map(task).collect();
    let project = Project::new(&format!("command: 'true'\ntasks:\n{tasks}"));
    let site = Site::of(&project);
    let browser = Browser::at(&site.url);
    browser.shows(".node", ["out/*.txt: 2,500 will run"; 4]);
    browser.click(".node", "out");
    browser.mentions("aside .crumbs", "2,500 tasks");

    browser.press("/3734");
    browser.shows(".tasks .name", ["out/3734.txt"]);
    browser.click(".tasks a", "3734");
    browser.click("aside a", "neighbours");
    browser.shows(".node text", ["out/1234.txt", "out/3734.txt", "out/6234.txt", "out/8734.txt"]);
}

#[test]
#[ignore = "needs Chromium"]
fn the_graph_pans_and_zooms() {
    let project = Project::new(COUNT_THEN_REPORT);
    let site = Site::of(&project);
    let browser = Browser::at(&site.url);
    browser.mentions(".node", "count");
    let frame = "document.querySelector('.node').getBoundingClientRect()";
    let (left, width) =
        (browser.value_of(&format!("{frame}.x")), browser.value_of(&format!("{frame}.width")));

    let to = |x| PointerAction::MoveTo { duration: None, x, y: 200.0 };
    let button = MOUSE_BUTTON_LEFT;
    let drag = [to(50.0), PointerAction::Down { button }, to(150.0), PointerAction::Up { button }];
    browser.act(drag.into_iter().fold(MouseActions::new("mouse".into()), MouseActions::then));
    browser.comes_to(&format!("Math.round({frame}.x - {left}) == 100"));
    browser.click(".controls button", "Zoom in");
    browser.comes_to(&format!("{frame}.width > 1.2 * {width}"));
    browser.click(".controls button", "Fit");
    browser.comes_to(&format!("Math.round({frame}.x - {left}) == 0"));

    browser.go_to(&site.url.replace("token=", "token=old"));
    browser.mentions("[role=alert]", "the token is wrong");
}
