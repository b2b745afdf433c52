//! The open documents at one moment, and the grammars that they are part of.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use lsp_types::{Location, Uri};
use wgram_compiler::source::Span;

use crate::capabilities::Client;
use crate::inclusions::Inclusions;
use crate::library::Library;
use crate::paths;
use crate::resolved::Resolved;
use crate::text::Text;
use crate::unit::{Texts, Unit};

#[derive(Clone)]
pub struct Document {
    /// As the client spells it.
    pub uri: Uri,
    pub version: i32,
    pub text: Arc<Text>,
}

/// What the client has told the server.
#[derive(Clone)]
pub struct Inputs {
    pub client: Client,
    pub library: Library,
    pub folders: Vec<PathBuf>,
    pub documents: BTreeMap<PathBuf, Document>,
}

pub struct Workspace {
    pub inputs: Inputs,
    on_disk: Arc<OnceLock<Inclusions>>,
    /// As on the disk, but for the open documents.
    inclusions: OnceLock<Inclusions>,
    /// By their first files.
    units: Mutex<BTreeMap<PathBuf, Arc<Unit>>>,
    is_outdated: AtomicBool,
}

impl Workspace {
    /// It reads the disk afresh.
    pub fn new(inputs: Inputs) -> Self {
        Self {
            inputs,
            on_disk: Arc::default(),
            inclusions: OnceLock::new(),
            units: Mutex::default(),
            is_outdated: AtomicBool::new(false),
        }
    }

    /// After an edit to an open document. It keeps all that the edit cannot have changed.
    pub fn edited(&self, path: &Path, document: Document) -> Self {
        let mut inputs = self.inputs.clone();
        inputs.documents.insert(path.to_owned(), document);
        let mut units = self.units().clone();
        units.retain(|_, unit| !unit.depends_on(path));
        Self { on_disk: Arc::clone(&self.on_disk), units: Mutex::new(units), ..Self::new(inputs) }
    }

    /// Tells the work that is under way on it to stop.
    pub fn outdate(&self) {
        self.is_outdated.store(true, Ordering::Relaxed);
    }

    pub fn is_outdated(&self) -> bool {
        self.is_outdated.load(Ordering::Relaxed)
    }

    fn units(&self) -> MutexGuard<'_, BTreeMap<PathBuf, Arc<Unit>>> {
        self.units.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn open_texts(&self) -> Texts {
        self.inputs
            .documents
            .iter()
            .map(|(path, document)| (path.clone(), Arc::clone(&document.text)))
            .collect()
    }

    /// The grammars that a file is in. A module of the library is in those of the open documents that use it.
    pub fn units_with(&self, path: &Path) -> Vec<Arc<Unit>> {
        if self.inputs.library.holds(path) {
            let mut units = self.open_units();
            units.retain(|unit| unit.resolved.has_file(path));
            return units;
        }
        let roots = self.inclusions().roots(path);
        let units = roots.iter().filter_map(|root| self.unit(root));
        let units: Vec<Arc<Unit>> = units.filter(|unit| unit.resolved.has_file(path)).collect();
        // Loading may have given up before it came to this file.
        if units.is_empty() { self.unit(path).into_iter().collect() } else { units }
    }

    /// The grammars that the open documents are in, each once.
    pub fn open_units(&self) -> Vec<Arc<Unit>> {
        let own = self.inputs.documents.keys().filter(|path| !self.inputs.library.holds(path));
        let mut roots = BTreeSet::new();
        own.flat_map(|path| self.units_with(path))
            .filter(|unit| roots.insert(unit.root().to_owned()))
            .collect()
    }

    fn unit(&self, root: &Path) -> Option<Arc<Unit>> {
        if let Some(unit) = self.units().get(root) {
            return Some(Arc::clone(unit));
        }
        // The lock is not held meanwhile, as the next edit needs it.
        let unit = Arc::new(self.load(root, &self.open_texts())?);
        Some(Arc::clone(self.units().entry(root.to_owned()).or_insert(unit)))
    }

    /// A grammar as it would be with other texts.
    pub fn load(&self, root: &Path, texts: &Texts) -> Option<Unit> {
        Unit::load(root, texts, &self.inputs.library, self.inputs.client.encoding)
    }

    fn inclusions(&self) -> &Inclusions {
        self.inclusions.get_or_init(|| {
            let mut inclusions = self.on_disk.get_or_init(|| self.search_disk()).clone();
            self.inputs.documents.iter().for_each(|(path, document)| inclusions.set(path, &document.text));
            inclusions
        })
    }

    /// A document may be outside the client's folders, so its own folder is searched too, and the one above.
    fn search_disk(&self) -> Inclusions {
        let mut inclusions = Inclusions::default();
        self.inputs.folders.iter().for_each(|folder| inclusions.search(folder, usize::MAX));
        let files = self.inputs.documents.keys().filter(|path| path.is_absolute());
        let nearby: BTreeSet<&Path> = files.flat_map(|path| path.ancestors().skip(1).take(2)).collect();
        nearby.into_iter().for_each(|folder| inclusions.search(folder, 1));
        inclusions
    }

    pub fn uri(&self, path: &Path) -> Uri {
        self.inputs.documents.get(path).map_or_else(|| paths::to_uri(path), |document| document.uri.clone())
    }

    /// A place that the client can open.
    pub fn location(&self, resolved: &Resolved, span: Span) -> Location {
        let file = &resolved.files[span.file];
        if let Err(error) = self.inputs.library.provide(&file.path) {
            eprintln!("cannot write `{}`: {error}", file.path.display());
        }
        Location::new(self.uri(&file.path), file.text.range(span.range()))
    }
}
