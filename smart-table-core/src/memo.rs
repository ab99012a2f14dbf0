//! Places where plain data keeps what a higher layer has worked out from it.

use std::any::Any;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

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

    pub fn is_set(&self) -> bool {
        self.0.get().is_some()
    }

    /// As [`get_or_make`](Self::get_or_make), where `make` may give up. A later call then tries again.
    pub fn get_or_try<T: Any + Send + Sync>(&self, make: impl FnOnce() -> Option<T>) -> Option<&T> {
        let made = match self.0.get() {
            Some(_) => None,
            None => Some(make()?),
        };
        Some(self.get_or_make(|| made.expect("a memo that was empty has been made")))
    }
}

/// The latest of a series of values, from which the next can be made. Clones start with the same one.
#[derive(Default)]
pub(crate) struct Latest(Mutex<Option<Arc<dyn Any + Send + Sync>>>);

impl Latest {
    pub fn set(&self, value: Arc<dyn Any + Send + Sync>) {
        *lock(&self.0) = Some(value);
    }

    pub fn take<T: Any + Send + Sync>(&self) -> Option<Arc<T>> {
        lock(&self.0).take()?.downcast().ok()
    }
}

impl Clone for Latest {
    fn clone(&self) -> Self {
        Self(Mutex::new(lock(&self.0).clone()))
    }
}

/// Values that change as they are used. Each is taken out meanwhile, so that no thread waits for
/// another, and a panic leaves nothing half done. A clone starts empty.
#[derive(Default)]
pub(crate) struct Pool(Mutex<Vec<Box<dyn Any + Send>>>);

impl Pool {
    pub fn put(&self, value: Box<dyn Any + Send>) {
        lock(&self.0).push(value);
    }

    pub fn take<T: Any>(&self) -> Option<Box<T>> {
        lock(&self.0).pop()?.downcast().ok()
    }
}

impl Clone for Pool {
    fn clone(&self) -> Self {
        Self::default()
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
