//! Compiles a van Wijngaarden grammar into a native interpreter.
