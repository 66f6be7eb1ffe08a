//! Turns the bytes of a file into text.

use std::io::Read;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Error;
use crate::limits;

pub fn check_size(bytes: usize) -> Result<(), Error> {
    if bytes > limits::MODEL_BYTES {
        let limit = limits::MODEL_BYTES >> 20;
        return Err(Error::new(format!("the model is past the size limit of {limit} MiB")));
    }
    Ok(())
}

/// Reads one byte more than `limit` at most, so that an endless input is refused at once.
pub fn read_at_most(input: impl Read, limit: usize) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// How the characters of a file are stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Storage {
    #[default]
    Utf8,
    /// Some of its bytes are not UTF-8.
    Windows1252,
    Utf16Little,
    Utf16Big,
    Utf32Little,
    Utf32Big,
}

impl Storage {
    pub fn of(bytes: &[u8]) -> Self {
        match bytes {
            [0xff, 0xfe, 0, 0, ..] | [_, 0, 0, 0, ..] => Self::Utf32Little,
            [0, 0, ..] => Self::Utf32Big,
            [0xff, 0xfe, ..] | [_, 0, ..] => Self::Utf16Little,
            [0xfe, 0xff, ..] | [0, ..] => Self::Utf16Big,
            _ if str::from_utf8(bytes).is_ok() => Self::Utf8,
            _ => Self::Windows1252,
        }
    }

    /// A character that Windows-1252 lacks becomes a question mark.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let byte = |c: char| match *WINDOWS_1252.encode(c.encode_utf8(&mut [0; 4])).0 {
            [byte] => byte,
            _ => b'?',
        };
        match self {
            Self::Utf8 => text.into(),
            Self::Windows1252 => text.chars().map(byte).collect(),
            Self::Utf16Little => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Utf16Big => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Self::Utf32Little => text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
            Self::Utf32Big => text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
        }
    }
}

/// The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<String, Error> {
    let text = match Storage::of(bytes) {
        Storage::Utf32Little => utf32(bytes, u32::from_le_bytes),
        Storage::Utf32Big => utf32(bytes, u32::from_be_bytes),
        Storage::Utf16Little => strict(bytes, UTF_16LE),
        Storage::Utf16Big => strict(bytes, UTF_16BE),
        Storage::Utf8 | Storage::Windows1252 => Some(mixed(bytes)),
    };
    match text {
        Some(mut text) if !text.trim_end_matches('\0').contains(|c| c <= '\u{8}') => {
            text.truncate(text.trim_end_matches(['\0', '\u{1a}']).len());
            text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
            Ok(text)
        }
        _ => Err(Error::new("the input is not a text file").help("save it as plain text in UTF-8")),
    }
}

/// UTF-8, with Windows-1252 for any byte that is not. Files pasted together hold both.
fn mixed(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    text
}

/// The first line on which [`decode`] has to guess the code page, comments aside.
pub fn guessed_line(bytes: &[u8]) -> Option<usize> {
    let guessed = |line: &[u8]| {
        line.split(|&byte| byte == b'#').next().is_some_and(|code| str::from_utf8(code).is_err())
    };
    let wide = bytes.contains(&0);
    bytes.split(|&byte| byte == b'\n').position(guessed).filter(|_| !wide).map(|index| index + 1)
}

fn strict(bytes: &[u8], encoding: &'static Encoding) -> Option<String> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes).map(String::from)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    bytes.chunks(4).map(|chunk| char::from_u32(unit(chunk.try_into().ok()?))).collect()
}
