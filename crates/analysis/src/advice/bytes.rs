//! Makes a text's edits in the bytes that it was read from, so that its encoding,
//! byte order mark and line ends stay as they were.

use thunklab_evaluator::Source;

use super::Rewritten;

#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    Utf16 {
        big_endian: bool,
    },
    Utf8,
    /// Or UTF-8, in each line that is valid as that. The same holds for `Gbk`.
    Latin1,
    Gbk,
}

impl Rewritten {
    /// `None` if `original` is not what the source was read from.
    pub fn in_bytes_of(&self, original: &[u8]) -> Option<Vec<u8>> {
        let reads_as =
            |bytes: &[u8], text: &str| Source::decode("", bytes).is_ok_and(|it| it.text() == text);
        let (mark, encodings): (usize, &[Encoding]) = match original {
            _ if !reads_as(original, self.source.text()) => return None,
            [0xff, 0xfe, ..] => (2, &[Encoding::Utf16 { big_endian: false }]),
            [0xfe, 0xff, ..] => (2, &[Encoding::Utf16 { big_endian: true }]),
            [0xef, 0xbb, 0xbf, ..] => (3, &[Encoding::Latin1, Encoding::Gbk]),
            _ => (0, &[Encoding::Latin1, Encoding::Gbk]),
        };
        let edited = encodings.iter();
        let mut edited = edited.filter_map(|&encoding| self.edited(original, mark, encoding));
        edited.find(|bytes| reads_as(bytes, &self.text))
    }

    /// Walks the text and the bytes in step.
    fn edited(&self, original: &[u8], mark: usize, encoding: Encoding) -> Option<Vec<u8>> {
        let (mut bytes, mut rest) = (original[..mark].to_vec(), &original[mark..]);
        let mut edits = self.edits.iter().peekable();
        let (mut removed_to, mut in_line) = (0, encoding.of_line(rest));
        let line_end = encoding.ascii("\r\n");
        for (at, c) in self.source.text().char_indices() {
            while let Some((range, replacement)) = edits.next_if(|edit| edit.0.start == at) {
                bytes.extend(encoding.ascii(replacement));
                removed_to = range.end;
            }
            let size = match rest.starts_with(&line_end) {
                true => line_end.len(),
                false => in_line.size(c, rest),
            };
            let (character, later) = rest.split_at_checked(size)?;
            if at >= removed_to {
                bytes.extend(character);
            }
            if character.ends_with(b"\n") {
                in_line = encoding.of_line(later);
            }
            rest = later;
        }
        rest.is_empty().then_some(bytes)
    }
}

impl Encoding {
    fn of_line(self, rest: &[u8]) -> Self {
        let line = || rest.split(|&byte| byte == b'\n').next().unwrap_or(rest);
        match self {
            Self::Latin1 | Self::Gbk if str::from_utf8(line()).is_ok() => Self::Utf8,
            _ => self,
        }
    }

    /// Of `c`, with which `rest` starts.
    fn size(self, c: char, rest: &[u8]) -> usize {
        match (self, rest) {
            (Self::Utf16 { .. }, _) => 2 * c.len_utf16(),
            (Self::Utf8, _) => c.len_utf8(),
            (Self::Gbk, [0x81..=0xfe, b'0'..=b'9', ..]) => 4,
            (Self::Gbk, [0x81..=0xfe, ..]) => 2,
            _ => 1,
        }
    }

    fn ascii(self, text: &str) -> Vec<u8> {
        match self {
            Self::Utf16 { big_endian: true } => text.bytes().flat_map(|it| [0, it]).collect(),
            Self::Utf16 { .. } => text.bytes().flat_map(|it| [it, 0]).collect(),
            _ => text.into(),
        }
    }
}
