//! Waits for object_store's futures, within limits, and spreads requests over threads.

use std::pin::pin;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{panic, thread};

use flo_state::Meter;
use futures_util::FutureExt;
use parking_lot::Mutex;
use tokio::runtime::{Builder, Runtime};

use super::error::{RemoteError, Result};

/// How many requests are under way at once.
const WIDTH: usize = 16;
/// How soon a wait notices Ctrl-C.
const GLANCE: Duration = Duration::from_millis(50);
/// In bytes a second. An upload shows no progress until it ends, so its limit goes by its size.
const SLOWEST_UPLOAD: u64 = 4 << 10;

#[derive(Debug)]
pub(super) struct Link {
    /// A directory needs none: outside a runtime, object_store does its work on the spot.
    runtime: Option<Runtime>,
    patience: Duration,
    meter: Meter,
}

impl Link {
    pub(super) fn to_directory(meter: Meter) -> Self {
        Self { runtime: None, patience: Duration::ZERO, meter }
    }

    pub(super) fn to_server(meter: Meter, patience: Duration) -> Result<Self> {
        let runtime = Builder::new_current_thread().enable_all().build().map_err(failed)?;
        Ok(Self { runtime: Some(runtime), patience, meter })
    }

    pub(super) fn meter(&self) -> &Meter {
        &self.meter
    }

    pub(super) fn wait<T>(&self, request: impl Future<Output = T>) -> Result<T> {
        self.wait_to_send(0, request)
    }

    pub(super) fn wait_to_send<T>(
        &self,
        bytes: u64,
        request: impl Future<Output = T>,
    ) -> Result<T> {
        let limit = self.patience + Duration::from_secs(bytes / SLOWEST_UPLOAD);
        self.drive(request, limit, || heed(&self.meter))
    }

    /// For tidying up, which Ctrl-C does not stop.
    pub(super) fn wait_briefly<T>(&self, request: impl Future<Output = T>) -> Result<T> {
        self.drive(request, Duration::from_secs(2), || Ok(()))
    }

    /// The results in the order of `items`, each of which is made only when its turn has come.
    pub(super) fn each<I, T: Send>(
        &self,
        items: impl IntoIterator<Item = I, IntoIter: Send>,
        work: impl Fn(I) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let items = items.into_iter();
        let width = items.size_hint().1.unwrap_or(WIDTH).min(WIDTH);
        if self.runtime.is_none() || width <= 1 {
            return items.map(work).collect();
        }
        let (queue, has_failed) = (Mutex::new(items.enumerate()), AtomicBool::new(false));
        let next = || if has_failed.load(Relaxed) { None } else { queue.lock().next() };
        let serve = || {
            let results = std::iter::from_fn(next).map(|(place, item)| (place, work(item)));
            results.inspect(|(_, it)| _ = has_failed.fetch_or(it.is_err(), Relaxed)).collect()
        };
        let mut results: Vec<(usize, Result<T>)> = thread::scope(|scope| {
            let spawn = |_| thread::Builder::new().spawn_scoped(scope, serve).ok();
            let others: Vec<_> = (1..width).map_while(spawn).collect();
            let mut all: Vec<_> = serve();
            for other in others {
                all.extend(other.join().unwrap_or_else(|it| panic::resume_unwind(it)));
            }
            all
        });
        results.sort_by_key(|(place, _)| *place);
        results.into_iter().map(|(_, result)| result).collect()
    }

    fn drive<T>(
        &self,
        request: impl Future<Output = T>,
        limit: Duration,
        may_go_on: impl Fn() -> Result<()>,
    ) -> Result<T> {
        may_go_on()?;
        let Some(runtime) = &self.runtime else {
            return request.now_or_never().ok_or(RemoteError::Silent(limit));
        };
        runtime.block_on(async {
            let mut request = pin!(request);
            // Counted, and not read off the clock, so that a pause by Ctrl-Z is no timeout.
            for _ in 0..limit.as_millis() / GLANCE.as_millis() {
                match tokio::time::timeout(GLANCE, &mut request).await {
                    Ok(answer) => return Ok(answer),
                    Err(_) => may_go_on()?,
                }
            }
            Err(RemoteError::Silent(limit))
        })
    }
}

impl Drop for Link {
    /// A look-up of a name that hangs must not hold flo.
    fn drop(&mut self) {
        self.runtime.take().into_iter().for_each(Runtime::shutdown_background);
    }
}

/// Leaves `work` behind if it takes too long. Nothing else ends a call to a dead network disk.
pub(super) fn within<T: Send + 'static>(
    limit: Duration,
    meter: &Meter,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    let ((answer, answered), start) = (mpsc::channel(), Instant::now());
    thread::Builder::new().spawn(move || drop(answer.send(work()))).map_err(failed)?;
    loop {
        match answered.recv_timeout(GLANCE) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) if start.elapsed() < limit => heed(meter)?,
            Err(_) => return Err(RemoteError::Silent(limit)),
        }
    }
}

pub(super) fn failed(cause: std::io::Error) -> RemoteError {
    match cause.kind() {
        std::io::ErrorKind::PermissionDenied => RemoteError::Denied(cause.to_string()),
        _ => RemoteError::Failed(cause.to_string()),
    }
}

pub(super) fn heed(meter: &Meter) -> Result<()> {
    if meter.is_given_up() { Err(RemoteError::Interrupted) } else { Ok(()) }
}
