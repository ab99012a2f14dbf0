//! The sizes past which a file is refused. `docs/command.md` states them for users.

/// Bytes of a file, after decompression.
pub const MAX_FILE_BYTES: u64 = 1 << 30;
/// Bytes of the dictionary that a compressed file asks for. `xz -9` asks for 64 MiB.
pub const MAX_DICTIONARY_BYTES: u32 = 256 << 20;
/// Bytes of one tag, comment or CDATA section.
pub const MAX_MARKUP_BYTES: u64 = 64 << 20;
/// Levels of elements within elements, and of operators within operators.
pub const MAX_DEPTH: usize = 256;
/// Elements within one constraint or one array.
pub const MAX_PARTS: usize = 1_000_000;
/// Variables of a file, and so cells of one array.
pub const MAX_VARIABLES: usize = 10_000_000;
/// Terms of one list, once compact forms are expanded.
pub const MAX_LIST_TERMS: usize = 10_000_000;
/// Terms of a file outside its tables, once compact forms and templates are expanded.
pub const MAX_TERMS: usize = 50_000_000;
/// Terms of a constraint that is stated for each pair of its items.
pub const MAX_PAIRWISE_TERMS: usize = 10_000_000;
/// Transitions of one automaton, with one for each value of a range or a set.
pub const MAX_TRANSITIONS: u64 = 10_000_000;

/// Text that is read again counts towards [`MAX_TERMS`] as a term for every this many bytes, which
/// is about what a short number and its separator take.
pub const BYTES_PER_TERM: usize = 4;

/// The longest list for a table whose entries grow as the square of that length. A longer one
/// is not refused, but stated in another way.
pub const MAX_QUADRATIC: usize = 256;
