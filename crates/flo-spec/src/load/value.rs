//! Reads the values of settings from their nodes.

use std::time::Duration;

use bytesize::ByteSize;

use crate::error::Fault;
use crate::grammar::Section;
use crate::problem::Problem;
use crate::template::{self, Failure};
use crate::yaml::{Entry, Node};
use crate::{Key, Shell};

impl Node<'_> {
    pub(super) fn bad_setting(&self, key: Key, expected: &'static str) -> Fault {
        self.fault(Problem::BadSetting { key: key.name(), expected })
    }

    /// For a key within a setting.
    pub(super) fn bad_option(&self, key: &'static str, expected: &'static str) -> Fault {
        self.fault(Problem::BadOption { key, expected })
    }

    /// The text of a scalar that is no template.
    pub(super) fn written(&self, key: &'static str) -> Result<&str, Fault> {
        let text =
            self.text().ok_or_else(|| self.bad_option(key, "text, and no list or mapping"))?;
        match text.contains("{{") {
            true => Err(self.bad_option(key, "written out, for it is not a template")),
            false => Ok(text),
        }
    }

    pub(super) fn template_fault(&self, failure: Failure) -> Fault {
        Fault::new(failure.problem, self.place_of(failure.span))
    }

    pub(super) fn switch(&self, key: &'static str) -> Result<bool, Fault> {
        let is_on = self.text().and_then(template::boolean);
        is_on.ok_or_else(|| self.fault(Problem::BadSetting { key, expected: "`true` or `false`" }))
    }

    /// The entry `key` of a mapping, which is off unless it is given.
    pub(super) fn option(&self, key: &'static str) -> Result<bool, Fault> {
        self.get(key).map_or(Ok(false), |value| value.switch(key))
    }

    pub(super) fn check_keys(&self, section: &Section) -> Result<(), Fault> {
        let is_unknown = |entry: &&Entry<'_>| section.names().all(|name| name != entry.name());
        let unknown = self.entries().iter().find(is_unknown);
        unknown.map_or(Ok(()), |entry| Err(entry.key.unknown_key(section.what, section.names())))
    }

    pub(super) fn unknown_key(
        &self,
        what: &'static str,
        known: impl Iterator<Item = &'static str>,
    ) -> Fault {
        let key = self.text().unwrap_or_default().into();
        self.fault(Problem::UnknownKey { key, what, known: known.collect() })
    }

    pub(super) fn shell(&self) -> Result<Shell, Fault> {
        let words = match self.text() {
            Some(text) => shlex::split(text),
            None => self.items().iter().map(|word| word.text().map(str::to_owned)).collect(),
        };
        let words = words.filter(|it| !it.is_empty() && !it.iter().any(|word| word.contains("{{")));
        words.map(Shell).ok_or_else(|| {
            self.bad_setting(Key::Shell, "a program with its arguments, written out")
        })
    }
}

/// A bare number is in seconds. `humantime` would read `1M` as a month.
pub(super) fn duration(text: &str) -> Option<Duration> {
    const LONGEST: Duration = Duration::from_secs(10 * 365 * 24 * 3600);
    let seconds = || Duration::try_from_secs_f64(text.parse().ok()?).ok();
    let duration = humantime::parse_duration(&text.to_lowercase()).ok().or_else(seconds)?;
    (!duration.is_zero() && duration <= LONGEST).then_some(duration)
}

/// In bytes, as `store_size` is spelled.
pub fn parse_size(text: &str) -> Option<u64> {
    if text.trim() == "0" { Some(0) } else { bytes(text.trim()) }
}

/// `4G` and `4GB` are 4 GiB, as they are to Slurm, podman and the JVM. A bare number could be anything.
pub(super) fn bytes(text: &str) -> Option<u64> {
    let text = text.to_ascii_lowercase();
    let number = text.trim_end_matches('b').trim_end_matches('i');
    number.ends_with(['k', 'm', 'g', 't']).then_some(())?;
    format!("{number}ib").parse().ok().map(|ByteSize(bytes)| bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_are_read_as_people_write_them() {
        let seconds = |text| duration(text).map(|it| it.as_secs_f64());
        let read = ["90", "0.5", "90s", "1.5h", "1h 30m", "2 days", "10 min", "1M", "200ms"];
        assert_eq!(
            read.map(seconds),
            [90.0, 0.5, 90.0, 5400.0, 5400.0, 172_800.0, 600.0, 60.0, 0.2].map(Some)
        );
        assert_eq!(["0", "-1", "soon", "1:30", "nan", "1e99"].map(seconds), [None; 6]);
    }

    #[test]
    fn sizes_need_a_unit() {
        assert_eq!(["4G", "4 GB", "4gib", "4096M"].map(bytes), [Some(4 << 30); 4]);
        assert_eq!(bytes("1.5K"), Some(1536));
        assert_eq!(["4", "G", "-1G", "lots"].map(bytes), [None; 4]);
    }
}
