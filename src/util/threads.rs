//! The three ways in which a second thread is used. Each gives the same result without one, and does
//! without one where none can be started.

use std::sync::mpsc;
use std::{panic, thread};

/// How many buffers of a pipe change threads at once. A thread that is woken often, for little
/// work, tends to be kept on the core of the one that wakes it, and then nothing runs side by side.
const PARCEL: usize = 24;

/// Waits for a thread, and passes on its panic if it had one.
fn finish<T>(handle: thread::ScopedJoinHandle<'_, T>) -> T {
    handle.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
}

/// Runs both functions, side by side if `enabled`.
pub(crate) fn join<A, B: Send>(
    enabled: bool,
    here: impl FnOnce() -> A,
    there: impl Fn() -> B + Sync,
) -> (A, B) {
    thread::scope(|scope| {
        if enabled && let Ok(helper) = thread::Builder::new().spawn_scoped(scope, &there) {
            (here(), finish(helper))
        } else {
            (here(), there())
        }
    })
}

/// Lets `fill` fill a buffer on this thread and `drain` empty it, until `fill` says that it was
/// the last. If `enabled` and the work is more than a few buffers, `drain` gets its own thread.
pub(crate) fn pipe<T: Default + Send>(
    enabled: bool,
    mut fill: impl FnMut(&mut T) -> bool,
    mut drain: impl FnMut(&mut T) + Send,
) {
    const FEW: usize = 4;
    let mut buffer = T::default();
    for round in 0.. {
        if enabled && round == FEW {
            let is_done = pipe_across(&mut fill, &mut drain);
            if is_done {
                return;
            }
        }
        let has_more = fill(&mut buffer);
        drain(&mut buffer);
        if !has_more {
            return;
        }
    }
}

/// Returns false, with nothing done, if no thread can be started.
fn pipe_across<T: Default + Send>(
    fill: &mut impl FnMut(&mut T) -> bool,
    drain: &mut (impl FnMut(&mut T) + Send),
) -> bool {
    let (send_full, full) = mpsc::sync_channel::<Vec<T>>(1);
    let (send_empty, empty) = mpsc::channel();
    thread::scope(|scope| {
        let helper = thread::Builder::new().spawn_scoped(scope, move || {
            for mut buffer in full.into_iter().flatten() {
                drain(&mut buffer);
                // After the last buffer, nobody needs an empty one.
                let _ = send_empty.send(buffer);
            }
        });
        let Ok(helper) = helper else { return false };
        let mut has_more = true;
        while has_more {
            let mut parcel = Vec::with_capacity(PARCEL);
            while has_more && parcel.len() < PARCEL {
                let mut buffer = empty.try_recv().unwrap_or_default();
                has_more = fill(&mut buffer);
                parcel.push(buffer);
            }
            if send_full.send(parcel).is_err() {
                // The other thread has panicked, and `finish` passes that on.
                break;
            }
        }
        drop(send_full);
        finish(helper);
        true
    })
}

/// Makes pieces `0..count`, and hands each to `take` in order on this thread. If `enabled`, a
/// second thread makes two of every three, since this one also has to take them.
pub(crate) fn in_order<T: Default + Send, E>(
    enabled: bool,
    count: usize,
    make: impl Fn(usize, &mut T) + Sync,
    mut take: impl FnMut(&T) -> Result<(), E>,
) -> Result<(), E> {
    /// How many pieces the second thread may be ahead.
    const QUEUE: usize = 16;
    let is_for_helper = |index: usize| !index.is_multiple_of(3);
    let (send_made, made) = mpsc::sync_channel::<T>(QUEUE);
    let (send_taken, taken) = mpsc::channel::<T>();
    thread::scope(|scope| {
        let make = &make;
        let help = move || {
            for index in (0..count).filter(|&index| is_for_helper(index)) {
                let mut piece = taken.try_recv().unwrap_or_default();
                make(index, &mut piece);
                if send_made.send(piece).is_err() {
                    break;
                }
            }
        };
        let has_helper = enabled && count > 2 && thread::Builder::new().spawn_scoped(scope, help).is_ok();
        // Owned here, so that an early return hangs up on the helper.
        let made = made;
        let mut own = T::default();
        for index in 0..count {
            if has_helper
                && is_for_helper(index)
                && let Ok(piece) = made.recv()
            {
                take(&piece)?;
                // After its last piece, the helper needs no empty one.
                let _ = send_taken.send(piece);
            } else {
                make(index, &mut own);
                take(&own)?;
            }
        }
        Ok(())
    })
}
