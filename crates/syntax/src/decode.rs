//! A file's bytes to text, however an editor saved them.

use encoding_rs::{Encoding, GBK, UTF_8, WINDOWS_1252};

use crate::{MAX_SOURCE_BYTES, Source};

impl Source {
    /// Reads UTF-8, UTF-16 with a byte order mark, GBK or Latin-1.
    /// The error is a whole message, which names the file.
    pub fn decode(name: impl Into<String>, bytes: &[u8]) -> Result<Source, String> {
        let name = name.into();
        match text_of(bytes) {
            Ok(text) => Ok(Source::new(name, text)),
            Err(reason) => Err(format!("{name} {reason}")),
        }
    }
}

fn text_of(bytes: &[u8]) -> Result<String, String> {
    if bytes.len() > MAX_SOURCE_BYTES {
        let limit = MAX_SOURCE_BYTES >> 20;
        return Err(format!(
            "is larger than {limit} MiB, the limit for a source file"
        ));
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((UTF_8, 0));
    let bytes = &bytes[mark..];
    let text = match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) => text.into_owned(),
        None if encoding == UTF_8 => legacy_text(bytes),
        None => return Err("starts as UTF-16, but is damaged or cut short".into()),
    };
    if is_wxme(&text) {
        return Err(
            "is in DrRacket's WXME format, which holds images or comment boxes; \
                    save it as plain text (File > Save Other > Save Definitions As Text)"
                .into(),
        );
    }
    if text.starts_with("{\\rtf") {
        return Err("is in Rich Text Format; save it as plain text".into());
    }
    if text.contains('\0') {
        return Err(
            "holds NUL bytes, so it is binary, UTF-32, or UTF-16 without a byte \
                    order mark; save it as plain text in UTF-8"
                .into(),
        );
    }
    Ok(text)
}

fn is_wxme(text: &str) -> bool {
    let header = text.strip_prefix("#reader(lib\"read.ss\"\"wxme\")");
    header.unwrap_or(text).starts_with("WXME0")
}

/// Lines that are valid UTF-8 stay so: a file may have passed through two editors.
fn legacy_text(bytes: &[u8]) -> String {
    let lines = || bytes.split_inclusive(|&byte| byte == b'\n');
    let others: Vec<&[u8]> = lines()
        .filter(|line| str::from_utf8(line).is_err())
        .collect();
    let encoding = if is_gbk(&others.concat()) {
        GBK
    } else {
        WINDOWS_1252
    };
    lines()
        .map(|line| match str::from_utf8(line) {
            Ok(text) => text.into(),
            Err(_) => encoding.decode_without_bom_handling(line).0,
        })
        .collect()
}

/// Accented letters sit among ASCII letters, whereas Chinese comes in runs of high bytes.
fn is_gbk(bytes: &[u8]) -> bool {
    let high = bytes.iter().filter(|byte| !byte.is_ascii()).count();
    let among_letters = bytes
        .windows(3)
        .filter(|three| !three[1].is_ascii())
        .filter(|three| three[0].is_ascii_alphabetic() || three[2].is_ascii_alphabetic())
        .count();
    among_letters * 2 <= high && !GBK.decode_without_bom_handling(bytes).1
}
