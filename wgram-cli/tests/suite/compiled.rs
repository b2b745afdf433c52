//! Runs in compiled code: many grammars go through the code generator into one program, built by rustc.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use wgram_compiler::analysis::Analysis;
use wgram_compiler::grammar::Outcome as Returns;
use wgram_compiler::modes::Modes;
use wgram_compiler::{emit, plan};

use crate::trial::{Outcome, Trial, load};

const HANG: Duration = Duration::from_secs(30);

pub struct Compiled {
    /// One for each of the trial's runs.
    pub outcomes: Vec<Outcome>,
    pub explanations: Vec<plan::Explanation>,
}

struct Generated {
    module: String,
    /// A closure for each run.
    runs: Vec<String>,
    explanations: Vec<plan::Explanation>,
}

pub fn run_compiled(trials: &[Trial]) -> Vec<Compiled> {
    static BATCHES: AtomicUsize = AtomicUsize::new(0);
    let batch = format!("batch-{}-{}", std::process::id(), BATCHES.fetch_add(1, Ordering::Relaxed));
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(batch);
    fs::create_dir_all(&folder).unwrap();

    let mut generated: Vec<_> = trials.iter().enumerate().map(generate_guarded).collect();
    while let Err(errors) = build(&folder, &generated) {
        let mut blamed = false;
        for (index, generated) in generated.iter_mut().enumerate() {
            if let Some(error) = errors.lines().find(|line| line.starts_with(&format!("g{index}.rs:"))) {
                (*generated, blamed) = (Err(format!("rustc: {error}")), true);
            }
        }
        assert!(blamed, "the batch in {} does not build:\n{errors}", folder.display());
    }
    let count = generated.iter().flatten().map(|it| it.runs.len()).sum();
    let mut outcomes = execute(&folder.join("batch"), count).into_iter();
    fs::remove_dir_all(&folder).unwrap();

    let compiled = trials.iter().zip(generated).map(|(trial, generated)| match generated {
        Ok(it) => Compiled {
            outcomes: outcomes.by_ref().take(it.runs.len()).collect(),
            explanations: it.explanations,
        },
        Err(why) => Compiled { outcomes: vec![crash(&why); trial.runs.len()], explanations: Vec::new() },
    });
    compiled.collect()
}

fn crash(why: &str) -> Outcome {
    Outcome::new([], format!("crash: {}", why.trim()))
}

/// A panic spoils just its own grammar. A hang ends the test, since nothing can stop a thread.
fn generate_guarded((index, trial): (usize, &Trial)) -> Result<Generated, String> {
    let ((sender, receiver), own) = (channel(), trial.clone());
    std::thread::spawn(move || sender.send(generate(index, &own)).is_ok());
    match receiver.recv_timeout(HANG) {
        Ok(generated) => generated,
        Err(RecvTimeoutError::Disconnected) => Err("the compiler panicked".to_owned()),
        Err(RecvTimeoutError::Timeout) => panic!("the compiler hangs on\n{}", trial.source),
    }
}

fn generate(index: usize, trial: &Trial) -> Result<Generated, String> {
    let grammar = load(&trial.source)?;
    let analysis = Analysis::new(&grammar);
    let plan = plan::plan(&analysis, &Modes::new(&analysis), &trial.options).map_err(|it| it.message)?;
    let module = emit::emit(&grammar, &plan, &"::wgram_runtime".parse().unwrap()).to_string();
    let runs = trial.runs.iter().map(|run| match &grammar.entries[run.entry_in(&grammar).unwrap()].result {
        Returns::Text => format!("|| texts(|| g{index}::{run})"),
        Returns::Notions(results) => {
            let names = Vec::from_iter(results.iter().enumerate().map(|(n, _)| format!("n{n}"))).join(", ");
            format!("|| all(g{index}::{run}, |({names})| marks(&[{names}]))")
        }
    });
    Ok(Generated { module, runs: runs.collect(), explanations: plan.explanations })
}

fn build(folder: &Path, generated: &[Result<Generated, String>]) -> Result<(), String> {
    let (mut main, mut runs) = (include_str!("driver.rs.in").to_owned(), String::new());
    for (index, generated) in generated.iter().enumerate() {
        let Ok(generated) = generated else { continue };
        fs::write(folder.join(format!("g{index}.rs")), &generated.module).unwrap();
        writeln!(main, "mod g{index};").unwrap();
        generated.runs.iter().for_each(|run| writeln!(runs, "{run},").unwrap());
    }
    fs::write(folder.join("batch.rs"), format!("{main}const RUNS: &[fn() -> Vec<String>] = &[\n{runs}];\n"))
        .unwrap();
    let built = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()))
        .args(["batch.rs", "--edition=2024", "--cap-lints=allow", "--error-format=short"])
        .args(["-Cstrip=debuginfo", "-Ccodegen-units=1"])
        .arg(format!("--extern=wgram_runtime={}", runtime().display()))
        .arg(format!("-Ldependency={}", runtime().with_file_name("deps").display()))
        .current_dir(folder)
        .output()
        .unwrap();
    if built.status.success() { Ok(()) } else { Err(String::from_utf8_lossy(&built.stderr).into_owned()) }
}

/// The runtime's library, with its debug assertions. It has a folder of its own, which no other build locks.
fn runtime() -> &'static Path {
    static LIBRARY: OnceLock<PathBuf> = OnceLock::new();
    LIBRARY.get_or_init(|| {
        let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("runtime");
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["build", "--quiet", "--offline", "--package=wgram-runtime", "--target-dir"]).arg(&target);
        assert!(cargo.status().unwrap().success(), "the runtime does not build");
        target.join("debug/libwgram_runtime.rlib")
    })
}

/// After a run that crashes, the program is started again at the next.
fn execute(program: &Path, count: usize) -> Vec<Outcome> {
    let mut outcomes = Vec::new();
    while outcomes.len() < count {
        let output = Command::new(program)
            .arg(outcomes.len().to_string())
            .env("RUST_BACKTRACE", "0")
            .output()
            .unwrap();
        for line in String::from_utf8_lossy(&output.stdout).lines() {
            let mut results: Vec<String> = serde_json::from_str(line).unwrap();
            let end = results.pop().unwrap();
            outcomes.push(Outcome::new(results, end));
        }
        if !output.status.success() {
            let message = String::from_utf8_lossy(&output.stderr);
            outcomes.push(crash(&Vec::from_iter(message.trim().lines().take(2)).join(" ")));
        }
    }
    outcomes
}
