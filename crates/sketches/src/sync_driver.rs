use std::sync::{Mutex, MutexGuard, PoisonError};

use graphsketch_primitives::parallel::lock;

use crate::VertexSketch;
use crate::driver::Driver;

/// Makes a driver `Sync`. Only the few operations that take `&self` pay for the lock.
pub(crate) struct SyncDriver<S: VertexSketch>(Mutex<Box<dyn Driver<S>>>);

impl<S: VertexSketch> SyncDriver<S> {
    pub(crate) fn new(driver: Box<dyn Driver<S>>) -> Self {
        Self(Mutex::new(driver))
    }

    pub(crate) fn get(&mut self) -> &mut (dyn Driver<S> + 'static) {
        &mut **self.0.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn lock(&self) -> MutexGuard<'_, Box<dyn Driver<S>>> {
        lock(&self.0)
    }
}
