//! Coverage in LCOV's format: each alternative is a branch of the line on which it begins.

use std::collections::BTreeMap;
use std::io::{self, Write};

use wgram_compiler::source::FileId;

use super::Coverage;

/// For each line, how many runs used each of its alternatives.
type Lines = BTreeMap<u32, Vec<u64>>;

impl Coverage<'_> {
    pub fn write_lcov(&self, out: &mut impl Write) -> io::Result<()> {
        let mut files: BTreeMap<FileId, Lines> = BTreeMap::new();
        for (site, &runs) in &self.runs {
            let line = self.sources.place(site.start).line;
            files.entry(site.start.file).or_default().entry(line).or_default().push(runs);
        }
        for (file, lines) in files {
            let source = &self.sources[file];
            let path = source.path.as_ref().map_or(source.name.clone(), |path| path.display().to_string());
            writeln!(out, "SF:{path}")?;
            write_lines(&lines, out)?;
            writeln!(out, "end_of_record")?;
        }
        Ok(())
    }
}

fn write_lines(lines: &Lines, out: &mut impl Write) -> io::Result<()> {
    for (line, branches) in lines {
        for (branch, runs) in branches.iter().enumerate() {
            writeln!(out, "BRDA:{line},0,{branch},{runs}")?;
        }
    }
    let branches = || lines.values().flatten();
    writeln!(out, "BRF:{}", branches().count())?;
    writeln!(out, "BRH:{}", branches().filter(|&&runs| runs > 0).count())?;
    let runs_of = |branches: &Vec<u64>| branches.iter().copied().max().unwrap_or(0);
    for (line, branches) in lines {
        writeln!(out, "DA:{line},{}", runs_of(branches))?;
    }
    writeln!(out, "LF:{}", lines.len())?;
    writeln!(out, "LH:{}", lines.values().filter(|branches| runs_of(branches) > 0).count())
}
