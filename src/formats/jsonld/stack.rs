//! Keeping Oxigraph's parser within the thread's stack.
//!
//! It recurses on nested input, and a stack overflow aborts the process. So it runs on a large stack of its own,
//! and the input breaks off with an error before it needs more than there is.

/// The stack that one step of each recursion may take, in bytes, with a margin over what was measured.
pub(super) struct Frames {
    /// One level of JSON's objects and arrays. It takes 85 KiB without optimisation, and 2.5 KiB with it.
    pub json_level: usize,
    /// One term of a JSON-LD context that is defined by another. It takes 13 KiB or 2.1 KiB.
    pub context_term: usize,
}

pub(super) const FRAMES: Frames = if cfg!(debug_assertions) {
    Frames { json_level: 256 << 10, context_term: 16 << 10 }
} else {
    Frames { json_level: 8 << 10, context_term: 3 << 10 }
};

/// The least stack that the JSON-LD parser runs on. It is ample for the default limit on depth, and
/// only the part in use takes memory.
///
/// WebAssembly keeps half of each frame on the engine's own stack, which cannot grow. So it gets no more than that limit needs.
const JSON_STACK: usize = match (cfg!(debug_assertions), cfg!(target_family = "wasm")) {
    (true, _) => 192 << 20,
    (false, true) => 4 << 20,
    (false, false) => 64 << 20,
};

/// A caller with this much stack has prepared for deep input, and our margins should refuse it nothing.
const AMPLE: usize = 512 << 20;

/// How many bytes of stack the input may ask for from here.
pub(super) fn available() -> usize {
    /// For a system that does not tell the size of a stack.
    const GUESS: usize = 512 << 10;
    match stacker::remaining_stack() {
        Some(bytes) if bytes >= AMPLE => usize::MAX,
        Some(bytes) => bytes,
        None => GUESS,
    }
}

/// Runs `read` on a stack that is large enough for the JSON-LD parser.
///
/// A new stack costs system calls and page faults, so `read` should take many triples.
pub(super) fn with_room<T>(read: impl FnOnce() -> T) -> T {
    const SLACK: usize = 1 << 20;
    stacker::maybe_grow(JSON_STACK, JSON_STACK + SLACK, read)
}
