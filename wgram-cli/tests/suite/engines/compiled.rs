//! Runs in compiled code: many grammars go through the code generator into one program, built by rustc.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use wgram_compiler::emit;
use wgram_compiler::grammar::Outcome as Returns;

use super::{Job, guarded};
use crate::trial::{Invocation, Report};

struct Generated {
    module: String,
    /// A closure for each run.
    runs: Vec<String>,
}

pub fn run(jobs: &[Job]) -> Vec<Vec<Report>> {
    static BATCHES: AtomicUsize = AtomicUsize::new(0);
    let batch = format!("batch-{}-{}", std::process::id(), BATCHES.fetch_add(1, Ordering::Relaxed));
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(batch);
    fs::create_dir_all(&folder).unwrap();

    let mut generated = Vec::from_iter(jobs.iter().enumerate().map(|(index, job)| generate(index, job)));
    while let Err(errors) = build(&folder, &generated) {
        let mut blamed = false;
        for (index, generated) in generated.iter_mut().enumerate() {
            if let Some(error) = errors.lines().find(|line| line.starts_with(&format!("g{index}.rs:"))) {
                *generated = Err(format!("rustc: {error}"));
                blamed = true;
            }
        }
        assert!(blamed, "the batch in {} does not build:\n{errors}", folder.display());
    }
    let count = generated.iter().flatten().map(|it| it.runs.len()).sum();
    let mut reports = execute(&folder.join("batch"), count).into_iter();
    fs::remove_dir_all(&folder).unwrap();

    let of_job = |(job, generated): (&Job, Result<Generated, String>)| match generated {
        Ok(_) => reports.by_ref().take(job.runs.len()).collect(),
        Err(why) => vec![Report::crash(&why); job.runs.len()],
    };
    jobs.iter().zip(generated).map(of_job).collect()
}

fn generate(index: usize, job: &Job) -> Result<Generated, String> {
    let plan = job.plan.as_ref()?;
    let module = guarded(|| emit::emit(job.grammar, plan, &"::wgram_runtime".parse().unwrap()).to_string())?;
    let closure = |&(run, steps): &(&Invocation, u64)| match &job.grammar.entries
        [run.entry_in(job.grammar).unwrap()]
    .result
    {
        Returns::Text => format!("|| texts(|| g{index}::r#{run}, {steps}, |text| text)"),
        Returns::Notions(results) if results.is_empty() => {
            format!("|| all(g{index}::r#{run}, {steps}, |()| String::new())")
        }
        Returns::Notions(results) => {
            let names = Vec::from_iter((0..results.len()).map(|number| format!("n{number}"))).join(", ");
            format!("|| all(g{index}::r#{run}, {steps}, |({names})| marks(&[{names}]))")
        }
    };
    Ok(Generated { module, runs: job.runs.iter().map(closure).collect() })
}

fn build(folder: &Path, generated: &[Result<Generated, String>]) -> Result<(), String> {
    fs::write(folder.join("outcomes.rs"), include_str!("outcomes.rs")).unwrap();
    let mut main = include_str!("driver.rs.in").to_owned();
    let mut runs = String::new();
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
fn execute(program: &Path, count: usize) -> Vec<Report> {
    let mut reports = Vec::new();
    while reports.len() < count {
        let output =
            Command::new(program).arg(reports.len().to_string()).env("RUST_BACKTRACE", "0").output().unwrap();
        let printed = String::from_utf8_lossy(&output.stdout);
        // A run that hangs may have printed half of its line.
        for line in printed.split_inclusive('\n').filter(|line| line.ends_with('\n')) {
            reports.push(Report::of_lines(serde_json::from_str(line).unwrap()));
        }
        if !output.status.success() {
            let message = String::from_utf8_lossy(&output.stderr);
            reports.push(Report::crash(&Vec::from_iter(message.trim().lines().take(2)).join(" ")));
        }
    }
    reports
}
