//! What each pass does to the printed intermediate form.
//!
//! A grammar in this folder is named after its pass, with anything after a dot. What follows `//- ` must be there
//! before the pass and not after it, what follows `//+ ` must be there only after it, and what follows `//= ` must be
//! there both times. ` / ` parts one line from the next. To see the whole of it: `wgram expand --ir --after PASS FILE`.

use std::fs;
use std::path::Path;

use wgram_compiler::plan::{Options, Pass};

fn printed(source: &str, pass: Pass) -> String {
    let mut loaded = wgram_compiler::load_text("pass.wg", source);
    let text = loaded.print_ir(&Options { validate: true, ..Options::default() }, pass);
    let text = text.unwrap_or_else(|| panic!("{}", loaded.render(false)));
    Vec::from_iter(text.lines().map(str::trim)).join(" / ")
}

fn grammars() -> Vec<(String, Pass, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/passes");
    let names = fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let read = |name: String| {
        let pass =
            Pass::named(name.split('.').next().unwrap()).unwrap_or_else(|| panic!("{name} names no pass"));
        let source = fs::read_to_string(folder.join(&name)).unwrap();
        (name, pass, source)
    };
    names.filter(|name| name.ends_with(".wg")).map(read).collect()
}

#[test]
fn each_pass_does_what_its_grammars_say() {
    let mut faults = String::new();
    for (name, pass, source) in grammars() {
        let earlier = Pass::ALL.iter().rfind(|&&earlier| earlier < pass);
        let before = earlier.map_or(String::new(), |&earlier| printed(&source, earlier));
        let after = printed(&source, pass);
        let mut claims = 0;
        for line in source.lines() {
            let wanted = match line.get(..4) {
                Some("//- ") => [true, false],
                Some("//+ ") => [false, true],
                Some("//= ") => [true, true],
                _ => continue,
            };
            claims += 1;
            let found = [&before, &after].map(|text| text.contains(&line[4..]));
            if found != wanted {
                faults += &format!("\n{name}: {line}\n  is there before and after: {found:?}");
            }
        }
        assert!(claims > 0, "{name} claims nothing");
    }
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn each_pass_that_changes_procedures_has_a_grammar() {
    let tested = Vec::from_iter(grammars().into_iter().map(|(_, pass, _)| pass));
    let untested = Pass::ALL.iter().filter(|pass| **pass != Pass::Idle && !tested.contains(pass));
    assert_eq!(Vec::from_iter(untested.map(|pass| pass.name())), [""; 0]);
}

mod validator {
    use wgram_compiler::ir::Program;
    use wgram_compiler::ir::procedure::{Clause, Step};
    use wgram_compiler::ir::validate::validate_procedure;

    /// What the validator says once the clause that recurses is damaged.
    fn verdict(damage: impl FnOnce(&mut Clause)) -> String {
        let source =
            "N :: EMPTY; N i.  pub fn draw(N) -> String: N stars.  N i stars: N stars, \"*\".  stars: .";
        let mut program: Program =
            wgram_compiler::load_text("stars.wg", source).plan(&Default::default()).unwrap().program;
        let id = program.procedures.ids().find(|&id| program.procedures[id].clauses.len() == 2).unwrap();
        damage(&mut program.procedures[id].clauses[0]);
        validate_procedure(&program, id).err().unwrap_or_default()
    }

    #[test]
    fn each_kind_of_damage_is_named() {
        assert_eq!(verdict(|_| {}), "");
        assert_eq!(verdict(|it| it.guard.clear()), "in clause 0, a local is used where it has no value");
        assert_eq!(verdict(|it| it.guard.extend(it.guard.clone())), "in clause 0, a local is defined twice");
        assert_eq!(
            verdict(|it| it.rivals = vec![0]),
            "in clause 0, its rivals are not later clauses, in order"
        );
        assert_eq!(verdict(|it| it.body.push(Step::Skip)), "in clause 0, it reads while writing");
        let drop_arguments = |clause: &mut Clause| {
            for step in &mut clause.body {
                if let Step::Call(call) = step {
                    call.arguments.clear();
                }
            }
        };
        assert_eq!(verdict(drop_arguments), "in clause 0, a call has the wrong number of arguments");
    }
}

#[test]
fn the_architecture_shows_real_ir() {
    let manual = include_str!("../../../docs/architecture.md").replace("\r\n", "\n");
    let (_, section) = manual.split_once("## One rule, all the way").unwrap();
    let blocks =
        Vec::from_iter(section.split("```text\n").skip(1).map(|block| block.split("```").next().unwrap()));
    let shown = Vec::from_iter(blocks[1].lines().map(str::trim)).join(" / ");
    assert!(printed(blocks[0], Pass::LAST).starts_with(&shown));
}
