//! The tests of the command and of both engines, in one binary so that they link once.

mod cases;
mod command;
mod compiled;
mod folder;
mod interpreted;
mod lining_up;
mod random;
mod sentences;
mod trial;
