//! Against a real mail server, with TLS from a private authority and a login.

use super::{NOTIFY, project, subject};
use crate::harness::{Project, Server};

/// The password is `p@ss/wörd`.
const LOGIN: &str = "ada:p%40ss%2Fwörd";

impl Server {
    /// Its home holds the authority's certificate, and the mail that has come.
    fn aiosmtpd(tls: &str) -> Self {
        Self::start("mail/server.py", |python| python.args([tls, "ada", "p@ss/wörd"]))
    }

    /// `url` has `SERVER` for the host and port.
    fn stranger(&self, url: &str) -> Project {
        let url = url.replace("SERVER", &format!("127.0.0.1:{}", self.port));
        project(&url, "printenv FLO_SMTP_URL")
    }

    fn client(&self, url: &str) -> Project {
        let authority = self.home.path("authority.pem");
        self.stranger(url).with_variable("SSL_CERT_FILE", authority.to_str().unwrap())
    }
}

#[test]
#[ignore = "needs aiosmtpd"]
fn mail_goes_through_tls_and_a_login_and_leaves_the_password_out() {
    for (tls, url) in [
        ("starttls", format!("smtp://{LOGIN}@SERVER?tls=required")),
        ("starttls", format!("smtp://{LOGIN}@SERVER?tls=opportunistic")),
        ("implicit", format!("smtps://{LOGIN}@SERVER")),
    ] {
        let server = Server::aiosmtpd(tls);
        server.client(&url).flo(NOTIFY).ran(["out"]).never_warns();
        let mail = server.home.read("mail");
        assert!(mail.starts_with(&subject("successfully finished")), "{mail}");
        assert!(mail.contains("://ada:***@127.0.0.1"), "{mail}");
    }
}

#[test]
#[ignore = "needs aiosmtpd"]
fn a_wrong_password_is_a_warning() {
    let server = Server::aiosmtpd("starttls");
    let run = server.client("smtp://ada:hunter2@SERVER?tls=required").flo(NOTIFY);
    run.ran(["out"]).says("cannot use the mail server").says("535");
    assert!(!run.stderr.contains("hunter2") && !server.home.has("mail"), "{run}");
}

#[test]
#[ignore = "needs aiosmtpd"]
fn a_server_of_an_unknown_authority_gets_no_mail() {
    for (tls, url) in [
        ("starttls", format!("smtp://{LOGIN}@SERVER?tls=required")),
        ("implicit", format!("smtps://{LOGIN}@SERVER")),
    ] {
        let server = Server::aiosmtpd(tls);
        server.stranger(&url).flo(NOTIFY).ran(["out"]).hints("SSL_CERT_FILE");
        assert!(!server.home.has("mail"));
    }
}
