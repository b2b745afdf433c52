//! What the engine is asked, and what it answers. The page's `protocol.ts` is the other side, and explains it.

use serde::{Deserialize, Serialize};

#[derive(Deserialize)]
pub struct Request {
    pub task: Task,
    pub project: Project,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Task {
    Check,
    First,
    All,
    Derive,
}

#[derive(Deserialize)]
pub struct Project {
    pub files: Vec<SourceFile>,
    pub entry: String,
    pub arguments: Vec<String>,
    pub input: String,
}

#[derive(Deserialize)]
pub struct SourceFile {
    pub name: String,
    pub text: String,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Outcome {
    Checked { report: Report },
    Done,
    Derived { tree: Vec<TreeNode> },
    Failed { message: String },
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Report {
    pub problems: Vec<Problem>,
    pub entries: Option<Vec<Entry>>,
    pub reads_input: bool,
}

#[derive(Serialize)]
pub struct Problem {
    pub file: String,
    pub from: usize,
    pub to: usize,
    pub severity: &'static str,
    pub message: String,
    pub rendered: String,
    pub mends: Vec<Mend>,
}

#[derive(Serialize)]
pub struct Mend {
    pub title: String,
    pub from: usize,
    pub to: usize,
    pub replacement: String,
}

#[derive(Serialize)]
pub struct Entry {
    pub name: String,
    pub parameters: Vec<Parameter>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Parameter {
    pub name: String,
    pub is_text: bool,
}

#[derive(Serialize)]
pub struct TreeNode {
    pub label: String,
    pub kind: &'static str,
    pub children: Vec<usize>,
}
