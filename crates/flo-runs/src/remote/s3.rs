//! A client for S3, set up by the usual variables.

use std::collections::BTreeMap;
use std::env;

use object_store::aws::{AmazonS3, AmazonS3Builder};
use object_store::{ClientOptions, RetryConfig};
use reqwest::Url;

use super::error::{RemoteError, Result};

const KEYS: [&str; 2] = ["AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"];
/// The first that is set counts.
const ENDPOINTS: [&str; 3] = ["AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL", "AWS_ENDPOINT"];

/// Those that start with `AWS_` and are not empty.
struct Variables(BTreeMap<String, String>);

pub(super) fn client(bucket: &str, max_retries: usize) -> Result<AmazonS3> {
    let all = env::vars_os().map(|(name, value)| (name.into_string(), value.into_string()));
    let variables = Variables::among(all.filter_map(|(name, value)| name.ok().zip(value.ok())));
    variables.check()?;
    let endpoint = variables.endpoint()?;
    let is_http = endpoint.as_ref().is_some_and(|url| url.scheme() == "http");

    #[allow(deprecated, reason = "ring lacks post-quantum key exchange, but mail already links it")]
    let _there_may_be_one = rustls::crypto::ring::default_provider().install_default();
    // A limit on a whole request would cut off a big file. `Link` has limits of its own.
    let options = ClientOptions::new()
        .with_timeout_disabled()
        .with_allow_http(is_http)
        .with_no_system_certificates(is_http && variables.has_all(&KEYS));
    let mut builder = AmazonS3Builder::new()
        .with_client_options(options)
        .with_retry(RetryConfig { max_retries, ..RetryConfig::default() });
    for (name, value) in &variables.0 {
        if let Ok(key) = name.to_ascii_lowercase().parse() {
            builder = builder.with_config(key, value);
        }
    }
    if let Some(url) = endpoint {
        let key = object_store::aws::AmazonS3ConfigKey::S3Endpoint;
        builder = builder.with_config(key, url.as_str().trim_end_matches('/'));
    }
    Ok(builder.with_bucket_name(bucket).build()?)
}

impl Variables {
    fn among(all: impl Iterator<Item = (String, String)>) -> Self {
        let set = all.filter(|(name, value)| name.starts_with("AWS_") && !value.trim().is_empty());
        Self(set.map(|(name, value)| (name, value.trim().to_owned())).collect())
    }

    /// object_store panics at a value that cannot go into a header or a URL.
    fn check(&self) -> Result<()> {
        for (name, value) in &self.0 {
            let is_in_name = |c: char| c.is_ascii_alphanumeric() || "-_".contains(c);
            match name.as_str() {
                "AWS_REGION" | "AWS_DEFAULT_REGION" if !value.chars().all(is_in_name) => {
                    return Err(bad(name, "a name such as `eu-west-1`"));
                }
                "AWS_ACCESS_KEY_ID" | "AWS_SESSION_TOKEN" | "AWS_TOKEN"
                    if !value.chars().all(|c| c.is_ascii_graphic()) =>
                {
                    return Err(bad(name, "one word of ASCII"));
                }
                _ => {}
            }
        }
        match KEYS.map(|name| self.0.contains_key(name)) {
            [true, false] => Err(bad(KEYS[1], "set too")),
            [false, true] => Err(bad(KEYS[0], "set too")),
            [false, false] if !self.has_other_credentials() => Err(RemoteError::NoCredentials),
            _ => Ok(()),
        }
    }

    /// Left to itself, object_store would ask an address that only an EC2 instance answers at.
    fn has_other_credentials(&self) -> bool {
        let is = |name, word| self.0.get(name).is_some_and(|it| it.eq_ignore_ascii_case(word));
        self.has_all(&["AWS_WEB_IDENTITY_TOKEN_FILE", "AWS_ROLE_ARN"])
            || self.has_all(&["AWS_CONTAINER_CREDENTIALS_RELATIVE_URI"])
            || self.has_all(&[
                "AWS_CONTAINER_CREDENTIALS_FULL_URI",
                "AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE",
            ])
            || is("AWS_EC2_METADATA_DISABLED", "false")
            || is("AWS_SKIP_SIGNATURE", "true")
    }

    fn has_all(&self, names: &[&str]) -> bool {
        names.iter().all(|&name| self.0.contains_key(name))
    }

    fn endpoint(&self) -> Result<Option<Url>> {
        let Some((name, text)) = ENDPOINTS.iter().find_map(|&it| self.0.get_key_value(it)) else {
            return Ok(None);
        };
        let is_plain = |url: &Url| {
            let rest = url.as_str().strip_prefix(&url.origin().ascii_serialization());
            let is_safe = |c: char| c.is_ascii_alphanumeric() || "-._~/:%[]".contains(c);
            matches!(url.scheme(), "http" | "https")
                && rest == Some(url.path())
                && url.as_str().chars().all(is_safe)
        };
        let url = Url::parse(text).ok().filter(is_plain);
        url.map(Some).ok_or_else(|| bad(name, "a URL such as `https://s3.example.org:9000`"))
    }
}

fn bad(name: &str, expected: &'static str) -> RemoteError {
    RemoteError::BadVariable { name: name.into(), expected }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn verdict(settings: &[(&str, &str)]) -> Result<(), String> {
        let all = settings.iter().map(|&(name, value)| (name.into(), value.into()));
        Variables::among(all).check().map_err(|error| error.to_string())
    }

    #[test]
    fn an_instance_is_asked_for_credentials_only_if_a_variable_says_so() {
        let none = Err("no AWS credentials are set".to_owned());
        assert_eq!(verdict(&[]), none);
        assert_eq!(verdict(&[(KEYS[0], ""), (KEYS[1], " "), ("AWS_PROFILE", "lab")]), none);
        assert_eq!(verdict(&[("AWS_ROLE_ARN", "half of a pair")]), none);
        assert_eq!(verdict(&[("AWS_SKIP_SIGNATURE", "false")]), none);
        assert_eq!(verdict(&[("AWS_EC2_METADATA_DISABLED", "true")]), none);
        assert_eq!(verdict(&[("AWS_EC2_METADATA_DISABLED", "false")]), Ok(()));
    }

    #[test]
    fn keys_come_as_a_pair_and_may_have_a_line_end() {
        assert_eq!(verdict(&[(KEYS[0], "id\r"), (KEYS[1], "secret\n")]), Ok(()));
        let half = verdict(&[(KEYS[0], "id")]);
        assert_eq!(half.unwrap_err(), "`AWS_SECRET_ACCESS_KEY` must be set too");
    }
}
