//! One progress bar for the run. It appears only on a terminal, and only after a second.

use std::io::{IsTerminal, stderr};
use std::sync::OnceLock;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::api::File;

static BAR: OnceLock<ProgressBar> = OnceLock::new();

pub fn start<'a>(is_quiet: bool, inputs: impl IntoIterator<Item = &'a File>) {
    if is_quiet || !stderr().is_terminal() {
        return;
    }
    let size = |file: &File| Some(file.on_disk()?.metadata().ok().filter(|own| own.is_file())?.len());
    let total: Option<u64> = inputs.into_iter().map(size).sum();
    let template = if total.is_some() {
        "{spinner} {msg} [{bar:30}] {bytes}/{total_bytes} {elapsed}"
    } else {
        "{spinner} {msg} {bytes} {elapsed}"
    };
    let style = ProgressStyle::with_template(template)
        .unwrap_or_else(|_| ProgressStyle::default_bar())
        .progress_chars("=> ");
    let bar = BAR.get_or_init(|| {
        ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden())
            .with_style(style)
            .with_message("reading")
    });
    // Without this thread there is just no bar.
    let _ = std::thread::Builder::new().spawn(|| {
        std::thread::sleep(Duration::from_secs(1));
        if !bar.is_finished() {
            bar.set_draw_target(ProgressDrawTarget::stderr());
            bar.enable_steady_tick(Duration::from_millis(100));
        }
    });
}

pub fn advance(bytes: u64) {
    if let Some(bar) = BAR.get() {
        bar.inc(bytes);
    }
}

pub fn stage(name: &'static str) {
    if let Some(bar) = BAR.get() {
        bar.set_message(name);
    }
}

/// Hides the bar while `print` uses the terminal.
pub fn suspend<T>(print: impl FnOnce() -> T) -> T {
    match BAR.get() {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}

pub fn finish() {
    if let Some(bar) = BAR.get() {
        bar.finish_and_clear();
    }
}
