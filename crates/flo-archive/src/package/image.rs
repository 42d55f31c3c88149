//! An image that has flo and a package's project in it, and runs the workflow.

use std::collections::BTreeSet;
use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use flo_exec::Engine;
use flo_state::{Action, Root};

use super::{Package, is_image_id};
use crate::{Error, Result, name};

const PROJECT: &str = "project";
const LIBRARIES: &str = "/usr/local/lib/flo";
const LAUNCHER: &str = "/usr/local/bin/flo";

impl Package {
    /// `base` is an image's name or id. It must have the tasks' programs, and `/bin/sh`.
    pub fn build_image(&self, base: &str, tag: &str) -> Result<()> {
        if !cfg!(target_os = "linux") {
            return Err(Error::NotLinux);
        }
        let engine = Engine::find(self.watch().signals.clone())?;
        let temporary = std::env::temp_dir();
        let context = tempfile::tempdir().map_err(Action::Create.on(&temporary))?;
        let (context, unwritten) = (context.path(), || Action::Write.on::<io::Error>(&temporary));
        let project = context.join("top").join(PROJECT);
        fs::create_dir_all(&project).map_err(unwritten())?;
        self.extract(&Root::open(&project)?, |top| !name::is_internal(top))?;
        open_up(&project).and_then(|()| copy_flo(context)).map_err(unwritten())?;

        // docker takes no id after `FROM`.
        let alias = is_image_id(base).then(|| format!("localhost/flo-base:{base}"));
        alias.iter().try_for_each(|alias| engine.tag(base, alias))?;
        let dockerfile = context.join("Dockerfile");
        fs::write(&dockerfile, self.dockerfile(alias.as_deref().unwrap_or(base)))
            .map_err(unwritten())?;
        let built = engine.build(&dockerfile, context, tag);
        alias.iter().for_each(|alias| _ = engine.untag(alias));
        Ok(built?)
    }

    /// Words of the user's stand only in JSON, which the builder takes as it is.
    fn dockerfile(&self, base: &str) -> String {
        let (description, invocation) = (&self.description, &self.description.invocation);
        let mut words =
            Vec::from([LAUNCHER, "run", "--local", "--executor=local"].map(str::to_owned));
        words.push(format!("--config={}", description.workflow));
        words.extend(invocation.profile.iter().map(|profile| format!("--profile={profile}")));
        words.extend(description.downloads.iter().map(|task| format!("--skip={task}")));
        words.extend(invocation.arguments());
        words.extend((!invocation.words.is_empty()).then(|| "--".to_owned()));
        words.extend_from_slice(&invocation.words);
        let command = serde_json::Value::from(words);
        format!(
            "FROM {base}\nCOPY lib/ {LIBRARIES}/\nCOPY flo {LAUNCHER}\nCOPY top/ /\n\
             WORKDIR /{PROJECT}\nENTRYPOINT []\nCMD {command}\n"
        )
    }
}

/// The base may have another C library, or none. So flo brings its own, and the loader for that.
fn copy_flo(context: &Path) -> io::Result<()> {
    let libraries = context.join("lib");
    fs::create_dir(&libraries)?;
    fs::copy("/proc/self/exe", libraries.join("flo"))?;
    let mut call = format!("{LIBRARIES}/flo");
    for library in loaded_libraries()? {
        let name = library.file_name().unwrap_or_default().to_string_lossy();
        fs::copy(&library, libraries.join(soname(&name)))?;
        if name.starts_with("ld-") {
            call =
                format!("{LIBRARIES}/{} --library-path {LIBRARIES} {LIBRARIES}/flo", soname(&name));
        }
    }
    fs::write(context.join("flo"), format!("#!/bin/sh\nexec {call} \"$@\"\n"))?;
    fs::set_permissions(context.join("flo"), Permissions::from_mode(0o755))
}

fn loaded_libraries() -> io::Result<BTreeSet<PathBuf>> {
    let maps = fs::read_to_string("/proc/self/maps")?;
    let paths = maps.lines().filter_map(|line| Some(Path::new(&line[line.find('/')?..])));
    let is_library =
        |path: &&Path| path.file_name().is_some_and(|it| it.to_string_lossy().contains(".so"));
    Ok(paths.filter(is_library).map(Path::to_owned).collect())
}

/// The name by which a program asks for the library in a file of this name.
fn soname(file: &str) -> String {
    match (file.split_once(".so."), file.split_once('-')) {
        (Some((stem, version)), _) => {
            format!("{stem}.so.{}", version.split('.').next().unwrap_or(version))
        }
        // Before 2.34, the files of glibc had its version in their names.
        (None, Some(("ld", _))) => file.to_owned(),
        (None, Some((stem @ ("libc" | "libm"), _))) => format!("{stem}.so.6"),
        (None, Some(("libpthread", _))) => "libpthread.so.0".to_owned(),
        (None, Some(("libdl", _))) => "libdl.so.2".to_owned(),
        (None, Some(("librt", _))) => "librt.so.1".to_owned(),
        (None, _) => file.to_owned(),
    }
}

/// So that the workflow runs as whichever user the container has.
fn open_up(path: &Path) -> io::Result<()> {
    let metadata = path.symlink_metadata()?;
    if metadata.is_dir() {
        fs::read_dir(path)?.try_for_each(|entry| open_up(&entry?.path()))?;
    }
    let mode = if metadata.permissions().mode() & 0o100 == 0 { 0o666 } else { 0o777 };
    if metadata.is_symlink() {
        Ok(())
    } else {
        fs::set_permissions(path, Permissions::from_mode(mode))
    }
}
