//! The threads of one call or one run of the command.

use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::thread;

use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

/// The readers of the other syntaxes recurse on deeply nested input. Untouched stack costs nothing.
const STACK: usize = 1 << 30;
const MOST_THREADS: usize = 256;

pub fn cores() -> usize {
    thread::available_parallelism().map_or(1, NonZeroUsize::get)
}

/// Does the work in a pool of so many threads, in which all that follows runs too. The error is that of a panic.
pub fn with_threads<T: Send>(count: usize, work: impl FnOnce() -> T + Send) -> thread::Result<T> {
    let pool = |count: usize| ThreadPoolBuilder::new().num_threads(count).stack_size(STACK).build();
    catch_unwind(AssertUnwindSafe(|| match pool(count.min(MOST_THREADS)).or_else(|_| pool(1)) {
        Ok(pool) => pool.install(work),
        // A system that grants no such stack still reads all but the deepest input.
        Err(_) => work(),
    }))
}

/// Whether there are other threads to share the work.
pub fn has_threads() -> bool {
    rayon::current_thread_index().is_some() && rayon::current_num_threads() > 1
}

/// The result of `work` for each item and its index, in order. The items are also begun in order.
pub fn map<Item: Sync, T: Send>(items: &[Item], work: impl Fn(usize, &Item) -> T + Sync) -> Vec<T> {
    let numbered = items.iter().enumerate();
    if !has_threads() {
        return numbered.map(|(index, item)| work(index, item)).collect();
    }
    let mut results: Vec<_> = numbered.par_bridge().map(|(index, item)| (index, work(index, item))).collect();
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}
