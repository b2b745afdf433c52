//! Why something is matched as text, and whether its author would expect that.

pub type AsText = String;
