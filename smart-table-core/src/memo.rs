//! A place where plain data keeps what a higher layer has worked out from it.

use std::any::Any;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, OnceLock};

/// A value that is made once, of a type that its owner need not know. That lets a model keep its
/// filters without importing them. Clones share the value, if there is one by then.
#[derive(Clone, Default)]
pub(crate) struct Memo(OnceLock<Arc<dyn Any + Send + Sync>>);

// The value is stored only once it is whole, so a panic leaves nothing half done.
impl UnwindSafe for Memo {}
impl RefUnwindSafe for Memo {}

impl Memo {
    /// The value, which `make` gives unless it is known. Every call must name the same type.
    pub fn get_or_make<T: Any + Send + Sync>(&self, make: impl FnOnce() -> T) -> &T {
        let value = self.0.get_or_init(|| Arc::new(make()));
        value.downcast_ref().expect("a memo has one type")
    }

    /// The same, where `make` may give up. A later call then tries again.
    pub fn get_or_try<T: Any + Send + Sync>(&self, make: impl FnOnce() -> Option<T>) -> Option<&T> {
        let made = match self.0.get() {
            Some(_) => None,
            None => Some(make()?),
        };
        Some(self.get_or_make(|| made.expect("a memo that was empty has been made")))
    }
}
