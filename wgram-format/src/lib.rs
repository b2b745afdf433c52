//! The formatter behind `wgram fmt`. None of this is a stable interface.
//!
//! Only the white space between tokens ever changes. The author's line breaks are kept, as they group what
//! belongs together. No pass undoes what an earlier one did, which is why a second run changes nothing.

mod align;
mod breaks;
pub mod concrete;
pub mod files;
mod layout;
mod line_ends;
mod roles;
mod wrap;

use wgram_compiler::diagnostic::Diagnostic;
use wgram_compiler::source::Sources;
use wgram_compiler::syntax::parse_alone;

use concrete::Item;
use layout::Layout;
use line_ends::LineEnds;

/// Why a text was left as it is.
#[derive(Debug)]
pub enum Refusal {
    /// It does not parse.
    Syntax(Sources, Vec<Diagnostic>),
    /// The result would not have been the same grammar. This is a fault of the formatter.
    Changed,
}

/// Lays out the text of one grammar file, which a refusal calls `name`. It reads no file.
pub fn format(name: &str, original: &str) -> Result<String, Refusal> {
    let (sources, _, faults) = parse_alone(name, original);
    if !faults.is_empty() {
        return Err(Refusal::Syntax(sources, faults));
    }
    let (text, line_ends) = LineEnds::split(original);
    let items = concrete::items(&text);
    let mut layouts = Layout::of_items(&items, &text);
    layouts.iter_mut().for_each(breaks::settle);
    align::metarules(&mut layouts);
    layouts.iter_mut().for_each(wrap::wrap);
    align::tables(&mut layouts);
    align::comments(&mut layouts);
    let formatted = line_ends.print(&layouts);

    let (new_text, _) = LineEnds::split(&formatted);
    let is_same = essence(&items, &text).eq(essence(&concrete::items(&new_text), &new_text));
    if is_same && parse_alone(name, &formatted).2.is_empty() { Ok(formatted) } else { Err(Refusal::Changed) }
}

/// All that formatting must keep: each atom, and whether it goes on with the word before it.
fn essence<'a>(items: &'a [Item], text: &'a str) -> impl Iterator<Item = (&'a str, concrete::Role, bool)> {
    items.iter().flat_map(move |item| {
        item.atoms.iter().enumerate().map(move |(at, atom)| {
            let goes_on = at > 0 && atom.continues(&item.atoms[at - 1]);
            (atom.text(text), atom.role, goes_on)
        })
    })
}
