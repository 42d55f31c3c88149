//! flo's own diagnostics, on stderr.

use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::util::SubscriberInitExt;

/// `-v` chooses a level for all of flo. `FLO_LOG` takes a level, or a list like `flo_state=trace`.
pub(crate) fn start_tracing(verbosity: u8) {
    let at = |level| Targets::new().with_default(level);
    let targets = match (verbosity, std::env::var("FLO_LOG")) {
        (0, Ok(targets)) if !targets.is_empty() => {
            targets.parse().unwrap_or_else(|_| at(LevelFilter::DEBUG))
        }
        (0, _) => return,
        (1, _) => at(LevelFilter::DEBUG),
        _ => at(LevelFilter::TRACE),
    };
    let lines = tracing_subscriber::fmt::layer()
        .with_timer(tracing_subscriber::fmt::time::uptime())
        .log_internal_errors(false)
        .with_writer(std::io::stderr);
    tracing_subscriber::registry().with(lines).with(targets).init();
}
