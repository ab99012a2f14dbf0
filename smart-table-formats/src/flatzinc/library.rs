//! The files that tell MiniZinc which global constraints to hand over whole.

/// All the files in one text. Each starts with this marker and its name.
const LIBRARY: &str = include_str!("library.mzn");
const FILE_MARKER: &str = "\n%%% ";

/// The name and the text of each file of a MiniZinc solver library. A model that is compiled with
/// it calls only predicates that [`Instance`](super::Instance) reads, unless it has floats.
pub fn library() -> impl Iterator<Item = (&'static str, &'static str)> {
    let files = LIBRARY.split(FILE_MARKER).skip(1);
    files
        .filter_map(|file| file.split_once('\n'))
        .map(|(name, text)| (name.trim_end(), text))
}
