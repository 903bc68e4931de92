//! Working on several files at a time.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

/// Enough for the deepest nesting that the library allows.
const STACK: usize = 16 << 20;

pub fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

/// Does the work on a thread with a very large stack, since the readers of the other syntaxes recurse on
/// deeply nested input. Untouched stack costs nothing. The error is that of a panic.
pub fn with_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> thread::Result<T> {
    let mut work = Some(work);
    let mut run = || work.take().map(|work| work());
    let result = thread::scope(|scope| {
        let thread = thread::Builder::new().stack_size(1 << 30).spawn_scoped(scope, &mut run);
        thread.map_or(Ok(None), |thread| thread.join())
    })?;
    // A system that grants no such stack still reads all but the deepest input.
    Ok(result.or_else(run).expect("the work is done on one of the two threads"))
}

/// The results of two jobs, which run side by side if a thread can be started.
pub fn join<A: Send, B>(first: impl Fn() -> A + Sync, second: impl FnOnce() -> B) -> (A, B) {
    thread::scope(|scope| {
        let other = thread::Builder::new().stack_size(STACK).spawn_scoped(scope, &first);
        let second = second();
        match other {
            Ok(other) => (other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), second),
            Err(_) => (first(), second),
        }
    })
}

/// The result of `work` for each item, in order, from as many threads as there are cores.
pub fn map<Item: Sync, T: Send>(items: &[Item], work: impl Fn(&Item) -> T + Sync) -> Vec<T> {
    let next = AtomicUsize::new(0);
    let take_turns = || {
        let mut results = Vec::new();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(index) else { return results };
            results.push((index, work(item)));
        }
    };
    let mut results = thread::scope(|scope| {
        // If a thread cannot be started, the others do its share.
        let spawn = |_| thread::Builder::new().stack_size(STACK).spawn_scoped(scope, take_turns).ok();
        let others: Vec<_> = (1..cores().min(items.len())).filter_map(spawn).collect();
        let mut results = take_turns();
        for other in others {
            results.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}
