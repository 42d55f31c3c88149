//! HTTPS, directly and through a tunnel.

use std::fs;
use std::sync::Arc;

use rcgen::{BasicConstraints, CertificateParams, IsCa, KeyPair};
use rustls::ServerConfig;
use rustls::pki_types::PrivateKeyDer;
use tempfile::NamedTempFile;

use super::harness::Site;
use super::server::{Reply, Server};
use crate::Error;
use crate::net::tls::provider;

/// A server with a certificate for `name`, and the file of that certificate.
fn secure_server(name: &str) -> (Server, NamedTempFile) {
    serving(&CertificateParams::new([name.to_owned()]).unwrap())
}

fn serving(params: &CertificateParams) -> (Server, NamedTempFile) {
    let pair = KeyPair::generate().unwrap();
    let signed = params.self_signed(&pair).unwrap();
    let key = PrivateKeyDer::Pkcs8(pair.serialize_der().into());
    let config = ServerConfig::builder_with_provider(provider())
        .with_safe_default_protocol_versions()
        .unwrap()
        .with_no_client_auth()
        .with_single_cert(vec![signed.der().clone()], key)
        .unwrap();
    let certificate = NamedTempFile::new().unwrap();
    fs::write(&certificate, signed.pem()).unwrap();
    (Server::start(vec![Reply::file("abc")], Some(Arc::new(config))), certificate)
}

fn trusting(certificate: &NamedTempFile) -> Site {
    let mut site = Site::new();
    site.trusted = Some(certificate.path().to_owned());
    site
}

fn url(server: &Server) -> String {
    format!("https://ann:pw@{}/file", server.address)
}

#[test]
fn a_trusted_server_is_downloaded_from() {
    let (server, certificate) = secure_server("127.0.0.1");
    let site = trusting(&certificate);
    site.get(&url(&server)).unwrap();
    assert_eq!(site.tree(), ["out: abc"]);
}

#[test]
fn a_bad_certificate_is_not_retried() {
    let (stranger, _) = secure_server("127.0.0.1");
    let (misnamed, certificate) = secure_server("other.test");
    for server in [stranger, misnamed] {
        let site = trusting(&certificate);
        let outcome = site.get(&url(&server));
        assert!(matches!(outcome, Err(Error::Untrusted { .. })), "{outcome:?}");
        assert!(site.retries.take().is_empty() && server.requests().is_empty());
    }
}

#[test]
fn an_authority_that_poses_as_a_server_is_explained() {
    let mut params = CertificateParams::new(["127.0.0.1".to_owned()]).unwrap();
    params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    let (server, certificate) = serving(&params);
    let error = trusting(&certificate).get(&url(&server)).unwrap_err().to_string();
    assert!(error.contains("CA:TRUE"), "{error}");
}

#[test]
fn having_no_certificates_is_said() {
    let (server, _) = secure_server("127.0.0.1");
    assert!(matches!(Site::new().get(&url(&server)), Err(Error::NoCertificates(_))));
}

#[test]
fn a_tunnel_keeps_the_two_logins_apart() {
    let (server, certificate) = secure_server("127.0.0.1");
    let proxy = Server::new([Reply::status(502), Reply::Tunnel(server.address)]);
    let mut site = trusting(&certificate);
    site.variables = vec![("HTTPS_PROXY", format!("http://bob:pw@{}", proxy.address))];
    site.get(&url(&server)).unwrap();
    assert_eq!(site.tree(), ["out: abc"]);
    assert_eq!(site.retries.take(), ["the proxy answered 502 Bad Gateway"]);
    let (to_proxy, to_server) = (&proxy.requests()[1], &server.requests()[0]);
    assert!(to_proxy.starts_with(&format!("CONNECT {} HTTP/1.1", server.address)), "{to_proxy}");
    assert!(to_proxy.contains("Ym9iOnB3") && !to_proxy.contains("YW5uOnB3"));
    assert!(to_server.contains("YW5uOnB3") && !to_server.contains("Ym9iOnB3"));
}
