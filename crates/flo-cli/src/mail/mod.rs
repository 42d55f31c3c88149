//! Sends the mail of `--notify`.

mod deadline;
mod secret;
mod server;

use std::env::{self, VarError};
use std::time::Duration;

use lettre::address::Envelope;
use lettre::message::Mailbox;
use lettre::message::header::{ContentType, HeaderName, HeaderValue};
use lettre::{Address, Message};

pub(crate) use server::{BadUrl, Failure, Server};

pub(crate) const URL: &str = "FLO_SMTP_URL";
pub(crate) const FROM: &str = "FLO_SMTP_FROM";

/// How long the server gets to show that it works. Some make a stranger wait for a few seconds.
const TIME_TO_CHECK: Duration = Duration::from_secs(10);
const TIME_TO_SEND: Duration = Duration::from_secs(30);

#[derive(Debug)]
pub(crate) struct Mailer {
    server: Server,
    sender: Mailbox,
    recipients: Vec<Mailbox>,
}

#[derive(Debug)]
pub(crate) enum BadSetting {
    NotText(&'static str),
    Url(BadUrl),
    Sender,
}

#[derive(Debug)]
pub(crate) struct Letter {
    pub(crate) subject: String,
    pub(crate) body: String,
}

#[derive(Debug)]
pub(crate) struct Undelivered<'a> {
    pub(crate) recipients: &'a [Mailbox],
    pub(crate) failure: Failure,
}

impl Mailer {
    pub(crate) fn from_environment(recipients: Vec<Mailbox>) -> Result<Self, BadSetting> {
        let server = Server::new(setting(URL)?.as_deref()).map_err(BadSetting::Url)?;
        let sender = match setting(FROM)? {
            Some(sender) => mailbox(&sender).map_err(|_| BadSetting::Sender)?,
            None => default_sender(&flo_state::host()),
        };
        Ok(Self { server, sender, recipients })
    }

    pub(crate) fn server(&self) -> &Server {
        &self.server
    }

    pub(crate) fn recipients(&self) -> &[Mailbox] {
        &self.recipients
    }

    /// Connects and logs in, but sends nothing.
    pub(crate) fn check(&self) -> Result<(), Failure> {
        self.server.check(TIME_TO_CHECK)
    }

    pub(crate) fn send(&self, letter: &Letter) -> Vec<Undelivered<'_>> {
        let deadline = deadline::Deadline::after(TIME_TO_SEND);
        let send = |recipients| {
            let message = self.message(letter, recipients);
            let failure = message.and_then(|message| self.server.send(message, deadline)).err()?;
            Some(Undelivered { recipients, failure })
        };
        match send(&self.recipients) {
            // One unknown recipient makes a server refuse them all.
            Some(Undelivered { recipients: [_, _, ..], failure: Failure::Refused(_) }) => {
                self.recipients.chunks(1).filter_map(send).collect()
            }
            undelivered => undelivered.into_iter().collect(),
        }
    }

    fn message(&self, letter: &Letter, recipients: &[Mailbox]) -> Result<Message, Failure> {
        let addresses = recipients.iter().map(|recipient| recipient.email.clone()).collect();
        let envelope = Envelope::new(Some(self.sender.email.clone()), addresses)?;
        // Keeps out-of-office replies away (RFC 3834).
        let automatic = HeaderName::new_from_ascii_str("Auto-Submitted");
        let message = Message::builder()
            .envelope(envelope)
            .from(self.sender.clone())
            .subject(&letter.subject)
            .message_id(None)
            .header(ContentType::TEXT_PLAIN)
            .raw_header(HeaderValue::new(automatic, "auto-generated".into()));
        let message = self.recipients.iter().cloned().fold(message, |message, to| message.to(to));
        Ok(message.body(self.server.mask(&letter.body))?)
    }
}

/// Reads `ada@example.org` or `Ada <ada@example.org>`.
pub(crate) fn mailbox(text: &str) -> Result<Mailbox, &'static str> {
    let mailbox = text.parse().ok().filter(|_| !text.contains(char::is_control));
    mailbox.ok_or("expected one address, such as ada@example.org or root@localhost")
}

fn default_sender(host: &str) -> Mailbox {
    let address = Address::new("flo", host);
    address.unwrap_or_else(|_| Address::new_dangerous("flo", "localhost")).into()
}

/// An empty variable is as good as none.
fn setting(name: &'static str) -> Result<Option<String>, BadSetting> {
    match env::var(name) {
        Ok(value) => Ok(Some(value).filter(|value| !value.is_empty())),
        Err(VarError::NotPresent) => Ok(None),
        Err(VarError::NotUnicode(_)) => Err(BadSetting::NotText(name)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_sender_is_flo_at_any_host_that_can_be_a_domain() {
        assert_eq!(default_sender("node7.example.org").to_string(), "flo@node7.example.org");
        assert_eq!(default_sender("(none)").to_string(), "flo@localhost");
    }

    #[test]
    fn an_address_cannot_start_another_header() {
        assert!(mailbox("ada@example.org\r\nBcc: eve@example.org").is_err());
        assert!(mailbox("\"Ada\r\n Bcc: eve\" <ada@example.org>").is_err());
    }
}
