//! A connection that heeds a stop, and gives up on a silent peer.

use std::fmt;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

use url::Url;

use crate::error::{Error, Result};
use crate::watch::{TICK, Watch};

/// For each of a host's addresses.
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);

pub(super) trait Duplex: Read + Write {}

impl<T: Read + Write> Duplex for T {}

/// A socket, under any number of layers of TLS.
pub(super) type Stream<'a> = Box<dyn Duplex + 'a>;

/// The other end of a connection.
#[derive(Debug)]
pub(crate) struct Peer {
    /// As in a URL: an IPv6 address has its brackets.
    pub(super) host: String,
    pub(super) port: u16,
    pub(super) is_secure: bool,
    pub(super) is_proxy: bool,
}

impl Peer {
    pub(super) fn server(url: &Url) -> Self {
        Self {
            host: url.host_str().unwrap_or_default().to_owned(),
            port: url.port_or_known_default().unwrap_or_default(),
            is_secure: url.scheme() == "https",
            is_proxy: false,
        }
    }

    pub(super) fn authority(&self) -> String {
        format!("{}:{}", self.host, self.port)
    }

    pub(super) fn name(&self) -> &str {
        self.host.trim_matches(['[', ']'])
    }
}

impl fmt::Display for Peer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let role = if self.is_proxy { "the proxy " } else { "" };
        write!(f, "{role}`{}`", self.authority())
    }
}

pub(super) struct Socket<'a> {
    stream: TcpStream,
    patience: Duration,
    watch: &'a Watch<'a>,
}

impl<'a> Socket<'a> {
    pub(super) fn connect(peer: &Peer, patience: Duration, watch: &'a Watch<'a>) -> Result<Self> {
        let (name, port) = (peer.name().to_owned(), peer.port);
        let stream = watch
            .wait_for(move || open(&name, port))
            .map_err(|cause| Error::Unreachable { peer: peer.to_string(), cause })?;
        Ok(Self { stream, patience, watch })
    }

    fn persist<T>(&self, mut attempt: impl FnMut(&TcpStream) -> io::Result<T>) -> io::Result<T> {
        // Ticks are counted, not the time passed, so that being suspended is not taken for a stall.
        let mut silence = Duration::ZERO;
        while silence < self.patience {
            self.watch.go_on().map_err(io::Error::other)?;
            let start = Instant::now();
            match attempt(&self.stream) {
                Err(error)
                    if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
                outcome => return outcome,
            }
            silence += start.elapsed().min(TICK);
        }
        Err(io::Error::other(Error::Stalled(self.patience)))
    }
}

fn open(name: &str, port: u16) -> io::Result<TcpStream> {
    let mut failure = io::Error::other("the host has no address");
    for address in (name, port).to_socket_addrs()? {
        match TcpStream::connect_timeout(&address, CONNECT_TIMEOUT) {
            Ok(stream) => {
                stream.set_nodelay(true)?;
                stream.set_read_timeout(Some(TICK))?;
                stream.set_write_timeout(Some(TICK))?;
                return Ok(stream);
            }
            Err(error) => failure = error,
        }
    }
    Err(failure)
}

impl Read for Socket<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.persist(|mut stream| stream.read(buffer))
    }
}

impl Write for Socket<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.persist(|mut stream| stream.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
