//! One HTTP request and its answer, on a connection of their own.

use std::io::{self, ErrorKind, Read, Write};

use ureq_proto::BodyMode;
use ureq_proto::client::state::{RecvBody, RecvResponse};
use ureq_proto::client::{Call, RecvResponseResult, SendRequestResult};
use ureq_proto::http::header::USER_AGENT;
use ureq_proto::http::{Response, request};

use super::socket::Stream;
use crate::error::{Error, Result, one_line};
use crate::watch::BUFFER_SIZE;

/// How a request names what it wants.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Usual,
    /// By its whole URL, for a proxy to forward.
    Absolute,
}

pub(super) struct Answer<'a> {
    pub(super) head: Response<()>,
    pub(super) body: Body<'a>,
}

pub(super) fn ask(
    mut stream: Stream<'_>,
    request: request::Builder,
    form: Form,
) -> Result<Answer<'_>> {
    let mut call = send(&mut stream, request, form)?;
    let mut inbox = Inbox { stream, unread: Vec::new() };
    let head = loop {
        let (used, head) = call.try_response(&inbox.unread, false).map_err(garbled)?;
        inbox.unread.drain(..used);
        if let Some(head) = head {
            break head;
        }
        if used == 0 && inbox.receive().map_err(Error::in_transfer)? == 0 {
            return Err(Error::Cut(closed_early()));
        }
    };
    let call = match call.proceed() {
        Some(RecvResponseResult::RecvBody(call)) => Some(call),
        _ => None,
    };
    Ok(Answer { head, body: Body { call, inbox } })
}

fn send(
    stream: &mut Stream<'_>,
    request: request::Builder,
    form: Form,
) -> Result<Call<RecvResponse>> {
    let request = request.header(USER_AGENT, concat!("flo/", env!("CARGO_PKG_VERSION")));
    let mut call = Call::new(request.body(()).map_err(unsendable)?).map_err(unsendable)?;
    call.absolute_form(form == Form::Absolute);
    let mut call = call.proceed();
    let mut buffer = vec![0; BUFFER_SIZE];
    while !call.can_proceed() {
        let count = call.write(&mut buffer).map_err(unsendable)?;
        stream.write_all(&buffer[..count]).map_err(Error::in_transfer)?;
    }
    stream.flush().map_err(Error::in_transfer)?;
    match call.proceed().map_err(unsendable)? {
        Some(SendRequestResult::RecvResponse(call)) => Ok(call),
        _ => unreachable!("the request has no body, and all of its head was sent"),
    }
}

/// Reads as the bytes of the file, and fails if they end before the server said they would.
pub(super) struct Body<'a> {
    /// `None` if there is no body.
    call: Option<Call<RecvBody>>,
    inbox: Inbox<'a>,
}

impl<'a> Body<'a> {
    /// The bytes still to come, if the server has said.
    pub(super) fn length(&self) -> Option<u64> {
        match self.call.as_ref().map(Call::body_mode) {
            Some(BodyMode::LengthDelimited(length)) => Some(length),
            Some(BodyMode::NoBody) | None => Some(0),
            Some(BodyMode::Chunked | BodyMode::CloseDelimited) => None,
        }
    }

    /// For a tunnel. Nothing of it is in the inbox, because in TLS the client speaks first.
    pub(super) fn into_stream(self) -> Stream<'a> {
        self.inbox.stream
    }
}

impl Read for Body<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(call) = &mut self.call else { return Ok(0) };
        let ends_by_closing = call.body_mode() == BodyMode::CloseDelimited;
        loop {
            let (used, count) = call
                .read(&self.inbox.unread, buffer)
                .map_err(|error| io::Error::other(garbled(error)))?;
            self.inbox.unread.drain(..used);
            let is_whole = !ends_by_closing && (call.can_proceed() || call.is_ended_chunked());
            if count > 0 || is_whole || buffer.is_empty() {
                return Ok(count);
            }
            if used == 0 && self.inbox.receive()? == 0 {
                return if ends_by_closing { Ok(0) } else { Err(closed_early()) };
            }
        }
    }
}

struct Inbox<'a> {
    stream: Stream<'a>,
    unread: Vec<u8>,
}

impl Inbox<'_> {
    /// Adds to what is unread. Returns how much, which is 0 once the connection is closed.
    fn receive(&mut self) -> io::Result<usize> {
        let kept = self.unread.len();
        if kept >= BUFFER_SIZE {
            return Err(io::Error::other(garbled("a header is too long")));
        }
        self.unread.resize(BUFFER_SIZE, 0);
        let received = self.stream.read(&mut self.unread[kept..]);
        self.unread.truncate(kept + received.as_ref().unwrap_or(&0));
        match received {
            // Many servers close without TLS's farewell. HTTP's framing tells if that was early.
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => Ok(0),
            other => other,
        }
    }
}

fn closed_early() -> io::Error {
    io::Error::new(ErrorKind::UnexpectedEof, "the server closed the connection")
}

fn garbled(reason: impl ToString) -> Error {
    Error::Garbled(one_line(reason))
}

fn unsendable(reason: impl ToString) -> Error {
    Error::BadUrl(one_line(reason))
}
