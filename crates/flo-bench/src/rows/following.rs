//! Rows in which flo stays and follows the files: `run --watch`, and the page.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use super::graphs::title;
use super::{Bench, TASKS};
use crate::comparison::{Comparison, Entry, take_turns};
use crate::measure::{Sample, measure, output};
use crate::resident::Resident;
use crate::site::Site;
use crate::tool::Tool;

/// Long enough for several looks at every file.
const IDLE_SECONDS: usize = 60;
const FEWEST_IDLE_SECONDS: usize = 10;
const MOST_PERCENT_OF_A_CORE: f64 = 1.0;
/// For a request, beside the command that prints the same.
const MOST_RATIO: f64 = 1.5;
const TOKEN: &str = "bench";

impl<'a> Bench<'a> {
    pub(super) fn watch(&self) -> Result<Comparison> {
        let mut site = self.site_in_sync()?;
        let mut flo = Resident::start(site.call("run --watch"))?;
        flo.line_with("Watching")?;
        let idle = self.idle(&site, "`--watch`", &mut flo)?;
        site.edit_source(0)?;
        flo.line_with(site.graph.tasks[0].source())?;
        flo.line_with("Watching")?;
        Ok(idle)
    }

    pub(super) fn page(&self) -> Result<Vec<Comparison>> {
        const REQUEST: &str = "GET /api/status";
        let site = self.site_in_sync()?;
        let mut command = site.call("status --serve --port 0");
        command.env("FLO_SERVE_TOKEN", TOKEN);
        let mut flo = Resident::start(command)?;
        let line = flo.line_with("?token=")?;
        let host = line.split('/').nth(2).context("flo has printed no URL")?;

        let expected = output(&mut site.call("status --json"))?;
        let mut contenders = [REQUEST, "flo status --json"];
        let mut entries =
            take_turns(&mut contenders, self.runs, ToString::to_string, |&mut name| {
                if name != REQUEST {
                    return measure(&site.call("status --json"));
                }
                let (start, mut body) = (Instant::now(), String::new());
                get(host, "/api/status")?.read_to_string(&mut body)?;
                let time = start.elapsed();
                ensure!(body.trim_end() == expected.trim_end(), "the page has another status");
                Ok(Sample { time, ..flo.usage()? })
            })?;
        entries[1].target = Some(MOST_RATIO);
        let status = Comparison::new(title(&site.graph, "status as JSON"), entries);

        let (changes, host) = (get(host, "/page/changes")?, host.to_owned());
        let page = thread::spawn(move || act_as_a_page(changes, &host));
        let idle = self.idle(&site, "page", &mut flo)?;
        ensure!(!page.is_finished(), "the page has lost its server: {:?}", page.join());
        Ok(vec![status, idle])
    }

    fn site_in_sync(&self) -> Result<Site<'a>> {
        let mut site = Site::new(self.tools, Tool::Flo, self.graph(TASKS))?;
        site.build()?;
        Ok(site)
    }

    fn idle(&self, site: &Site<'_>, what: &str, flo: &mut Resident) -> Result<Comparison> {
        let seconds = self.shrunk(IDLE_SECONDS).max(FEWEST_IDLE_SECONDS);
        let period = Duration::from_secs(seconds as u64);
        let usage = flo.usage_over(period)?;
        let percent = 100.0 * usage.time.div_duration_f64(period);
        let verdict = match percent < MOST_PERCENT_OF_A_CORE {
            true => format!("target {MOST_PERCENT_OF_A_CORE}% met"),
            false => format!("**target {MOST_PERCENT_OF_A_CORE}% missed**"),
        };
        let remark = format!("{percent:.2}% of a core, {verdict}");
        let work =
            title(&site.graph, &format!("the processor's time for an idle {what} in {seconds} s"));
        Ok(Comparison::new(work, vec![Entry { remark, ..Entry::new("flo".into(), &[usage]) }]))
    }
}

/// The server follows the files only while a page asks again after each event.
fn act_as_a_page(changes: impl BufRead, host: &str) -> Result<()> {
    for _ in changes.lines().map_while(Result::ok).filter(|line| line.starts_with("data:")) {
        for route in ["/page/summary", "/page/graph", "/page/tasks"] {
            get(host, route)?.read_to_end(&mut Vec::new())?;
        }
    }
    Ok(())
}

/// Gives the body. With HTTP/1.0 that comes as it is, and ends with the connection.
fn get(host: &str, route: &str) -> Result<impl BufRead + use<>> {
    let mut server = TcpStream::connect(host)?;
    server.write_all(
        format!("GET {route}?token={TOKEN} HTTP/1.0\r\nHost: {host}\r\n\r\n").as_bytes(),
    )?;
    let mut reply = BufReader::new(server);
    let mut head = reply.by_ref().lines().map_while(Result::ok);
    let status = head.next().unwrap_or_default();
    ensure!(status.contains(" 200 "), "{route} answers {status:?}");
    head.find(String::is_empty);
    Ok(reply)
}
