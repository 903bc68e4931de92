//! Decompression that loses nothing before a fault.
//!
//! The crates' own readers drop what they have decoded in the call that meets the damage, so their
//! decoders are driven directly.

use std::io::{self, BufRead, Read};

use lzma_rust2::{Action, XzStream};

use super::Compression;

/// Reads one compressed stream, or several in a row, with any zero bytes between and after them.
///
/// Damaged input gives all the bytes before the damage, then one error, and then the end.
pub(crate) struct Decompressor<R> {
    input: R,
    compression: Compression,
    state: State,
}

enum State {
    Inside(Decoder),
    BetweenStreams,
    /// The error waits until the bytes before it have been delivered.
    Failed(io::Error),
    Ended,
}

impl<R: BufRead> Decompressor<R> {
    pub fn new(compression: Compression, input: R) -> Self {
        Self { input, compression, state: State::BetweenStreams }
    }

    /// Skips padding, up to the next stream or the end.
    fn find_stream(&mut self) -> io::Result<State> {
        let input = self.input.fill_buf()?;
        if input.is_empty() {
            return Ok(State::Ended);
        }
        let zeros = input.iter().take_while(|&&byte| byte == 0).count();
        self.input.consume(zeros);
        Ok(if zeros > 0 { State::BetweenStreams } else { State::Inside(Decoder::new(self.compression)) })
    }
}

impl<R: BufRead> Read for Decompressor<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        while !output.is_empty() {
            match &mut self.state {
                State::Inside(decoder) => {
                    let input = self.input.fill_buf()?;
                    let is_input_over = input.is_empty();
                    let Decoded { consumed, produced, outcome } = decoder.decode(input, output);
                    self.input.consume(consumed);
                    let is_stuck = consumed == 0 && produced == 0;
                    match outcome {
                        Outcome::StreamEnd => self.state = State::BetweenStreams,
                        Outcome::More if !is_stuck => {}
                        _ if is_input_over => self.state = State::Failed(cut_off()),
                        _ => self.state = State::Failed(corrupt()),
                    }
                    if produced > 0 {
                        return Ok(produced);
                    }
                }
                State::BetweenStreams => self.state = self.find_stream()?,
                State::Failed(_) | State::Ended => {
                    return match std::mem::replace(&mut self.state, State::Ended) {
                        State::Failed(error) => Err(error),
                        _ => Ok(0),
                    };
                }
            }
        }
        Ok(0)
    }
}

fn cut_off() -> io::Error {
    io::Error::new(io::ErrorKind::UnexpectedEof, "the compressed file is cut off")
}

fn corrupt() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "the compressed file is corrupt")
}

enum Decoder {
    Gzip(Box<flate2::Decompress>),
    Bzip2(bzip2::Decompress),
    Xz(Box<XzStream>),
}

/// What one call of a decoder did.
struct Decoded {
    consumed: usize,
    produced: usize,
    outcome: Outcome,
}

enum Outcome {
    More,
    StreamEnd,
    Fault,
}

impl Decoder {
    fn new(compression: Compression) -> Self {
        const WINDOW_BITS: u8 = 15;
        match compression {
            Compression::Gzip => Self::Gzip(Box::new(flate2::Decompress::new_gzip(WINDOW_BITS))),
            Compression::Bzip2 => Self::Bzip2(bzip2::Decompress::new(false)),
            Compression::Xz => Self::Xz(Box::new(XzStream::new(false))),
        }
    }

    /// Empty `input` means that no more will come.
    fn decode(&mut self, input: &[u8], output: &mut [u8]) -> Decoded {
        let (read_before, written_before) = self.totals();
        let is_end = match self {
            Self::Gzip(decoder) => {
                let status = decoder.decompress(input, output, flate2::FlushDecompress::None);
                status.ok().map(|status| status == flate2::Status::StreamEnd)
            }
            Self::Bzip2(decoder) => {
                decoder.decompress(input, output).ok().map(|status| status == bzip2::Status::StreamEnd)
            }
            Self::Xz(decoder) => {
                let action = if input.is_empty() { Action::Finish } else { Action::Run };
                let result = decoder.process(input, output, action);
                result.ok().map(|result| result.status == lzma_rust2::Status::StreamEnd)
            }
        };
        let (read, written) = self.totals();
        Decoded {
            consumed: (read - read_before) as usize,
            produced: (written - written_before) as usize,
            outcome: match is_end {
                Some(true) => Outcome::StreamEnd,
                Some(false) => Outcome::More,
                None => Outcome::Fault,
            },
        }
    }

    /// The bytes read and written so far. Unlike a call's result, they count up to a fault.
    fn totals(&self) -> (u64, u64) {
        match self {
            Self::Gzip(decoder) => (decoder.total_in(), decoder.total_out()),
            Self::Bzip2(decoder) => (decoder.total_in(), decoder.total_out()),
            Self::Xz(decoder) => (decoder.total_in(), decoder.total_out()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALL: [Compression; 3] = [Compression::Gzip, Compression::Bzip2, Compression::Xz];

    fn text() -> Vec<u8> {
        (0..300).flat_map(|number| format!("line {}\n", number * number).into_bytes()).collect()
    }

    fn packed(compression: Compression) -> Vec<u8> {
        let mut bytes = Vec::new();
        compression.compress(&mut bytes, |out| out.write_all(&text())).unwrap();
        bytes
    }

    fn unpacked(compression: Compression, bytes: &[u8]) -> (Vec<u8>, Option<io::ErrorKind>) {
        let (mut decompressor, mut text) = (Decompressor::new(compression, bytes), Vec::new());
        let error = decompressor.read_to_end(&mut text).err();
        assert_eq!(decompressor.read(&mut [0]).unwrap(), 0);
        (text, error.map(|error| error.kind()))
    }

    #[test]
    fn streams_follow_each_other_with_any_padding() {
        for compression in ALL {
            let bytes = [packed(compression), vec![0; 3], packed(compression), vec![0; 1000]].concat();
            assert_eq!(unpacked(compression, &bytes), (text().repeat(2), None));
        }
    }

    #[test]
    fn a_cut_anywhere_gives_what_came_before_and_one_error() {
        for compression in ALL {
            let (bytes, text, mut longest) = (packed(compression), text(), 0);
            for end in 1..bytes.len() {
                let (start, error) = unpacked(compression, &bytes[..end]);
                assert_eq!(error, Some(io::ErrorKind::UnexpectedEof), "{compression:?} {end}");
                assert!(text.starts_with(&start) && start.len() >= longest, "{compression:?} {end}");
                // A block of bzip2 can only be decoded whole.
                assert!(compression == Compression::Bzip2 || end < bytes.len() / 2 || !start.is_empty());
                longest = start.len();
            }
            assert_eq!(longest, text.len());
        }
    }

    #[test]
    fn a_wrong_checksum_or_stray_bytes_come_after_the_whole_text() {
        for compression in ALL {
            let mut wrong = packed(compression);
            let in_trailer = wrong.len() - 3;
            wrong[in_trailer] ^= 0xFF;
            for bytes in [wrong, [&packed(compression)[..], b"these bytes are no stream"].concat()] {
                assert_eq!(unpacked(compression, &bytes), (text(), Some(io::ErrorKind::InvalidData)));
            }
        }
    }
}
