//! Where text is going: how wide it is, and whether it has colour.

use anstyle::{AnsiColor, Style};

use super::{escape, wrap};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Screen {
    pub width: usize,
    pub colour: bool,
    /// Show long values whole.
    pub full: bool,
}

/// The colour of text on a terminal. The words must say the same without it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tone {
    #[default]
    Plain,
    Faint,
    Strong,
    Good,
    Bad,
    Notice,
}

impl Default for Screen {
    fn default() -> Self {
        Self {
            width: 80,
            colour: false,
            full: false,
        }
    }
}

impl Screen {
    /// `text` must be escaped already.
    pub fn paint(self, text: &str, tone: Tone) -> String {
        let style = match tone {
            _ if !self.colour || text.is_empty() => Style::new(),
            Tone::Plain => Style::new(),
            Tone::Faint => Style::new().dimmed(),
            Tone::Strong => Style::new().bold(),
            Tone::Good => AnsiColor::Green.on_default(),
            Tone::Bad => AnsiColor::Red.on_default(),
            Tone::Notice => AnsiColor::Yellow.on_default(),
        };
        format!("{style}{text}{style:#}")
    }

    /// Users' text, escaped and wrapped, with a line end.
    pub fn paragraph(self, text: &str, tone: Tone) -> String {
        let lines = wrap(&escape::visible(text), self.width);
        let painted = lines.iter().map(|line| self.paint(line, tone) + "\n");
        painted.collect()
    }
}
