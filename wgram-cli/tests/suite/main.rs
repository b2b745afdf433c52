//! The tests of the command and of both engines, in one binary so that they link once.

mod cases;
mod compiled;
mod interpreted;
mod random;
mod trial;
