//! Which proxy is chosen, and what it is asked.

use url::Url;

use super::harness::Site;
use super::server::{Reply, Server};
use crate::net::Proxy;

fn chosen(url: &str, variables: &[(&'static str, &str)]) -> String {
    let mut site = Site::new();
    site.variables = variables.iter().map(|&(name, value)| (name, value.to_owned())).collect();
    match Proxy::for_url(&Url::parse(url).unwrap(), &|name| site.variable(name)) {
        Ok(Some(proxy)) => proxy.peer.to_string(),
        Ok(None) => "none".to_owned(),
        Err(error) => error.to_string(),
    }
}

#[test]
fn plain_http_is_forwarded_without_a_tunnel() {
    let (proxy, server) = (Server::new([Reply::file("abc")]), Server::new([Reply::status(404)]));
    let mut site = Site::new();
    site.variables = vec![("http_proxy", format!("bob:pw@{}", proxy.address))];
    site.get(&server.url()).unwrap();
    assert_eq!(site.tree(), ["out: abc"]);
    let request = &proxy.requests()[0];
    assert!(request.starts_with(&format!("GET {} HTTP/1.1", server.url())), "{request}");
    assert!(request.contains("proxy-authorization: Basic Ym9iOnB3"));
}

#[test]
fn variables_rank_as_in_curl() {
    let all = [("HTTP_PROXY", "a"), ("HTTPS_PROXY", "b:80"), ("ALL_PROXY", "http://c/")];
    assert_eq!(chosen("http://x.test", &all), "the proxy `c:1080`");
    assert_eq!(chosen("https://x.test", &all), "the proxy `b:80`");
    let both = [("HTTPS_PROXY", "a"), ("https_proxy", "https://b"), ("http_proxy", "")];
    assert_eq!(chosen("https://x.test", &both), "the proxy `b:443`");
    assert_eq!(chosen("http://x.test", &both), "none");
}

#[test]
fn no_proxy_exempts_domains_addresses_and_networks() {
    for (host, list, is_exempt) in [
        ("x.test", "*", true),
        ("x.test", "y.test, .X.test", true),
        ("sub.x.test", "x.test", true),
        ("box.test", "x.test", false),
        ("127.0.0.1", "127.0.0.0/8", true),
        ("127.0.0.1", "0.1,10.0.0.0/8", false),
        ("[::1]", "::1", true),
    ] {
        let proxy = chosen(&format!("http://{host}"), &[("http_proxy", "p"), ("NO_PROXY", list)]);
        assert_eq!(proxy == "none", is_exempt, "{host} in {list}");
    }
}

#[test]
fn an_unusable_proxy_is_named_without_its_password() {
    for value in ["socks5://bob:secret@p", "http://bob:secret/@p"] {
        let error = chosen("http://x.test", &[("all_proxy", value)]);
        assert!(error.starts_with("`all_proxy` names no") && !error.contains("secret"), "{error}");
    }
}
