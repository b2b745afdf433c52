//! The primitives that the library's rules call, as in `rust [real::add(REAL1, REAL2) -> REAL]`.
//!
//! Each takes and gives values in their metanotions' forms. The rules, and what each is for, are in the
//! compiler's `library` folder. Work that grows with an argument is counted in rounds, so that a limit on steps
//! bounds the time.

pub mod array;
pub mod cell;
pub mod integer;
pub mod io;
pub mod map;
pub mod place;
pub mod real;
pub mod tally;
pub mod text;

use crate::{Machine, Stop, Value};

/// What a primitive gives: its results, or `None` for a blind alley.
pub type Outcome<const M: usize> = Result<Option<[Value; M]>, Stop>;

/// A primitive for an interpreter: it takes arguments, fills in results, and says whether it holds.
pub type Primitive = fn(&mut Machine<'_>, &[Value], &mut [Value]) -> Result<bool, Stop>;

#[inline(always)]
fn gives(result: Value) -> Outcome<1> {
    Ok(Some([result]))
}

#[inline(always)]
fn holds(condition: bool) -> Outcome<0> {
    Ok(if condition { Some([]) } else { None })
}

/// A tally as a place or a size. One that is too large for that is past every end.
#[inline(always)]
fn index_of(machine: &Machine<'_>, tally: Value) -> usize {
    usize::try_from(machine.heap.count(tally)).unwrap_or(usize::MAX)
}

#[inline(always)]
fn through_slices<const N: usize, const M: usize>(
    primitive: impl Fn(&mut Machine<'_>, [Value; N]) -> Outcome<M>,
    machine: &mut Machine<'_>,
    arguments: &[Value],
    results: &mut [Value],
) -> Result<bool, Stop> {
    let Some(found) = primitive(machine, std::array::from_fn(|index| arguments[index]))? else {
        return Ok(false);
    };
    results[..M].copy_from_slice(&found);
    Ok(true)
}

macro_rules! by_path {
    ($path:expr; $($module:ident: $($name:ident)*;)*) => {
        match $path.split_once("::")? {
            $($((stringify!($module), stringify!($name)) => {
                Some(|machine, arguments, results| through_slices($module::$name, machine, arguments, results))
            })*)*
            _ => None,
        }
    };
}

/// The primitive with a path such as `real::add`.
// Being inline, it is compiled only into programs that interpret grammars.
#[inline]
pub fn find(path: &str) -> Option<Primitive> {
    by_path! { path;
        array: empty new get set size push pop;
        cell: new get set;
        integer: add subtract negate multiply divide divide_floored power bit_and bit_or bit_xor shift_left
            shift_right less at_most unequal from_tally to_tally parse;
        io: line rest report clock;
        map: empty get lacks insert remove merge size pair;
        place: here line column;
        real: add subtract negate multiply divide remainder power root floor ceiling exponential logarithm sine
            cosine arctangent less at_most equal unequal from_tally from_integer to_tally to_integer to_bits
            from_bits parse to_places;
        tally: multiply divide power;
        text: from_marks to_marks from_tally display join size character slice position lower_case upper_case
            quote code from_code from_hex less at_most unequal;
    }
}
