//! The language of `--started`.

use chrono::{DateTime, FixedOffset, Utc};
use flo_runs::{Flaw, Period, Run};

use super::{made_up, project_with, trained, xs};

/// A Tuesday.
fn now() -> DateTime<FixedOffset> {
    "2026-03-31T14:20:30+02:00".parse().unwrap()
}

/// `START..END` in local time, without the year 2026 and without what is zero at the end.
fn span_of(text: &str) -> String {
    let Period { start, end } = Period::parse_at(text, &now()).expect(text);
    let show = |time: DateTime<Utc>| {
        let text = time.with_timezone(now().offset()).format("%F %T").to_string();
        text.trim_start_matches("2026-").trim_end_matches(":00").trim_end_matches(" 00").to_owned()
    };
    [start, end].map(|it| it.map(show).unwrap_or_default()).join("..")
}

#[test]
fn periods_count_from_now_in_the_local_calendar() {
    let cases = [
        ("today", "03-31..04-01"),
        ("Yesterday", "03-30..03-31"),
        ("3 days ago", "03-28..03-29"),
        ("2 hours ago", "03-31 12..03-31 13"),
        ("this week", "03-30..04-06"),
        ("last week", "03-23..03-30"),
        ("last month", "02-01..03-01"),
        ("a year ago", "2025-01-01..01-01"),
        ("last 2 hours", "03-31 12:20:30.."),
        ("last 1 month", "02-28 14:20:30.."),
        ("past week", "03-24 14:20:30.."),
        ("tuesday", "03-31..04-01"),
        ("last tue", "03-24..03-25"),
        ("after 10 minutes ago", "03-31 14:10:30.."),
        ("after yesterday", "03-31.."),
        ("since yesterday", "03-30.."),
        ("before last month", "..02-01"),
        ("after 9:30", "03-31 09:30.."),
        ("after 2026-03-01", "03-01.."),
        ("before yesterday at 12am", "..03-30"),
        ("until 2026-02", "..03-01"),
        ("between 2026-03-01 and 2026-03-02", "03-01..03-03"),
        ("between yesterday and 3 days ago", "03-28..03-31"),
        ("between Mar 1 9:30 and noon", "03-01 09:30..03-01 12:01"),
        ("between 22:00 and 6:00", "03-30 22..03-31 06:01"),
        ("Dec 24", "2025-12-24..2025-12-25"),
        ("Feb 29", "2024-02-29..2024-03-01"),
    ];
    for (text, expected) in cases {
        assert_eq!(span_of(text), expected, "{text}");
    }
}

#[test]
fn dates_and_times_have_many_spellings() {
    let dates = "2026-03-14|2026/3/14|20260314|14.3.2026|14/03/2026|3/14/2026|14-Mar-2026|14 March 2026|March 14th, 2026|mar 14";
    for date in dates.split('|') {
        assert_eq!(span_of(date), "03-14..03-15", "{date}");
    }
    let times =
        " 21:30|T21:30:00| 9:30pm| at 9:30 PM|T19:30:00.000Z| 19:30 UTC| 14:30-05:00| 21:30 +0200";
    for time in times.split('|') {
        assert_eq!(span_of(&format!("after 2026-03-14{time}")), "03-14 21:30..", "{time}");
    }
}

#[test]
fn a_flaw_is_found_at_its_place() {
    let both = Flaw::AmbiguousTime(["2026-04-03".into(), "2026-03-04".into()]);
    let cases = [
        ("", Flaw::NoTime, ""),
        ("after lunch", Flaw::NoTime, "lunch"),
        ("today please", Flaw::NoTime, "please"),
        ("last 2 moons", Flaw::NoUnit, "moons"),
        ("3 days", Flaw::NoWord("ago"), ""),
        ("between 9:00 to 10:00", Flaw::NoWord("and"), "to"),
        ("before 2026-02-30", Flaw::ImpossibleTime, "2026-02-30"),
        ("after 13 pm", Flaw::ImpossibleTime, "13 pm"),
        ("4000000000 years ago", Flaw::ImpossibleTime, "4000000000 years ago"),
        ("after 3/4/2026 9:00", both, "3/4/2026"),
    ];
    for (text, flaw, place) in cases {
        let error = Period::parse_at(text, &now()).unwrap_err();
        assert_eq!((error.flaw, &text[error.span]), (flaw, place), "{text}");
    }
}

#[test]
fn a_day_is_as_long_as_the_local_clocks_make_it() {
    let starts =
        ["03-29T00:59", "03-29T01:00", "10-24T21:59", "10-24T22:00", "10-25T22:59", "10-25T23:00"];
    let run = |(start, x)| Run {
        started: format!("2026-{start}:00Z").parse().unwrap(),
        ..made_up(&format!(r#"{{"x": {x}}}"#))
    };
    let project = project_with(starts.into_iter().zip(1..).map(run))
        .with_variable("TZ", "CET-1CEST,M3.5.0,M10.5.0/3");
    assert_eq!(xs(&project, "--started 2026-10-25"), [5, 4]);
    assert_eq!(xs(&project, "--started 'before 2026-03-29 2:30'"), [1]);
    assert_eq!(xs(&project, "--started 'after 2026-10-25 3:00'"), [6, 5]);
    let twice = project.try_sh("flo runs --started 'after 2026-10-25 2:30'");
    twice.exited(2).hints("`2026-10-25T02:30:00+02:00` or `2026-10-25T02:30:00+01:00`");
}

#[test]
fn a_real_run_has_started_lately() {
    let project = trained(&[1]);
    assert_eq!(xs(&project, "--started 'last 2 hours'"), [1]);
    assert!(xs(&project, "--started 'before 2 hours ago'").is_empty());
}
