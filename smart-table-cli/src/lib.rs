//! The XCSP3 reader of the `smart-table` command. It is [`smart_table_formats::xcsp3`], and a
//! program that depends on that crate instead does not build the command line and the server.

pub use smart_table_formats::xcsp3::*;
