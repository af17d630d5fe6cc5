//! Random numbers, clocks, and what the library asks about the run.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use thunklab_syntax::Number;

use super::{Answer, NONE, ONE, between, row};
use crate::Effect::Draws;
use crate::Effect::Times;
use crate::library::Primitive;
use crate::runtime::Runtime;
use crate::value::Value;

pub(super) const ROWS: &[Primitive] = &[
    row("random", between(0, 2), random).that(Draws),
    row("random-seed", ONE, seed).that(Draws),
    row("%elapsed-microseconds", NONE, |rt, _| {
        rt.read_clock = true;
        Ok(rt.heap.integer(rt.host.elapsed().as_micros().into()))
    })
    .that(Times),
    row("%epoch-microseconds", NONE, |rt, _| {
        rt.read_clock = true;
        Ok(rt.heap.integer(rt.host.now().as_micros().into()))
    })
    .that(Times),
    row("%procedure-name", ONE, |rt, a| {
        let name = rt.procedure_name(a[0]).and_then(|procedure| procedure.name);
        Ok(name.map_or(Value::FALSE, |name| rt.symbol(&name)))
    }),
    row("%simply-scheme?", NONE, |rt, _| {
        Ok(rt.state.texts.is_simply_scheme().into())
    }),
    row("compound-procedure?", ONE, |rt, a| {
        is_procedure(rt, a[0], true)
    }),
    row("primitive-procedure?", ONE, |rt, a| {
        is_procedure(rt, a[0], false)
    }),
];

fn is_procedure(rt: &Runtime, value: Value, compound: bool) -> Answer {
    let procedure = rt.procedure_name(value);
    Ok(procedure
        .is_some_and(|procedure| procedure.compound == compound)
        .into())
}

/// At least 0, and below 1.
fn fraction(rt: &mut Runtime) -> f64 {
    (rt.state.random.draw() >> 11) as f64 / (1_u64 << 53) as f64
}

/// Draws as many bits as the limit has, until they make a number below it.
fn below(rt: &mut Runtime, limit: &IBig) -> IBig {
    let (bits, words) = (limit.bit_len(), limit.bit_len().div_ceil(64));
    loop {
        let bytes: Vec<u8> = (0..words)
            .flat_map(|_| rt.state.random.draw().to_le_bytes())
            .collect();
        let drawn = IBig::from(UBig::from_le_bytes(&bytes) >> (64 * words - bits));
        if drawn < *limit {
            return drawn;
        }
    }
}

/// Takes a limit as in MIT Scheme, or as in Racket also no operand, or a start and a limit.
fn random(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let (start, limit) = match *operands {
        [] => (IBig::ZERO, Number::Real(1.0)),
        [limit] => (IBig::ZERO, rt.expect_number(limit)?),
        _ => (
            rt.expect_exact_integer(operands[0])?,
            Number::Integer(rt.expect_exact_integer(operands[1])?),
        ),
    };
    let drawn = match limit {
        Number::Real(limit) if limit > 0.0 => Number::Real(fraction(rt) * limit),
        Number::Integer(limit) if limit > start => {
            rt.afford_product(limit.bit_len(), 0)?;
            Number::Integer(below(rt, &(limit - &start)) + start)
        }
        Number::Rational(_) => return Err(rt.wrong_type("an integer or a float", operands[0])),
        _ => {
            return Err(rt.out_of_range(
                &format!("a limit above {start}"),
                operands[operands.len() - 1],
            ));
        }
    };
    Ok(rt.heap.number(drawn))
}

fn seed(rt: &mut Runtime, operands: &[Value]) -> Answer {
    rt.state.random.0 = rt.expect_index(operands[0])? as u64;
    Ok(Value::UNSPECIFIED)
}
