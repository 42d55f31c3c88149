//! Who may ask, and what a browser may do with the answers.

use std::fmt;
use std::net::IpAddr;
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderValue, header};
use axum::middleware::Next;
use axum::response::Response;
use flo_state::Digest;

use crate::Error;
use crate::refusal::Refusal;

/// An answer that is opened as a document can run nothing and load nothing. The page has its own.
const INERT: &str =
    "sandbox; default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'";

/// The secret that tells the user from others on the same machine.
pub struct Token(String);

impl Token {
    pub fn new(secret: String) -> Self {
        Self(secret)
    }

    pub fn random() -> Result<Self, Error> {
        let mut bytes = [0; 16];
        getrandom::fill(&mut bytes).map_err(Error::Token)?;
        Ok(Self(faster_hex::hex_string(&bytes)))
    }

    pub(crate) fn as_bytes(&self) -> &[u8] {
        self.0.as_bytes()
    }

    /// The time that it takes to compare hashes tells nothing of the secret.
    fn is(&self, offered: &[u8]) -> bool {
        Digest::of(offered) == Digest::of(self.as_bytes())
    }
}

impl fmt::Debug for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Token").finish_non_exhaustive()
    }
}

/// A site can point its own name at loopback, but cannot make the browser send another `Host`.
pub(crate) async fn local_host(request: Request, next: Next) -> Result<Response, Refusal> {
    let hosts = request.headers().get_all(header::HOST);
    let is_local = |host: &HeaderValue| Authority::try_from(host.as_bytes()).is_ok_and(is_local);
    if hosts.iter().next().is_none() || !hosts.iter().all(is_local) {
        return Err(Refusal::ForeignHost);
    }
    Ok(next.run(request).await)
}

/// With any port, since a tunnel may have another.
fn is_local(authority: Authority) -> bool {
    let host = authority.host();
    let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
    !authority.as_str().contains('@')
        && (host.eq_ignore_ascii_case("localhost") || address.is_ok_and(|it| it.is_loopback()))
}

pub(crate) async fn token(
    State(token): State<Arc<Token>>,
    request: Request,
    next: Next,
) -> Result<Response, Refusal> {
    let query = url::form_urlencoded::parse(request.uri().query().unwrap_or_default().as_bytes());
    let in_query = query.filter(|(name, _)| name == "token").map(|(_, it)| it.as_bytes().to_vec());
    let in_header = request.headers().get(header::AUTHORIZATION).and_then(|value| {
        let (scheme, secret) = value.as_bytes().split_at_checked("Bearer ".len())?;
        scheme.eq_ignore_ascii_case(b"Bearer ").then(|| secret.trim_ascii().to_vec())
    });
    let offered: Vec<_> = in_query.chain(in_header).collect();
    match offered.iter().any(|secret| token.is(secret)) {
        true => Ok(next.run(request).await),
        false if offered.is_empty() => Err(Refusal::NoToken),
        false => Err(Refusal::WrongToken),
    }
}

pub(crate) async fn restrict(mut response: Response) -> Response {
    for (name, value) in [
        (header::CONTENT_SECURITY_POLICY, INERT),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "no-referrer"),
        (header::CACHE_CONTROL, "no-store"),
    ] {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}
