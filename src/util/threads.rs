//! The ways in which work is shared, on rayon's current pool. Each gives the same result without other
//! threads, and does without them where none can be started.

use std::error::Error;
use std::sync::LazyLock;

use rayon::prelude::*;

/// How many threads can share the work.
pub(crate) fn count(enabled: bool) -> usize {
    // Left to itself, rayon would panic if it cannot start its global pool. An error without a cause
    // only says that the pool is there already.
    static HAS_GLOBAL_POOL: LazyLock<bool> = LazyLock::new(|| {
        !rayon::ThreadPoolBuilder::new().build_global().is_err_and(|error| error.source().is_some())
    });
    let has_pool = || rayon::current_thread_index().is_some() || *HAS_GLOBAL_POOL;
    if enabled && has_pool() { rayon::current_num_threads() } else { 1 }
}

/// Runs both functions, side by side if `enabled`. `here` stays on this thread, so it need not be `Send`.
pub(crate) fn join<A, B: Send>(
    enabled: bool,
    here: impl FnOnce() -> A,
    there: impl FnOnce() -> B + Send,
) -> (A, B) {
    if count(enabled) == 1 {
        return (here(), there());
    }
    let mut second = None;
    let first = rayon::in_place_scope(|scope| {
        scope.spawn(|_| second = Some(there()));
        here()
    });
    (first, second.expect("a scope ends after all its work"))
}

/// Calls `work` on each run of neighbours that `belong_together`, side by side if `enabled`.
pub(crate) fn for_each_run<T: Send>(
    enabled: bool,
    items: &mut [T],
    belong_together: impl Fn(&T, &T) -> bool + Send + Sync,
    work: impl Fn(&mut [T]) + Send + Sync,
) {
    if count(enabled) == 1 {
        items.chunk_by_mut(belong_together).for_each(work);
    } else {
        items.par_chunk_by_mut(belong_together).for_each(work);
    }
}

/// Lets `fill` fill a buffer on this thread and `drain` empty it, until `fill` says that it was
/// the last. If `enabled`, another thread drains one parcel of buffers while the next is filled.
pub(crate) fn pipe<T: Default + Send>(
    enabled: bool,
    mut fill: impl FnMut(&mut T) -> bool,
    mut drain: impl FnMut(&mut T) + Send,
) {
    /// A thread that is woken often, for little work, tends to be kept on the core of the one that
    /// wakes it, and then nothing runs side by side.
    const PARCEL: usize = 24;
    let size = if count(enabled) > 1 { PARCEL } else { 1 };
    let [mut full, mut empty] = [(); 2].map(|()| buffers::<T>(size));
    // The number of the last buffer, if it is among these.
    let mut fill_parcel = |parcel: &mut [T]| parcel.iter_mut().position(|buffer| !fill(buffer));
    let mut last = fill_parcel(&mut full);
    while last.is_none() {
        (last, ()) = join(enabled, || fill_parcel(&mut empty), || full.iter_mut().for_each(&mut drain));
        std::mem::swap(&mut full, &mut empty);
    }
    full.iter_mut().take(last.map_or(0, |index| index + 1)).for_each(drain);
}

/// Makes pieces `0..count`, and hands each to `take` in order on this thread. If `enabled`, other
/// threads make the next wave of pieces meanwhile.
pub(crate) fn in_order<T: Default + Send, E>(
    enabled: bool,
    pieces: usize,
    make: impl Fn(usize, &mut T) + Sync,
    mut take: impl FnMut(&T) -> Result<(), E>,
) -> Result<(), E> {
    const PIECES_FOR_A_THREAD: usize = 8;
    let threads = count(enabled && pieces > 2);
    if threads == 1 {
        let mut piece = T::default();
        return (0..pieces).try_for_each(|index| {
            make(index, &mut piece);
            take(&piece)
        });
    }
    let size = threads * PIECES_FOR_A_THREAD;
    let (mut made, mut next) = (Vec::new(), Vec::new());
    for first in (0..pieces).step_by(size) {
        next.resize_with(size.min(pieces - first), T::default);
        let make_wave =
            || next.par_iter_mut().enumerate().for_each(|(index, piece)| make(first + index, piece));
        let taken = &made;
        join(true, || taken.iter().try_for_each(&mut take), make_wave).0?;
        std::mem::swap(&mut made, &mut next);
    }
    made.iter().try_for_each(take)
}

fn buffers<T: Default>(count: usize) -> Vec<T> {
    std::iter::repeat_with(T::default).take(count).collect()
}
