//! Secures a connection, trusting the system's certificates.

use std::io;
use std::sync::Arc;

use rustls::crypto::CryptoProvider;
use rustls::pki_types::ServerName;
use rustls::{CertificateError, ClientConfig, ClientConnection, RootCertStore, StreamOwned};
use rustls_native_certs::CertificateResult;

use super::socket::{Peer, Stream};
use crate::error::{Error, Result, one_line};

pub(super) struct Tls<'a> {
    certificates: &'a dyn Fn() -> CertificateResult,
    /// Made at first use, as that reads many files.
    config: Option<Arc<ClientConfig>>,
}

impl<'a> Tls<'a> {
    pub(super) fn new(certificates: &'a dyn Fn() -> CertificateResult) -> Self {
        Self { certificates, config: None }
    }

    pub(super) fn secure(&mut self, mut stream: Stream<'a>, peer: &Peer) -> Result<Stream<'a>> {
        let name = ServerName::try_from(peer.name().to_owned()).map_err(|why| failed(peer, why))?;
        let mut session =
            ClientConnection::new(self.config(peer)?, name).map_err(|why| failed(peer, why))?;
        while session.is_handshaking() {
            session.complete_io(&mut stream).map_err(|cause| handshake_failed(peer, cause))?;
        }
        Ok(Box::new(StreamOwned::new(session, stream)))
    }

    fn config(&mut self, peer: &Peer) -> Result<Arc<ClientConfig>> {
        if let Some(config) = &self.config {
            return Ok(Arc::clone(config));
        }
        let config = ClientConfig::builder_with_provider(provider())
            .with_safe_default_protocol_versions()
            .map_err(|why| failed(peer, why))?
            .with_root_certificates(roots((self.certificates)())?)
            .with_no_client_auth();
        Ok(Arc::clone(self.config.insert(Arc::new(config))))
    }
}

#[allow(deprecated, reason = "ring lacks post-quantum key exchange, but mail already links it")]
pub(crate) fn provider() -> Arc<CryptoProvider> {
    Arc::new(rustls::crypto::ring::default_provider())
}

fn roots(found: CertificateResult) -> Result<RootCertStore> {
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(found.certs);
    if roots.is_empty() {
        let reason = found.errors.first().map_or_else(|| "none are installed".to_owned(), one_line);
        return Err(Error::NoCertificates(reason));
    }
    Ok(roots)
}

fn failed(peer: &Peer, reason: impl ToString) -> Error {
    Error::Tls { peer: peer.to_string(), reason: one_line(reason) }
}

fn handshake_failed(peer: &Peer, cause: io::Error) -> Error {
    match cause.downcast() {
        Ok(rustls::Error::InvalidCertificate(flaw)) => {
            let reason = match flaw {
                CertificateError::UnknownIssuer | CertificateError::BadSignature => {
                    "no trusted authority has signed it".to_owned()
                }
                // The usual flaw of a home-made one, which rustls has no variant for.
                CertificateError::Other(other)
                    if other.to_string().contains("CaUsedAsEndEntity") =>
                {
                    "it is marked as an authority's (CA:TRUE), not a server's".to_owned()
                }
                other => one_line(other),
            };
            Error::Untrusted { peer: peer.to_string(), reason }
        }
        Ok(other) => failed(peer, other),
        Err(cause) => Error::in_transfer(cause),
    }
}
