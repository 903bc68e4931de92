//! The well-known prefixes of `grammar/prefixes.txt`, built into the library.

use std::sync::LazyLock;

/// Each prefix with its namespace.
pub(crate) fn well_known_prefixes<'a>() -> impl Iterator<Item = (&'a str, &'a str)> + Clone {
    static TABLE: LazyLock<Vec<(&str, &str)>> = LazyLock::new(|| {
        let lines = include_str!("../../grammar/prefixes.txt").lines().filter(|line| !line.starts_with('#'));
        lines
            .filter_map(|line| line.split_once(' '))
            .map(|(name, namespace)| (name, namespace.trim()))
            .collect()
    });
    TABLE.iter().copied()
}
