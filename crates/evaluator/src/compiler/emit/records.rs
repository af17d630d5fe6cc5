//! Emits a record's predicate, accessors and modifiers, once inlining has made their type known.

use super::Emitter;
use super::primitives::Site;
use crate::code::Op;
use crate::value::Value;

impl Emitter<'_> {
    /// The constant that holds the type in a call's second operand.
    pub(super) fn record_type(&mut self, site: Site) -> Option<u32> {
        let kind = self.constant(site.call.operands.get(1)?)?;
        Some(self.compiler.code.add_constant(kind))
    }

    /// `None` if the field is not known, and nothing was emitted.
    pub(super) fn record_field(&mut self, site: Site) -> Option<()> {
        let position = self.constant(site.call.operands.get(2)?)?.as_fixnum()?;
        let (position, kind) = (position.try_into().ok()?, self.record_type(site)?);
        let a = self.single(site, 0);
        if site.call.operands.len() == 3 {
            let (count, to) = (self.absorb_count(site.count), site.to);
            self.result(
                to,
                site.lazy,
                site.dest,
                Op::RecordRef {
                    count,
                    to,
                    a,
                    kind,
                    position,
                },
            );
        } else {
            let (b, count) = (self.single(site, 3), self.absorb_count(site.count));
            self.push(Op::RecordSet {
                count,
                a,
                b,
                kind,
                position,
            });
            self.immediate(Value::UNSPECIFIED, site.dest);
        }
        Some(())
    }
}
