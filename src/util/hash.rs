//! Hashing that gives the same result on every machine and in every release.

/// Mixes two hashes, in this order. Blank node labels and the canonical order are made from it, so
/// a change to it changes output.
#[inline]
pub(crate) fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a ^ 0x243F_6A88_85A3_08D3) * u128::from(b ^ 0x1319_8A2E_0370_7344);
    let folded = product as u64 ^ (product >> 64) as u64;
    folded.wrapping_mul(0x9E37_79B9_7F4A_7C15)
}
