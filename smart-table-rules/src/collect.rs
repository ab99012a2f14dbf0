//! Collects iterators with less code than the standard library does.
//!
//! `collect` compiles an iterator's `next` twice, and its `size_hint` besides, so that it can allocate
//! once. In code that reads sheets and words messages, that buys nothing and is a large part of a
//! release build's time. A hot loop, or one of very many small vectors, is better off with `collect`.

/// Methods for any iterator, named as in `itertools`.
pub trait Collect: Iterator + Sized {
    /// All the items.
    fn collect_vec(self) -> Vec<Self::Item> {
        let mut all = Vec::new();
        for item in self {
            all.push(item);
        }
        all
    }

    /// All the values, or the first error.
    fn try_collect_vec<T, E>(self) -> Result<Vec<T>, E>
    where
        Self: Iterator<Item = Result<T, E>>,
    {
        let mut all = Vec::new();
        for item in self {
            all.push(item?);
        }
        Ok(all)
    }

    /// The texts with a separator between them.
    fn join(self, separator: &str) -> String
    where
        Self::Item: AsRef<str>,
    {
        let mut joined = Joined::default();
        for item in self {
            joined.push(separator, item.as_ref());
        }
        joined.text
    }
}

impl<I: Iterator> Collect for I {}

#[derive(Default)]
struct Joined {
    text: String,
    has_items: bool,
}

impl Joined {
    fn push(&mut self, separator: &str, item: &str) {
        if std::mem::replace(&mut self.has_items, true) {
            self.text += separator;
        }
        self.text += item;
    }
}
