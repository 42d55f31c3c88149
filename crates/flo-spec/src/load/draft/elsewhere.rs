//! `container`, `executor` and `slurm`.

use std::collections::BTreeMap;

use super::Drafter;
use crate::error::Fault;
use crate::grammar::sections;
use crate::template::boolean;
use crate::yaml::Node;
use crate::{Image, Key, Venue};

const IMAGE: &str = "the name of an image, or `{build: DOCKERFILE}`";

impl<'n> Drafter<'_, 'n, '_> {
    pub(super) fn image(&mut self) -> Result<Option<Image>, Fault> {
        let Some(value) = self.definition.get(Key::Container) else { return Ok(None) };
        if value.text().is_some() {
            let is_name = |text: &str| {
                !text.starts_with(['-', '.', '/'])
                    && !text.contains(char::is_whitespace)
                    && !text.ends_with("Dockerfile")
                    && boolean(text) != Some(true)
            };
            let name = self.checked(value, "container", IMAGE, is_name)?;
            let name = name.strip_prefix("docker://").unwrap_or(&name);
            return Ok(
                (!name.is_empty() && boolean(name).is_none()).then(|| Image::Named(name.into()))
            );
        }
        value.check_keys(&sections::BUILD)?;
        let build = value.get("build").ok_or_else(|| value.bad_setting(Key::Container, IMAGE))?;
        let mut path = |node, key| self.checked(node, key, "a path", |text| !text.is_empty());
        let dockerfile = path(build, "build")?;
        let context = value.get("context").map(|it| path(it, "context")).transpose()?;
        let context = context.unwrap_or_else(|| Image::directory_of(&dockerfile).to_owned());
        Ok(Some(Image::Built { dockerfile, context }))
    }

    pub(super) fn executor(&mut self) -> Result<Option<Venue>, Fault> {
        self.quantity(Key::Executor, "`local` or `slurm`", |text| text.parse().ok())
    }

    pub(super) fn slurm_options(&mut self) -> Result<Vec<String>, Fault> {
        let mut options = BTreeMap::new();
        for layer in self.definition.layers(Key::Slurm) {
            if !layer.is_mapping() {
                return Err(
                    layer.bad_setting(Key::Slurm, "a mapping from options of sbatch to values")
                );
            }
            for entry in layer.entries() {
                let name = option_name(&entry.key)?;
                let value = self.pen.plain(&entry.value, "an option's value")?;
                options.insert(name, value.trim().to_owned());
            }
        }
        // `yes` and `no` stay text, since some options take them.
        let options =
            options.into_iter().filter_map(|(name, value)| match &*value.to_lowercase() {
                "true" => Some(format!("--{name}")),
                "false" | "" => None,
                _ => Some(format!("--{name}={value}")),
            });
        Ok(options.collect())
    }
}

fn option_name(key: &Node<'_>) -> Result<String, Fault> {
    let name =
        key.text().unwrap_or_default().trim_start_matches('-').replace('_', "-").to_lowercase();
    if name.len() < 2 || !name.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'-') {
        return Err(key.bad_setting(Key::Slurm, "options by their long names, such as `partition`"));
    }
    // sbatch takes the start of a name for the whole.
    if sections::OWN_OPTIONS.iter().any(|own| own.starts_with(&name)) {
        return Err(key.bad_setting(Key::Slurm, "without this option, which flo has to set itself"));
    }
    Ok(name)
}
