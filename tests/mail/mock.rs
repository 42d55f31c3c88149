//! As much of an SMTP server as it takes to receive a mail.

use std::io::{self, BufRead, BufReader, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use mailparse::{MailHeaderMap, addrparse_header};

/// It knows no user called `nobody`, and refuses every login by repeating it.
pub(super) struct Mock {
    pub(super) address: SocketAddr,
    inbox: Receiver<Mail>,
}

#[derive(Debug, Default)]
pub(super) struct Mail {
    pub(super) recipients: Vec<String>,
    data: String,
}

impl Mock {
    pub(super) fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let (address, (delivered, inbox)) = (listener.local_addr().unwrap(), mpsc::channel());
        thread::spawn(move || {
            for client in listener.incoming().flatten() {
                let _it_may_hang_up = serve(&client, &delivered);
            }
        });
        Self { address, inbox }
    }

    pub(super) fn url(&self) -> String {
        format!("smtp://{}", self.address)
    }

    /// A mail is here before its sender is told so.
    pub(super) fn mails(&self) -> Vec<Mail> {
        self.inbox.try_iter().collect()
    }

    #[track_caller]
    pub(super) fn only_mail(&self) -> Mail {
        let [mail] = self.mails().try_into().expect("exactly one mail");
        mail
    }
}

fn serve(mut client: &TcpStream, delivered: &Sender<Mail>) -> io::Result<()> {
    let mut lines = BufReader::new(client).lines().map_while(Result::ok);
    let mut mail = Mail::default();
    client.write_all(b"220 mock\r\n")?;
    while let Some(line) = lines.next() {
        let reply = match &line[..4] {
            "EHLO" => "250-mock\r\n250 AUTH PLAIN".to_owned(),
            "AUTH" => format!("535 no good: {line}"),
            "RCPT" if line.contains("<nobody@") => "550 no such user".to_owned(),
            "RCPT" => {
                mail.recipients.push(line.split(['<', '>']).nth(1).unwrap().to_owned());
                "250 ok".to_owned()
            }
            "DATA" => {
                client.write_all(b"354 go on\r\n")?;
                let data = lines.by_ref().take_while(|line| line != ".");
                mail.data =
                    data.map(|it| format!("{}\r\n", it.strip_prefix('.').unwrap_or(&it))).collect();
                delivered.send(std::mem::take(&mut mail)).map_err(io::Error::other)?;
                "250 ok".to_owned()
            }
            "QUIT" => "221 bye".to_owned(),
            _ => "250 ok".to_owned(),
        };
        client.write_all(format!("{reply}\r\n").as_bytes())?;
    }
    Ok(())
}

impl Mail {
    pub(super) fn header(&self, name: &str) -> String {
        self.parsed().headers.get_first_value(name).unwrap_or_default()
    }

    pub(super) fn addressees(&self) -> String {
        let to = addrparse_header(self.parsed().headers.get_first_header("To").unwrap());
        to.unwrap().to_string()
    }

    pub(super) fn body(&self) -> String {
        self.parsed().get_body().unwrap().replace("\r\n", "\n")
    }

    fn parsed(&self) -> mailparse::ParsedMail<'_> {
        mailparse::parse_mail(self.data.as_bytes()).unwrap()
    }
}
