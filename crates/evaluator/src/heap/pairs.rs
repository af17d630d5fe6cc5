//! Pairs, and lists of them.

use super::Heap;
use crate::value::{Tag, Value};

impl Heap {
    #[inline(always)]
    pub fn try_cons(&mut self, car: Value, cdr: Value) -> Option<Value> {
        let (address, room) = self.take(2)?;
        *room = [car, cdr];
        Some(Value::tagged(Tag::Pair, address))
    }

    #[inline]
    pub fn cons(&mut self, car: Value, cdr: Value) -> Value {
        let (address, room) = self.allocate(2);
        room.copy_from_slice(&[car, cdr]);
        Value::tagged(Tag::Pair, address)
    }

    pub fn list(&mut self, items: &[Value]) -> Value {
        self.list_onto(items, Value::NIL)
    }

    #[inline]
    pub fn list_onto(&mut self, items: &[Value], tail: Value) -> Value {
        let (address, room) = self.allocate(2 * items.len());
        let pairs = room.as_chunks_mut().0.iter_mut().zip(items).enumerate();
        pairs.rfold(tail, |cdr, (index, (pair, &car))| {
            *pair = [car, cdr];
            Value::tagged(Tag::Pair, address + 2 * index)
        })
    }

    /// A copy of a list that has so many pairs, with another end.
    pub fn copy_onto(&mut self, mut list: Value, length: usize, tail: Value) -> Value {
        if length == 0 {
            return tail;
        }
        let (address, _) = self.allocate(2 * length);
        for pair in (address..self.top).step_by(2) {
            self.words[pair] = self.car(list);
            self.words[pair + 1] = Value::tagged(Tag::Pair, pair + 2);
            list = self.cdr(list);
        }
        self.words[self.top - 1] = tail;
        Value::tagged(Tag::Pair, address)
    }

    /// The cars of a list, up to whatever is no pair.
    #[inline]
    pub fn items(&self, list: Value) -> impl Iterator<Item = Value> {
        std::iter::successors(self.pair(list), |&(_, rest)| self.pair(rest)).map(|(car, _)| car)
    }

    /// With lazy pairs either field may be a thunk.
    #[inline(always)]
    pub fn pair(&self, value: Value) -> Option<(Value, Value)> {
        let fields = value
            .is_pair()
            .then(|| &self.words[value.address()..value.address() + 2])?;
        Some((fields[0], fields[1]))
    }

    /// The car, if the value is a pair.
    #[inline(always)]
    pub fn first(&self, value: Value) -> Option<Value> {
        self.words.get(value.word_if(Tag::Pair, 0)).copied()
    }

    /// The cdr, if the value is a pair.
    #[inline(always)]
    pub fn rest(&self, value: Value) -> Option<Value> {
        self.words.get(value.word_if(Tag::Pair, 1)).copied()
    }

    /// The car at 0 and the cdr at 1, if the value is a pair.
    #[inline(always)]
    pub fn field(&mut self, pair: Value, index: u64) -> Option<&mut Value> {
        self.words.get_mut(pair.word_if(Tag::Pair, index))
    }

    /// The end of a [path](crate::code::Op::Path) of cars and cdrs, or the value on it that is no pair.
    #[inline(always)]
    pub fn follow(&self, mut value: Value, mut fields: u16) -> Result<Value, Value> {
        while fields > 1 {
            let field = self
                .words
                .get(value.word_if(Tag::Pair, (fields & 1).into()));
            (value, fields) = (*field.ok_or(value)?, fields >> 1);
        }
        Ok(value)
    }

    /// The first so many elements of a list, from the last to the first, and then `tail`.
    pub fn reverse_onto(&mut self, mut list: Value, length: usize, mut tail: Value) -> Value {
        let (address, _) = self.allocate(2 * length);
        let (old, room) = self.words[..self.top].split_at_mut(address);
        for (index, pair) in room.as_chunks_mut().0.iter_mut().enumerate().rev() {
            let from = &old[list.address()..list.address() + 2];
            (*pair, list) = ([from[0], tail], from[1]);
            tail = Value::tagged(Tag::Pair, address + 2 * index);
        }
        tail
    }

    /// This and the rest are for a value that is known to be a pair.
    #[inline(always)]
    pub fn fields_of_pair(&mut self, pair: Value) -> [&mut Value; 2] {
        let (car, cdr) = self.words[pair.address()..pair.address() + 2].split_at_mut(1);
        [&mut car[0], &mut cdr[0]]
    }

    #[inline(always)]
    pub fn car(&self, pair: Value) -> Value {
        self.words[pair.address()]
    }

    #[inline(always)]
    pub fn cdr(&self, pair: Value) -> Value {
        self.words[pair.address() + 1]
    }

    #[inline(always)]
    pub fn set_car(&mut self, pair: Value, car: Value) {
        self.words[pair.address()] = car;
    }

    #[inline(always)]
    pub fn set_cdr(&mut self, pair: Value, cdr: Value) {
        self.words[pair.address() + 1] = cdr;
    }
}
