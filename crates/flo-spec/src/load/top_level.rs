//! The settings of the workflow as a whole.

use super::draft::Pen;
use super::library::Library;
use super::params::{Identity, Knobs};
use crate::error::Fault;
use crate::grammar::sections;
use crate::limits::Budget;
use crate::template::Renderer;
use crate::yaml::Node;
use crate::{Hooks, Jobs, Key};

impl<'n> Library<'n> {
    pub(super) fn jobs(&self) -> Result<Option<Jobs>, Fault> {
        self.setting(Key::Jobs, "a whole number from 1, or `auto`", |text| text.parse().ok())
    }

    pub(super) fn remote(&self) -> Result<Option<String>, Fault> {
        self.setting(Key::Remote, "a directory or an `s3://` URL, written out", |text| {
            (!text.trim().is_empty() && !text.contains("{{")).then(|| text.trim().to_owned())
        })
    }

    pub(super) fn store_size(&self) -> Result<Option<u64>, Fault> {
        self.setting(
            Key::StoreSize,
            "a size such as `500M` or `20G`, or `0`",
            super::value::parse_size,
        )
    }

    /// Those of all files, in the order of their tasks.
    pub(super) fn hooks(&'n self, budget: &Budget) -> Result<Hooks, Fault> {
        let mut hooks = Hooks::default();
        for file in self.order() {
            let Some(value) = self.own(file, Key::Hooks) else { continue };
            if !value.is_mapping() {
                return Err(value.bad_setting(Key::Hooks, "a mapping with `before` or `after`"));
            }
            value.check_keys(&sections::HOOKS)?;
            let shell = self.defaults(0).get(Key::Shell).map(Node::shell).transpose()?;
            hooks.shell = shell.unwrap_or_default().or_posix();
            let mut renderer = Renderer::new(budget);
            let mut pen = Pen::new(self.defaults(file).scope(), &mut renderer, budget);
            let (mut used, mut templates) = (foldhash::HashSet::default(), Vec::new());
            value.visit_scalars(&mut |scalar| {
                templates.extend(scalar.text());
                let names =
                    pen.renderer.names(scalar.text().unwrap_or_default(), |it| used.extend([it]));
                names.map_err(|failure| scalar.template_fault(failure))
            })?;
            let knobs = Knobs::new(None, (&self.params, &self.dials), &pen.scope, &used, templates);
            let tuned = knobs.tune(Identity::default(), &pen.scope);
            pen.tune(&tuned);
            hooks.tuning.extend(tuned.tuning);
            for (key, commands) in [("before", &mut hooks.before), ("after", &mut hooks.after)] {
                for item in value.get(key).map_or(&[][..], Node::items) {
                    commands.push(pen.command(item, &hooks.shell)?);
                }
            }
        }
        Ok(hooks)
    }

    /// That of the main file, else of the first that has one.
    fn setting<T>(
        &self,
        key: Key,
        expected: &'static str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>, Fault> {
        let value = (0..self.layouts.len() as u16).find_map(|file| self.own(file, key));
        let read = |value: &Node<'_>| {
            value.text().and_then(parse).ok_or_else(|| value.bad_setting(key, expected))
        };
        value.map(read).transpose()
    }

    fn own(&self, file: u16, key: Key) -> Option<&'n Node<'n>> {
        self.defaults(file).get(key).and(self.layouts[file as usize].top_level()?.get(key.name()))
    }
}
