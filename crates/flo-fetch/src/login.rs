//! The user and password in a URL: sent to a server, and kept from the screen.

use base64::prelude::{BASE64_STANDARD, Engine};
use percent_encoding::percent_decode_str;
use url::Url;

use crate::error::one_line;

/// The URL without its password, and safe to print.
pub fn shown(url: &str) -> String {
    if let Ok(mut parsed) = Url::parse(url)
        && parsed.set_password(None).is_ok()
    {
        return parsed.into();
    }
    // A password with a stray `/` may be what broke it, so all up to the last `@` is suspect.
    let Some((before, after)) = url.rsplit_once('@') else { return one_line(url) };
    let user_start = before.find("://").map_or(0, |at| at + "://".len());
    let user_end = before[user_start..].find(':').map_or(before.len(), |at| user_start + at);
    one_line(format!("{}@{after}", &before[..user_end]))
}

/// The value of the header that presents the login in `url`, if it has one.
pub(crate) fn authorization(url: &Url) -> Option<String> {
    if url.username().is_empty() && url.password().is_none() {
        return None;
    }
    let login = format!("{}:{}", url.username(), url.password().unwrap_or_default());
    let login: Vec<u8> = percent_decode_str(&login).collect();
    Some(format!("Basic {}", BASE64_STANDARD.encode(login)))
}

/// Whether a login meant for `first` may go to `next`: the same server, or its secure side.
pub(crate) fn may_follow(first: &Url, next: &Url) -> bool {
    let is_upgrade = next.scheme() == "https"
        && first.host() == next.host()
        && (first.port(), next.port()) == (None, None);
    is_upgrade || first.origin() == next.origin()
}
