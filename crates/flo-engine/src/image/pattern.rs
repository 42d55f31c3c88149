//! The patterns of `COPY` and of `.dockerignore`.

use std::ffi::OsStr;
use std::path::Path;

use flo_state::{Files, Found, Result, Root, Walk};
use globset::{GlobBuilder, GlobMatcher};

/// A line of an ignore file, or a source. It covers what it matches, and all below that.
pub(super) struct Pattern {
    /// The start of it that is no pattern.
    base: String,
    /// `None` covers all.
    matcher: Option<GlobMatcher>,
    is_exception: bool,
}

/// The lines of each ignore file. The engines differ in which they read, so all must agree.
pub(super) struct Ignores(pub(super) Vec<Vec<Pattern>>);

impl Ignores {
    /// The last line that covers a name decides.
    fn cover(&self, name: &Path) -> bool {
        let last = |lines: &Vec<Pattern>| {
            lines.iter().rfind(|it| it.covers(name)).map(|it| it.is_exception)
        };
        !self.0.is_empty() && self.0.iter().all(|lines| last(lines) == Some(false))
    }

    fn have_exceptions(&self) -> bool {
        self.0.iter().flatten().any(|line| line.is_exception)
    }
}

impl Pattern {
    pub(super) fn new(text: &str) -> Self {
        let parts: Vec<_> = text.split('/').filter(|it| !matches!(*it, "" | "." | "..")).collect();
        let literal = parts.iter().take_while(|part| !part.contains(['*', '?', '[']));
        let base = literal.copied().collect::<Vec<_>>().join("/");
        let glob = parts.join("/").replace('{', "\\{").replace('}', "\\}");
        let glob = GlobBuilder::new(&glob).literal_separator(true).build().ok();
        let matcher = glob.filter(|_| !parts.is_empty()).map(|it| it.compile_matcher());
        Self { base, matcher, is_exception: false }
    }

    pub(super) fn all_in(ignore_file: &str) -> Vec<Self> {
        let lines = ignore_file.trim_start_matches('\u{feff}').lines().map(str::trim);
        let patterns =
            lines.filter(|line| !line.starts_with('#')).map(|line| match line.strip_prefix('!') {
                Some(rest) => Self { is_exception: true, ..Self::new(rest.trim()) },
                None => Self::new(line),
            });
        patterns.filter(|it| it.matcher.is_some()).collect()
    }

    /// The files that it covers, by their names in the `context`. What it spells out counts even if
    /// it is litter, or lies behind a link.
    pub(super) fn find(
        &self,
        root: &Root,
        context: &Path,
        ignores: &Ignores,
    ) -> Result<Vec<Found>> {
        let (base, top) = (Path::new(&self.base), context.join(&self.base));
        let mut found = match root.stat(&top)? {
            None => Vec::new(),
            Some(stat) if stat.is_directory() => {
                let counts =
                    |name: &OsStr| ignores.have_exceptions() || !ignores.cover(&base.join(name));
                let below = Files::walk(root, &top, Walk::Input, counts)?.into_iter();
                below
                    .map(|it| Found { name: base.join(&*it.name).into_os_string().into(), ..it })
                    .collect()
            }
            Some(stat) => {
                vec![Found { name: base.as_os_str().into(), stat, is_link: false, counts: true }]
            }
        };
        let is_copied = |name: &Path| self.covers(name) && !ignores.cover(name);
        found.retain(|found| !found.stat.is_directory() && is_copied(Path::new(&found.name)));
        Ok(found)
    }

    fn covers(&self, name: &Path) -> bool {
        self.matcher
            .as_ref()
            .is_none_or(|it| name.ancestors().any(|name| name != "" && it.is_match(name)))
    }
}
