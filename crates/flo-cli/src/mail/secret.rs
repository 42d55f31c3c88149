//! Keeps the password out of text that flo did not write: a server's reply, a command's output.

use std::cmp::Reverse;

use base64::prelude::{BASE64_STANDARD, Engine};
use percent_encoding::percent_decode_str;
use url::Url;

/// Each spelling of the password, the longest first. It has no `Debug`, on purpose.
pub(super) struct Secret(Vec<String>);

impl Secret {
    /// `text` is what `url` was parsed from. Parsing may have escaped more of the password.
    pub(super) fn of(url: &Url, text: &str) -> Self {
        let Some(escaped) = url.password() else { return Self(Vec::new()) };
        let [user, password] =
            [url.username(), escaped].map(|text| percent_decode_str(text).decode_utf8_lossy());
        let mut spellings = vec![
            // As AUTH PLAIN and AUTH LOGIN send it.
            BASE64_STANDARD.encode(format!("\0{user}\0{password}")),
            BASE64_STANDARD.encode(&*password),
            escaped.to_owned(),
            password.into_owned(),
        ];
        let login = text.rsplit_once('@').map(|(login, _)| login);
        spellings.extend(login.and_then(|login| login.splitn(3, ':').nth(2)).map(str::to_owned));
        spellings.sort_by_key(|spelling| Reverse(spelling.len()));
        Self(spellings)
    }

    pub(super) fn mask(&self, text: &str) -> String {
        self.0.iter().fold(text.to_owned(), |text, spelling| text.replace(spelling, "***"))
    }
}
