//! Bytes to text. Nothing is guessed: a byte order mark or the user names the encoding.

use std::char::REPLACEMENT_CHARACTER;
use std::ops::Range;
use std::str::FromStr;

use encoding_rs::{Decoder, UTF_8, UTF_16BE, UTF_16LE};

use crate::reader::find_outside_comments;
use crate::{MAX_SOURCE_BYTES, Source};

/// How to read bytes that have no byte order mark. The default is UTF-8.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

/// The bytes of a source, where they are not simply its text.
#[derive(Debug)]
pub(crate) struct Saved {
    bytes: Vec<u8>,
    encoding: Encoding,
}

/// Where a character first stands outside the comments of some language.
type Finder = fn(&str, char) -> Option<usize>;

impl Default for Encoding {
    fn default() -> Self {
        Self(UTF_8)
    }
}

/// Takes the labels of the WHATWG Encoding Standard.
impl FromStr for Encoding {
    type Err = String;

    fn from_str(label: &str) -> Result<Self, String> {
        let known = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        known.map(Self).ok_or_else(|| {
            format!(
                "unknown encoding `{label}`; the labels include utf-8, utf-16le, latin1, \
                 windows-1250, windows-1251, koi8-r, macintosh, gbk, big5, shift_jis and euc-kr"
            )
        })
    }
}

impl From<&'static encoding_rs::Encoding> for Encoding {
    fn from(encoding: &'static encoding_rs::Encoding) -> Self {
        Self(encoding)
    }
}

impl Encoding {
    pub fn name(self) -> &'static str {
        self.0.name()
    }

    /// For bytes that arrive piece by piece.
    pub fn decoder(self) -> Decoder {
        self.0.new_decoder()
    }

    /// Checks Scheme text in which decoding replaced invalid bytes. Gives the first line, from 0,
    /// where that happened outside a comment.
    pub fn damaged_line(text: &str) -> Option<usize> {
        let at = find_outside_comments(text, REPLACEMENT_CHARACTER)?;
        Some(text[..at].matches('\n').count())
    }

    /// The error for invalid bytes in a program or its input.
    pub fn refusal(self, name: &str, line: usize) -> String {
        format!(
            "{name}:{line}: this line is not valid {}; save the text as UTF-8, or name its \
             encoding with --encoding, as in --encoding windows-1252",
            self.name()
        )
    }

    fn encode_ascii(self, text: &str) -> Vec<u8> {
        // `encoding_rs` cannot write UTF-16.
        match text.encode_utf16() {
            units if self.0 == UTF_16LE => units.flat_map(u16::to_le_bytes).collect(),
            units if self.0 == UTF_16BE => units.flat_map(u16::to_be_bytes).collect(),
            _ => text.into(),
        }
    }
}

impl Source {
    /// Reads a Scheme file in UTF-8, or as its byte order mark says.
    pub fn decode(name: impl Into<String>, bytes: &[u8]) -> Result<Source, String> {
        Self::decode_as(name, bytes, Encoding::default())
    }

    /// Reads a Scheme file. Invalid bytes may stand only in comments.
    /// The error is a whole message, which names the file.
    pub fn decode_as(
        name: impl Into<String>,
        bytes: &[u8],
        encoding: Encoding,
    ) -> Result<Source, String> {
        let find = find_outside_comments;
        Self::decode_with(name.into(), bytes, encoding, find, Encoding::refusal)
    }

    /// As [`Source::decode_as`] for any language. `refusal` words the error for invalid bytes.
    pub fn decode_with(
        name: String,
        bytes: &[u8],
        encoding: Encoding,
        find_outside_comments: Finder,
        refusal: fn(Encoding, &str, usize) -> String,
    ) -> Result<Source, String> {
        if bytes.len() > MAX_SOURCE_BYTES {
            let limit = MAX_SOURCE_BYTES >> 20;
            return Err(format!(
                "{name} is larger than {limit} MiB, the limit for a source file"
            ));
        }
        let (text, used, has_invalid_bytes) = encoding.0.decode(bytes);
        let encoding = Encoding(used);
        if let Some(reason) = why_not_plain(&text) {
            return Err(format!("{name} {reason}"));
        }
        let mut source = Source::new(name, text);
        if has_invalid_bytes
            && let Some(at) = find_outside_comments(source.text(), REPLACEMENT_CHARACTER)
        {
            return Err(refusal(encoding, source.name(), source.line(at)));
        }
        if encoding != Encoding::default() || source.text().as_bytes() != bytes {
            let bytes = bytes.to_vec();
            source.saved = Some(Saved { bytes, encoding });
        }
        Ok(source)
    }

    /// What the text was read from.
    pub fn bytes(&self) -> &[u8] {
        let saved = self.saved.as_ref();
        saved.map_or(self.text().as_bytes(), |saved| &saved.bytes)
    }

    /// The text with `edits`, which are in order and do not overlap.
    pub fn edited_text(&self, edits: &[(Range<usize>, String)]) -> String {
        let (mut text, mut copied) = (String::new(), 0);
        for (range, replacement) in edits {
            text.extend([&self.text()[copied..range.start], replacement]);
            copied = range.end;
        }
        text + &self.text()[copied..]
    }

    /// Makes ASCII `edits` of the text in its bytes, so that the encoding, the line ends and even
    /// invalid bytes stay. `None` if the result would not read as the edited text.
    pub fn edited_bytes(&self, edits: &[(Range<usize>, String)]) -> Option<Vec<u8>> {
        let text = self.edited_text(edits);
        let Some(saved) = &self.saved else {
            return Some(text.into_bytes());
        };
        let (offsets, mut bytes, mut copied) = (saved.offsets(), Vec::new(), 0);
        for (range, replacement) in edits {
            bytes.extend(saved.bytes.get(copied..*offsets.get(range.start)?)?);
            bytes.extend(saved.encoding.encode_ascii(replacement));
            copied = *offsets.get(range.end)?;
        }
        bytes.extend(&saved.bytes[copied..]);
        let again = Self::decode_as("", &bytes, saved.encoding).ok()?;
        (again.text() == text).then_some(bytes)
    }
}

impl Saved {
    /// For each offset in the source's text, how many bytes make the text before it.
    fn offsets(&self) -> Vec<usize> {
        let (mut decoder, mut offsets) = (self.encoding.decoder(), vec![0]);
        // One byte completes a few characters at most.
        let (mut piece, mut after_return) = (String::with_capacity(64), false);
        for (at, &byte) in self.bytes.iter().enumerate() {
            piece.clear();
            _ = decoder.decode_to_string(&[byte], &mut piece, false);
            // The text has one character for `\r\n`.
            if after_return && piece == "\n" {
                offsets.pop();
            }
            after_return = piece.ends_with('\r') || (after_return && piece.is_empty());
            offsets.resize(offsets.len() + piece.len(), at + 1);
        }
        offsets
    }
}

fn why_not_plain(text: &str) -> Option<&'static str> {
    let after_reader = text.strip_prefix("#reader(lib\"read.ss\"\"wxme\")");
    if after_reader.unwrap_or(text).starts_with("WXME0") {
        Some(
            "is in DrRacket's WXME format, which holds images or comment boxes; \
             save it as plain text (File > Save Other > Save Definitions As Text)",
        )
    } else if text.starts_with("{\\rtf") {
        Some("is in Rich Text Format; save it as plain text")
    } else if text.contains('\0') {
        Some(
            "holds NUL bytes, so it is binary, UTF-32, or UTF-16 without a byte order mark; \
             save it as plain text in UTF-8",
        )
    } else {
        None
    }
}
