//! Temporary files that outlive neither an error nor a signal.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

/// All that exist. Each is removed when it is dropped. Files come and go only under this lock, so
/// that a signal misses none.
static EXISTING: Mutex<Vec<TempPath>> = Mutex::new(Vec::new());

fn existing() -> MutexGuard<'static, Vec<TempPath>> {
    EXISTING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whether the process is ours. In a Python program it is not, and signals are left to that program.
static OWNS_SIGNALS: AtomicBool = AtomicBool::new(false);

/// From here on, a signal that ends the process leaves no temporary file behind.
pub fn clean_up_on_signals() {
    OWNS_SIGNALS.store(true, Ordering::Relaxed);
}

#[derive(Debug)]
pub struct Temporary {
    pub file: File,
    path: PathBuf,
}

impl Temporary {
    /// Unless it `is_private`, it has the permissions of any new file.
    pub fn new(folder: &Path, is_private: bool) -> io::Result<Self> {
        let mut builder = tempfile::Builder::new();
        builder.prefix(".rdf-unparse-").suffix(".tmp");
        #[cfg(unix)]
        {
            if OWNS_SIGNALS.load(Ordering::Relaxed) {
                signals::watch();
            }
            let mode = if is_private { 0o600 } else { 0o666 };
            builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(mode));
        }
        #[cfg(not(unix))]
        let _ = is_private;
        let mut existing = existing();
        let (file, guard) = builder.tempfile_in(folder)?.into_parts();
        let path = guard.to_path_buf();
        existing.push(guard);
        Ok(Self { file, path })
    }

    pub fn rename(self, target: &Path) -> io::Result<()> {
        self.finish(|guard| Ok(guard.persist(target)?))
    }

    /// Takes the file off the list and hands it to `end`, unless that has been done.
    fn finish(&self, end: impl FnOnce(TempPath) -> io::Result<()>) -> io::Result<()> {
        // Ctrl-C also ends the program that feeds this one, and its output must not count as whole.
        #[cfg(unix)]
        signals::die_if_caught();
        let mut existing = existing();
        match existing.iter().position(|guard| **guard == *self.path) {
            Some(index) => end(existing.swap_remove(index)),
            None => Ok(()),
        }
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        // The error that led here matters more than one of tidying up.
        let _ = self.finish(TempPath::close);
    }
}

#[cfg(unix)]
mod signals {
    use std::ffi::c_int;
    use std::io::{self, IsTerminal};
    use std::sync::atomic::{AtomicUsize, Ordering};
    use std::sync::{Arc, LazyLock, Once};

    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    use signal_hook::iterator::Signals;

    /// The signal that has arrived, or 0.
    static CAUGHT: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

    /// From here on, a signal that ends the program first removes the temporary files.
    pub fn watch() {
        static ONCE: Once = Once::new();
        // If this fails, signals do what they always do.
        ONCE.call_once(|| drop(start()));
    }

    fn start() -> io::Result<()> {
        let mut signals = Signals::new::<_, c_int>([])?;
        let handle = signals.handle();
        std::thread::Builder::new().spawn(move || {
            for signal in signals.forever() {
                die(signal);
            }
        })?;
        for signal in [SIGHUP, SIGINT, SIGTERM] {
            if !is_ignored(signal) {
                handle.add_signal(signal)?;
                signal_hook::flag::register_usize(signal, Arc::clone(&CAUGHT), signal as usize)?;
            }
        }
        Ok(())
    }

    /// Whether the caller, such as `nohup`, wants the program to outlive this signal.
    fn is_ignored(signal: c_int) -> bool {
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
        match mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()) {
            Some(mask) => (mask >> (signal - 1)) & 1 == 1,
            // Only Linux tells safe code. Elsewhere, `nohup` shows by taking the terminal away.
            None => signal == SIGHUP && !io::stderr().is_terminal(),
        }
    }

    pub fn die_if_caught() {
        match CAUGHT.load(Ordering::SeqCst) {
            0 => {}
            signal => die(signal as c_int),
        }
    }

    fn die(signal: c_int) {
        // The lock is held to the end, so that no thread makes another file.
        let mut existing = super::existing();
        existing.clear();
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    }
}
