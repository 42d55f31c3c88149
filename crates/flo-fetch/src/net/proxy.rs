//! Which proxy serves a URL, by the variables that curl reads.

use std::net::IpAddr;

use ipnet::IpNet;
use url::Url;

use super::socket::Peer;
use crate::error::{Error, Result};
use crate::login;

pub(crate) struct Proxy {
    pub(crate) peer: Peer,
    /// The value of its `Proxy-Authorization`.
    pub(super) login: Option<String>,
}

impl Proxy {
    pub(crate) fn for_url(
        url: &Url,
        variable: &dyn Fn(&str) -> Option<String>,
    ) -> Result<Option<Self>> {
        let first_set = |names: &[&'static str]| {
            names.iter().find_map(|&name| Some((name, variable(name).filter(|v| !v.is_empty())?)))
        };
        let server = Peer::server(url);
        let exempt = first_set(&["no_proxy", "NO_PROXY"]);
        if exempt.is_some_and(|(_, list)| is_listed(server.name(), &list)) {
            return Ok(None);
        }
        let chosen = if server.is_secure {
            first_set(&["https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY"])
        } else {
            // Not `HTTP_PROXY`, which under CGI is set by whoever sends a request.
            first_set(&["http_proxy", "all_proxy", "ALL_PROXY"])
        };
        let Some((variable, value)) = chosen else { return Ok(None) };
        Self::parse(value.trim()).map(Some).map_err(|reason| Error::BadProxy { variable, reason })
    }

    fn parse(text: &str) -> Result<Self, String> {
        let (scheme, rest) = text.split_once("://").unwrap_or(("http", text));
        let (is_secure, usual_port) = match scheme.to_ascii_lowercase().as_str() {
            "http" => (false, 1080),
            "https" => (true, 443),
            _ => return Err("its scheme is not `http` or `https`".to_owned()),
        };
        // Under its own scheme, an explicit port 80 would be dropped as the default.
        let url = Url::parse(&format!("proxy://{rest}")).map_err(|error| error.to_string())?;
        let host = url.host_str().ok_or("it has no host")?.to_owned();
        let peer = Peer { host, port: url.port().unwrap_or(usual_port), is_secure, is_proxy: true };
        Ok(Self { peer, login: login::authorization(&url) })
    }
}

fn is_listed(host: &str, list: &str) -> bool {
    let address = host.parse::<IpAddr>();
    list.split([',', ' ', '\t']).filter(|entry| !entry.is_empty()).any(|entry| match address {
        _ if entry == "*" => true,
        Ok(address) => {
            entry.trim_matches(['[', ']']).parse() == Ok(address)
                || entry.parse::<IpNet>().is_ok_and(|network| network.contains(&address))
        }
        Err(_) => host
            .trim_end_matches('.')
            .strip_suffix(&entry.trim_matches('.').to_ascii_lowercase())
            .is_some_and(|rest| rest.is_empty() || rest.ends_with('.')),
    })
}
