//! Turns the bytes of a model file into text.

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

pub fn decode(bytes: &[u8]) -> Result<String, Error> {
    check_size(bytes.len())?;
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [_, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, ..] => utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [_, 0, ..] => strict(bytes, UTF_16LE),
        [0xfe, 0xff, ..] | [0, ..] => strict(bytes, UTF_16BE),
        _ => Some(bytes.split_inclusive(|&byte| byte == b'\n').map(line).collect()),
    };
    match text {
        Some(text) if !text.trim_end_matches('\0').contains('\0') => {
            Ok(text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']).to_owned())
        }
        _ => Err(Error::new("the model is not a text file").help("save it as plain text in UTF-8")),
    }
}

/// A line in UTF-8, or failing that in Windows-1252. Files pasted together hold both.
fn line(bytes: &[u8]) -> std::borrow::Cow<'_, str> {
    match std::str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

fn strict(bytes: &[u8], encoding: &'static Encoding) -> Option<String> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes).map(String::from)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    bytes.chunks(4).map(|chunk| char::from_u32(unit(chunk.try_into().ok()?))).collect()
}
