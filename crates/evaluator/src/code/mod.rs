//! Compiled code.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BlockId(pub u32);

impl BlockId {
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}
