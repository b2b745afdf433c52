//! The tests of the command and of the three engines, in one binary so that they link once.

mod cases;
mod command;
mod engines;
mod folder;
mod lining_up;
mod order;
mod random;
mod sentences;
mod testing;
mod trial;
