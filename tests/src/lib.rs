//! A small CLAP host, for the demo and the tests.
