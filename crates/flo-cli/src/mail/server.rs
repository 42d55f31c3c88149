//! The SMTP server. Nothing that leaves this module holds its password.

use std::fmt;
use std::time::Duration;

use lettre::transport::smtp::{self, SMTP_PORT, SUBMISSION_PORT, SUBMISSIONS_PORT};
use lettre::{Message, SmtpTransport, Transport};
use url::Url;

use super::deadline::Deadline;
use super::secret::Secret;

const DEFAULT_URL: &str = "smtp://localhost:25";

pub(crate) struct Server {
    /// `HOST:PORT`
    name: String,
    transport: SmtpTransport,
    secret: Secret,
}

/// None of these quotes the URL, since in a bad one the password may be anywhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BadUrl {
    Form,
    /// A `/`, `?` or `#` in the login has ended it early.
    Unescaped,
    NoPassword,
    Parameter,
}

#[derive(Debug)]
pub(crate) enum Failure {
    TooSlow(Duration),
    /// With the server's reply.
    Refused(String),
    Untrusted(String),
    Other(String),
}

impl Server {
    pub(super) fn new(url: Option<&str>) -> Result<Self, BadUrl> {
        let text = url.unwrap_or(DEFAULT_URL);
        let url = parse(text)?;
        let host = url.host_str().ok_or(BadUrl::Form)?;
        let usual_port = match (url.scheme(), url.query()) {
            ("smtp", None) => SMTP_PORT,
            ("smtp", Some("tls=required" | "tls=opportunistic")) => SUBMISSION_PORT,
            ("smtps", None | Some("tls=required")) => SUBMISSIONS_PORT,
            ("smtp" | "smtps", _) => return Err(BadUrl::Parameter),
            _ => return Err(BadUrl::Form),
        };
        let name = format!("{host}:{}", url.port().unwrap_or(usual_port));
        let transport = SmtpTransport::from_url(text).map_err(|_| BadUrl::Form)?.build();
        Ok(Self { name, transport, secret: Secret::of(&url, text) })
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn mask(&self, text: &str) -> String {
        self.secret.mask(text)
    }

    pub(super) fn check(&self, allowed: Duration) -> Result<(), Failure> {
        self.talk(Deadline::after(allowed), |transport| transport.test_connection().map(drop))
    }

    pub(super) fn send(&self, message: Message, deadline: Deadline) -> Result<(), Failure> {
        self.talk(deadline, move |transport| transport.send(&message).map(drop))
    }

    fn talk(
        &self,
        deadline: Deadline,
        exchange: impl FnOnce(SmtpTransport) -> Result<(), smtp::Error> + Send + 'static,
    ) -> Result<(), Failure> {
        let transport = self.transport.clone();
        match deadline.run(move || exchange(transport)) {
            Ok(Some(result)) => result.map_err(|error| self.failure(&error)),
            Ok(None) => Err(Failure::TooSlow(deadline.allowed)),
            Err(error) => Err(Failure::Other(error.to_string())),
        }
    }

    fn failure(&self, error: &smtp::Error) -> Failure {
        let cause = std::error::Error::source(error).unwrap_or(error);
        let cause = self.mask(&cause.to_string());
        match error.status() {
            Some(code) => Failure::Refused(format!("{code} {cause}")),
            // lettre passes on what rustls found as a plain network error.
            None if cause.contains("certificate") => Failure::Untrusted(cause),
            None => Failure::Other(cause),
        }
    }
}

fn parse(text: &str) -> Result<Url, BadUrl> {
    let before_host = text.split_once("://").and_then(|(_, rest)| rest.rsplit_once('@'));
    if before_host.is_some_and(|(login, _)| login.contains(['/', '?', '#'])) {
        return Err(BadUrl::Unescaped);
    }
    let url = Url::parse(text).map_err(|_| BadUrl::Form)?;
    // lettre would not log in at all.
    if !url.username().is_empty() && url.password().is_none() {
        return Err(BadUrl::NoPassword);
    }
    Ok(url)
}

impl From<lettre::error::Error> for Failure {
    fn from(error: lettre::error::Error) -> Self {
        Self::Other(error.to_string())
    }
}

impl fmt::Debug for Server {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Server").field("name", &self.name).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;
    use std::net::TcpListener;
    use std::thread;

    use super::*;

    #[test]
    fn the_default_is_the_mail_system_of_this_machine() {
        assert_eq!(Server::new(None).unwrap().name(), "localhost:25");
    }

    #[test]
    fn each_kind_of_connection_has_its_usual_port() {
        let name = |url| Server::new(Some(url)).unwrap().name;
        assert_eq!(name("smtp://ada:secret@example.org?tls=required"), "example.org:587");
        assert_eq!(name("smtps://example.org"), "example.org:465");
        assert_eq!(name("smtp://example.org/client.example.org"), "example.org:25");
    }

    #[test]
    fn every_spelling_of_the_password_is_masked() {
        let server = Server::new(Some("smtp://ada:o%2Fk;@example.org")).unwrap();
        let masked = server.mask("o%2Fk; o%2Fk%3B o/k; by9rOw== AGFkYQBvL2s7 ada");
        assert_eq!(masked, "*** *** *** *** *** ada");
    }

    #[test]
    fn a_server_that_is_silent_or_never_ends_its_line_is_given_up() {
        for drip in ["", "2"] {
            let listener = TcpListener::bind("127.0.0.1:0").unwrap();
            let url = format!("smtp://{}", listener.local_addr().unwrap());
            thread::spawn(move || {
                let (mut client, _) = listener.accept().unwrap();
                while client.write_all(drip.as_bytes()).is_ok() {
                    thread::sleep(Duration::from_millis(20));
                }
            });
            let result = Server::new(Some(&url)).unwrap().check(Duration::from_millis(100));
            assert!(matches!(result, Err(Failure::TooSlow(_))), "{result:?}");
        }
    }
}
