//! Work that is begun ahead of time, for a reader that hands on its results one by one.

use std::sync::{Arc, Mutex, PoisonError, mpsc};

use super::threads::count;

type Work<T> = Box<dyn FnOnce() -> T + Send>;

/// Work that another thread may do ahead of time. Dropping it before that thread has begun calls it off.
pub(crate) struct Task<T> {
    work: Arc<Mutex<Option<Work<T>>>>,
    result: mpsc::Receiver<T>,
}

impl<T: Send + 'static> Task<T> {
    pub fn new(enabled: bool, work: impl FnOnce() -> T + Send + 'static) -> Self {
        let (send, result) = mpsc::channel();
        let task = Self { work: Arc::new(Mutex::new(Some(Box::new(work)))), result };
        if count(enabled) > 1 {
            let work = Arc::downgrade(&task.work);
            rayon::spawn_fifo(move || {
                if let Some(work) = work.upgrade().and_then(|work| claim(&work)) {
                    // The task may have been dropped since.
                    let _ = send.send(work());
                }
            });
        }
        task
    }

    /// Does the work now, or waits for the thread that is at it. Meanwhile it does later tasks.
    pub fn finish(self) -> T {
        if let Some(work) = claim(&self.work) {
            return work();
        }
        loop {
            if let Ok(result) = self.result.try_recv() {
                return result;
            }
            if rayon::yield_local() != Some(rayon::Yield::Executed) {
                return self.result.recv().expect("the thread that claims the work sends its result");
            }
        }
    }
}

fn claim<W>(work: &Mutex<Option<W>>) -> Option<W> {
    work.lock().unwrap_or_else(PoisonError::into_inner).take()
}
