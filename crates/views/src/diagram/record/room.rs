//! Counts the memory that a recording takes.

/// Measured, with the spare capacity of the vectors and tables that hold each.
pub(super) const NODE: usize = 300;
pub(super) const FIELD: usize = 88;
pub(super) const VERSION: usize = 120;
pub(super) const FORCE: usize = 16;
pub(super) const MOMENT: usize = 300;
pub(super) const LISTED: usize = 64;
pub(super) const PENDING: usize = 80;
pub(super) const FORM: usize = 1024;

/// The bytes that are left.
pub(super) struct Room(u64);

impl Room {
    pub fn new(bytes: u64) -> Self {
        Self(bytes)
    }

    pub fn take(&mut self, bytes: usize) {
        self.0 = self.0.saturating_sub(bytes as u64);
    }

    pub fn is_full(&self) -> bool {
        self.0 == 0
    }
}
