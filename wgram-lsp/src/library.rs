//! The library is inside the compiler, but an editor shows only files. So each module gets a copy on the disk.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::path::{Path, PathBuf};

use wgram_compiler::library::MODULES;

use crate::paths;

#[derive(Clone)]
pub struct Library {
    folder: PathBuf,
}

impl Library {
    /// The folder is named for what it holds, so that two versions of the command can share a cache.
    pub fn new(cache: &Path) -> Self {
        let mut hasher = DefaultHasher::new();
        MODULES.hash(&mut hasher);
        Self { folder: paths::identity(cache).join(format!("std-{:016x}", hasher.finish())) }
    }

    pub fn path(&self, module: &str) -> PathBuf {
        self.folder.join(module).with_extension("wg")
    }

    pub fn holds(&self, path: &Path) -> bool {
        path.parent() == Some(&self.folder)
    }

    /// The name and the source of the module that a path is the copy of.
    pub fn module(&self, path: &Path) -> Option<(&'static str, &'static str)> {
        MODULES.iter().copied().find(|(name, _)| self.holds(path) && self.path(name) == path)
    }

    /// Makes sure that a path can be opened, if it is one of the copies.
    pub fn provide(&self, path: &Path) -> io::Result<()> {
        let Some((_, source)) = self.module(path) else { return Ok(()) };
        if fs::read(path).is_ok_and(|copy| copy == source.as_bytes()) {
            return Ok(());
        }
        fs::create_dir_all(&self.folder)?;
        // Another thread or server may be doing the same, and nobody may see half a file.
        let draft = path.with_extension(format!("{}-{:?}", std::process::id(), std::thread::current().id()));
        fs::write(&draft, source)?;
        let mut permissions = fs::metadata(&draft)?.permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&draft, permissions)?;
        fs::rename(draft, path)
    }
}
