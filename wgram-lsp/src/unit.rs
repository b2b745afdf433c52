//! One grammar at one moment, worked out in stages, each when it is first needed.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use wgram_compiler::Loaded;
use wgram_compiler::analysis::Analysis;
use wgram_compiler::explain::Explanation;
use wgram_compiler::load::load_from;
use wgram_compiler::modes::Modes;
use wgram_compiler::plan::{Options, plan};
use wgram_compiler::source::{Disk, Loader, Source, Unreadable};

use crate::library::Library;
use crate::paths;
use crate::resolved::{File, Resolved};
use crate::text::{Encoding, Text};

/// The text of each file that is not to be read from the disk.
pub type Texts = BTreeMap<PathBuf, Arc<Text>>;

pub struct Unit {
    root: PathBuf,
    /// Every file of the grammar, so that all stages see one text whatever happens on the disk.
    texts: Texts,
    /// The paths that loading asked for, found or not. An edit to any other leaves this unit as it is.
    asked: Vec<PathBuf>,
    pub resolved: Resolved,
    checked: OnceLock<Option<Loaded>>,
    explanations: OnceLock<Vec<Explanation>>,
}

impl Unit {
    /// None if its first file cannot be read.
    pub fn load(root: &Path, open: &Texts, library: &Library, encoding: Encoding) -> Option<Self> {
        let reader = Reader::new(open);
        let loaded = load_from(root, &reader).ok()?;
        let file = |source: &Source| {
            let path = match source.library {
                Some(module) => library.path(module),
                None => paths::identity(source.path.as_deref().unwrap_or(root)),
            };
            let text = open.get(&path).filter(|text| text.plain == source.text).cloned();
            File { text: text.unwrap_or_else(|| Arc::new(Text::new(source.text.clone(), encoding))), path }
        };
        let files: Vec<File> = loaded.sources.iter().map(file).collect();
        Some(Self {
            root: root.to_owned(),
            texts: files.iter().map(|file| (file.path.clone(), Arc::clone(&file.text))).collect(),
            asked: reader.asked.into_inner(),
            resolved: Resolved::new(loaded, files.into_iter().collect()),
            checked: OnceLock::new(),
            explanations: OnceLock::new(),
        })
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn depends_on(&self, path: &Path) -> bool {
        self.asked.iter().any(|asked| asked == path)
    }

    /// The grammar with all its diagnostics. Checking rewrites a grammar, so this is a second copy.
    pub fn checked(&self) -> &Loaded {
        let check = || {
            let mut loaded = load_from(&self.root, &Reader::new(&self.texts)).ok()?;
            // A file that was missing may have come since.
            if loaded.sources.iter().count() != self.resolved.files.len() {
                return None;
            }
            loaded.check();
            Some(loaded)
        };
        self.checked.get_or_init(check).as_ref().unwrap_or(&self.resolved.loaded)
    }

    /// What `wgram explain` goes by, for the checked grammar. A grammar with an error has none.
    pub fn explanations(&self) -> &[Explanation] {
        let explain = || {
            let analysis = Analysis::new(self.checked().accepted()?);
            Some(plan(&analysis, &Modes::new(&analysis), &Options::default()).ok()?.explanations)
        };
        self.explanations.get_or_init(|| explain().unwrap_or_default())
    }
}

/// Gives the compiler the texts that it has, and the disk for the rest.
struct Reader<'a> {
    texts: &'a Texts,
    asked: RefCell<Vec<PathBuf>>,
}

impl<'a> Reader<'a> {
    fn new(texts: &'a Texts) -> Self {
        Self { texts, asked: RefCell::default() }
    }
}

impl Loader for Reader<'_> {
    fn read(&self, path: &Path) -> Result<String, Unreadable> {
        let identity = self.identity(path);
        let text = self.texts.get(&identity).map(|text| text.original.clone());
        self.asked.borrow_mut().push(identity);
        match text {
            Some(text) => Ok(text),
            // To read a pipe or a device could wait for ever, or take the client's messages.
            None if path.exists() && !path.is_file() => {
                Err(Unreadable { path: path.to_owned(), reason: "it is not a regular file".to_owned() })
            }
            None => Disk.read(path),
        }
    }

    fn identity(&self, path: &Path) -> PathBuf {
        paths::identity(path)
    }
}
