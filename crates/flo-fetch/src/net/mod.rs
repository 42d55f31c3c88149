//! Brings the bytes at a URL into a spool, through retries, redirects and proxies.
//!
//! The protocol is `ureq_proto`'s, and the sockets are ours. `ureq` itself can only tunnel through
//! a proxy, which many refuse for plain HTTP, and cannot be stopped while it waits.

mod exchange;
mod proxy;
mod socket;
pub(crate) mod tls;

use std::env;
use std::time::Duration;

use flo_state::Meter;
use rustls_native_certs::CertificateResult;
use sha2::{Digest, Sha256};
use ureq_proto::http::header::{
    ACCEPT, ACCEPT_ENCODING, AUTHORIZATION, LOCATION, PROXY_AUTHORIZATION,
};
use ureq_proto::http::{Method, Request, request};
use url::{Position, Url};

use crate::error::{Error, Result};
use crate::login;
use crate::spool::Spool;
use crate::watch::Watch;
use exchange::{Answer, Form};
pub(crate) use proxy::Proxy;
use socket::{Peer, Socket, Stream};
use tls::Tls;

const MOST_REDIRECTS: usize = 20;

/// What a test replaces: the environment, and the time that things take.
pub(crate) struct Settings<'a> {
    pub(crate) variable: &'a dyn Fn(&str) -> Option<String>,
    pub(crate) certificates: &'a dyn Fn() -> CertificateResult,
    /// The wait before each retry.
    pub(crate) waits: &'a [Duration],
    /// How long a server may be silent.
    pub(crate) patience: Duration,
}

impl Settings<'_> {
    pub(crate) const REAL: Settings<'static> = Settings {
        variable: &|name| env::var(name).ok(),
        certificates: &rustls_native_certs::load_native_certs,
        waits: &[
            Duration::from_millis(200),
            Duration::from_millis(500),
            Duration::from_millis(1500),
            Duration::from_millis(3000),
        ],
        patience: Duration::from_secs(30),
    };
}

pub(crate) struct Client<'a> {
    settings: &'a Settings<'a>,
    watch: &'a Watch<'a>,
    tls: Tls<'a>,
}

impl<'a> Client<'a> {
    pub(crate) fn new(settings: &'a Settings<'a>, watch: &'a Watch<'a>) -> Self {
        Self { settings, watch, tls: Tls::new(settings.certificates) }
    }

    /// Fills `spool`, and returns its SHA-256 in hex.
    pub(crate) fn fetch(&mut self, url: &str, spool: &mut Spool) -> Result<String> {
        let url = web_url(url, None).map_err(Error::BadUrl)?;
        for &wait in self.settings.waits {
            match self.transfer(&url, spool) {
                Err(cause) if cause.may_pass() => self.watch.wait_to_retry(&cause, wait)?,
                outcome => return outcome,
            }
        }
        self.transfer(&url, spool)
    }

    fn transfer(&mut self, url: &Url, spool: &mut Spool) -> Result<String> {
        self.watch.go_on()?;
        spool.clear()?;
        let body = self.follow(url)?.body;
        let advance = progress(self.watch.meter, body.length());
        let mut digest = Sha256::new();
        self.watch.pour(body, Error::in_transfer, |bytes| {
            digest.update(bytes);
            advance(bytes.len() as u64);
            spool.append(bytes)
        })?;
        Ok(faster_hex::hex_string(&digest.finalize()))
    }

    /// The answer that holds the file.
    fn follow(&mut self, first: &Url) -> Result<Answer<'a>> {
        let mut url = first.clone();
        for _ in 0..=MOST_REDIRECTS {
            let login = login::authorization(&url)
                .or_else(|| login::authorization(first).filter(|_| login::may_follow(first, &url)));
            let answer = self.get(&url, login)?;
            match (answer.head.status().as_u16(), answer.head.headers().get(LOCATION)) {
                // The other successes bring no file, or a part of one.
                (200 | 203, _) => return Ok(answer),
                (301..=303 | 307 | 308, Some(location)) => {
                    let location = String::from_utf8_lossy(location.as_bytes());
                    url = web_url(&location, Some(&url)).map_err(Error::BadRedirect)?;
                }
                (code, _) => return Err(Error::Status(code)),
            }
        }
        Err(Error::TooManyRedirects(MOST_REDIRECTS))
    }

    fn get(&mut self, url: &Url, login: Option<String>) -> Result<Answer<'a>> {
        let server = Peer::server(url);
        let without_login = &url[Position::BeforeHost..Position::AfterQuery];
        let mut request = Request::get(format!("{}://{without_login}", url.scheme()))
            .header(ACCEPT, "*/*")
            .header(ACCEPT_ENCODING, "identity");
        if let Some(login) = login {
            request = request.header(AUTHORIZATION, login);
        }
        match Proxy::for_url(url, self.settings.variable)? {
            None => exchange::ask(self.connect(&server)?, request, Form::Usual),
            Some(proxy) if server.is_secure => {
                exchange::ask(self.tunnel(&proxy, &server)?, request, Form::Usual)
            }
            Some(proxy) => {
                exchange::ask(self.connect(&proxy.peer)?, log_in(&proxy, request), Form::Absolute)
            }
        }
    }

    fn connect(&mut self, peer: &Peer) -> Result<Stream<'a>> {
        let socket = Box::new(Socket::connect(peer, self.settings.patience, self.watch)?);
        if peer.is_secure { self.tls.secure(socket, peer) } else { Ok(socket) }
    }

    fn tunnel(&mut self, proxy: &Proxy, server: &Peer) -> Result<Stream<'a>> {
        let request = Request::builder().method(Method::CONNECT).uri(server.authority());
        let Answer { head, body } =
            exchange::ask(self.connect(&proxy.peer)?, log_in(proxy, request), Form::Usual)?;
        if !head.status().is_success() {
            return Err(Error::ProxyStatus(head.status().as_u16()));
        }
        self.tls.secure(body.into_stream(), server)
    }
}

fn log_in(proxy: &Proxy, request: request::Builder) -> request::Builder {
    match &proxy.login {
        Some(login) => request.header(PROXY_AUTHORIZATION, login),
        None => request,
    }
}

/// The error is a reason that does not quote `text`.
fn web_url(text: &str, base: Option<&Url>) -> Result<Url, String> {
    let url = Url::options().base_url(base).parse(text).map_err(|error| error.to_string())?;
    match url.scheme() {
        "http" | "https" => Ok(url),
        other => Err(format!("its scheme is `{other}`, not `http` or `https`")),
    }
}

/// A function that counts bytes as done, until it is dropped.
fn progress(meter: &Meter, length: Option<u64>) -> impl Fn(u64) {
    // Without a length, the total grows with the bytes done. It stays one ahead of them, because
    // a meter whose counts are equal is idle.
    let whole = meter.begin(length.unwrap_or(1));
    move |bytes| match length {
        Some(_) => whole.advance(bytes),
        None => meter.begin(bytes).advance(bytes),
    }
}
