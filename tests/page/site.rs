//! A server for a project, and plain HTTP to it.

use std::io::{Read, Write};
use std::net::{Ipv4Addr, TcpStream};

use serde_json::Value;

use crate::harness::{Project, Running, eventually};

pub(super) struct Site {
    pub(super) url: String,
    pub(super) port: u16,
    pub(super) token: String,
    pub(super) server: Running,
}

#[derive(Debug)]
pub(super) struct Reply {
    pub(super) status: u16,
    /// In lower case.
    pub(super) head: String,
    pub(super) body: String,
}

impl Site {
    pub(super) fn of(project: &Project) -> Self {
        Self::with(project, "")
    }

    pub(super) fn with(project: &Project, arguments: &str) -> Self {
        let server = project.start(&format!("status --serve --port 0 {arguments}"));
        assert!(eventually(|| server.printed().contains("Ctrl-C")), "{}", server.printed());
        let printed = server.printed();
        let url = printed.split_whitespace().find(|it| it.starts_with("http")).unwrap();
        let rest = url.strip_prefix("http://127.0.0.1:").unwrap();
        let (port, token) = rest.split_once("/?token=").unwrap();
        Self { url: url.into(), port: port.parse().unwrap(), token: token.into(), server }
    }

    /// With the token.
    pub(super) fn get(&self, target: &str) -> Reply {
        Reply::read(self.begin(target))
    }

    /// Asks, and reads nothing yet.
    pub(super) fn begin(&self, target: &str) -> TcpStream {
        self.send(&format!("GET {target}"), &["Host: localhost", &self.authorization()])
    }

    #[track_caller]
    pub(super) fn json(&self, target: &str) -> Value {
        let reply = self.get(target);
        assert_eq!(reply.status, 200, "{reply:?}");
        serde_json::from_str(&reply.body).unwrap()
    }

    /// Waits until the part of the answer at `pointer` is `expected`.
    #[track_caller]
    pub(super) fn comes_to(&self, target: &str, pointer: &str, expected: impl Into<Value>) {
        let (expected, now) = (expected.into(), || self.get(target).body);
        let is_so =
            || serde_json::from_str::<Value>(&now()).unwrap().pointer(pointer) == Some(&expected);
        assert!(eventually(is_so), "expected {expected} at {pointer} in {}", now());
    }

    pub(super) fn authorization(&self) -> String {
        format!("Authorization: Bearer {}", self.token)
    }

    /// With just these headers.
    pub(super) fn request(&self, line: &str, headers: &[&str]) -> Reply {
        Reply::read(self.send(line, headers))
    }

    fn send(&self, line: &str, headers: &[&str]) -> TcpStream {
        let mut stream = TcpStream::connect((Ipv4Addr::LOCALHOST, self.port)).unwrap();
        let headers: String = headers.iter().flat_map(|it| [it, "\r\n"]).collect();
        let request = format!("{line} HTTP/1.1\r\nConnection: close\r\n{headers}\r\n");
        stream.write_all(request.as_bytes()).unwrap();
        stream
    }
}

impl Reply {
    fn read(mut stream: TcpStream) -> Self {
        let mut bytes = Vec::new();
        stream.read_to_end(&mut bytes).unwrap();
        let text = String::from_utf8_lossy(&bytes);
        let (head, body) = text.split_once("\r\n\r\n").unwrap();
        Self { status: head[9..12].parse().unwrap(), head: head.to_lowercase(), body: body.into() }
    }

    #[track_caller]
    pub(super) fn is_refusal(&self, status: u16, words: &str) {
        assert!(self.status == status && self.body.contains(words), "{self:?}");
    }
}
