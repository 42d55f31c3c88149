//! A server that answers each connection as its script says, and remembers the requests.

use std::io::{self, Read, Write};
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::Arc;
use std::thread;

use parking_lot::Mutex;
use rustls::{ServerConfig, ServerConnection, StreamOwned};

#[derive(Clone)]
pub(super) enum Reply {
    /// Sends these bytes and closes the connection.
    Send(Vec<u8>),
    /// Sends these bytes, and then nothing until the client leaves.
    Stall(Vec<u8>),
    /// Accepts a `CONNECT`, and relays it to this address.
    Tunnel(SocketAddr),
}

impl Reply {
    pub(super) fn raw(text: &str) -> Self {
        Self::Send(text.into())
    }

    pub(super) fn file(content: impl AsRef<[u8]>) -> Self {
        let content = content.as_ref();
        let head = format!("HTTP/1.1 200 OK\r\nContent-Length: {}\r\n\r\n", content.len());
        Self::Send([head.as_bytes(), content].concat())
    }

    pub(super) fn status(code: u16) -> Self {
        Self::raw(&format!("HTTP/1.1 {code} Whatever\r\nContent-Length: 0\r\n\r\n"))
    }

    pub(super) fn redirect(location: &str) -> Self {
        Self::raw(&format!("HTTP/1.1 302 Found\r\nLocation: {location}\r\n\r\n"))
    }
}

pub(super) struct Server {
    pub(super) address: SocketAddr,
    requests: Arc<Mutex<Vec<String>>>,
}

impl Server {
    /// The last reply is repeated.
    pub(super) fn new(script: impl Into<Vec<Reply>>) -> Self {
        Self::start(script.into(), None)
    }

    pub(super) fn start(script: Vec<Reply>, tls: Option<Arc<ServerConfig>>) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server = Self { address: listener.local_addr().unwrap(), requests: Arc::default() };
        let requests = Arc::clone(&server.requests);
        thread::spawn(move || {
            for (turn, socket) in listener.incoming().flatten().enumerate() {
                let reply = &script[turn.min(script.len() - 1)];
                // A client may leave whenever it likes.
                let _ = match &tls {
                    None => serve(&socket, &socket, reply, &requests),
                    Some(config) => {
                        let session = ServerConnection::new(Arc::clone(config)).unwrap();
                        serve(StreamOwned::new(session, &socket), &socket, reply, &requests)
                    }
                };
            }
        });
        server
    }

    pub(super) fn url(&self) -> String {
        format!("http://{}/file", self.address)
    }

    pub(super) fn requests(&self) -> Vec<String> {
        self.requests.lock().clone()
    }
}

fn serve(
    mut stream: impl Read + Write,
    mut socket: &TcpStream,
    reply: &Reply,
    requests: &Mutex<Vec<String>>,
) -> io::Result<()> {
    let mut request = String::new();
    while !request.ends_with("\r\n\r\n") {
        let mut byte = [0];
        stream.read_exact(&mut byte)?;
        request.push(byte[0].into());
    }
    requests.lock().push(request);
    match reply {
        Reply::Send(bytes) => stream.write_all(bytes).and_then(|()| stream.flush()),
        Reply::Stall(bytes) => stream.write_all(bytes).and_then(|()| stream.read_exact(&mut [0])),
        Reply::Tunnel(address) => {
            let far = TcpStream::connect(address)?;
            socket.write_all(b"HTTP/1.1 200 Connection established\r\n\r\n")?;
            thread::scope(|scope| {
                scope.spawn(|| relay(socket, &far));
                relay(&far, socket)
            })
        }
    }
}

fn relay(mut from: &TcpStream, mut to: &TcpStream) -> io::Result<()> {
    let copied = io::copy(&mut from, &mut to);
    copied.and(to.shutdown(Shutdown::Write))
}
