//! Work on the bytes of a text that is done millions of times.

/// Whether any byte passes a test that is free of branches. Whole blocks are tested at once, which
/// the compiler turns into vector instructions; the last block overlaps the one before it.
#[inline(always)]
pub fn has_byte(text: &str, test: impl Fn(u8) -> bool) -> bool {
    let in_block = |block: &[u8; 16]| block.iter().fold(false, |any, &byte| any | test(byte));
    let (blocks, _) = text.as_bytes().as_chunks();
    match text.as_bytes().last_chunk() {
        Some(last) => blocks.iter().any(in_block) || in_block(last),
        None => text.bytes().any(&test),
    }
}

/// As `==`, whose call of `memcmp` is slow for texts of a few bytes.
#[inline(always)]
pub fn is_same(a: impl AsRef<[u8]>, b: impl AsRef<[u8]>) -> bool {
    let (a, b) = (a.as_ref(), b.as_ref());
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a == b)
}

/// For each byte, whether it is an ASCII letter or digit, `_`, `-` or `.`.
pub const ASCII_NAME: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0_u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.');
        byte += 1;
    }
    table
};

/// Appends a number, without the machinery of `format!`.
pub fn push_decimal(out: &mut String, number: u64) {
    if number >= 10 {
        push_decimal(out, number / 10);
    }
    out.push(char::from(b'0' + (number % 10) as u8));
}

/// Appends the last `digits` hexadecimal digits of a number, in lower case.
pub fn push_hex(out: &mut String, number: u32, digits: u32) {
    for position in (0..digits).rev() {
        let digit = (number >> (4 * position)) & 0xF;
        out.push(char::from(b"0123456789abcdef"[digit as usize]));
    }
}
