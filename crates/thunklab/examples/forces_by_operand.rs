use std::collections::BTreeMap;

use thunklab::{Catalog, Event, EventKind, Observer, Program};

/// How often each operand was evaluated, by its text.
#[derive(Default)]
struct Forces(BTreeMap<String, u64>);

impl Observer for Forces {
    fn event(&mut self, event: &Event) {
        if let (EventKind::Force, Some(place)) = (event.kind(), event.place()) {
            *self.0.entry(place.text().to_owned()).or_default() += 1;
        }
    }
}

fn main() -> Result<(), thunklab::Error> {
    let gcd = "(define (gcd a b) (if (= b 0) a (gcd b (remainder a b))))";
    let program = Program::new(gcd).then("(gcd 206 40)");
    for name in ["call-by-name", "call-by-need"] {
        let mut forces = Forces::default();
        program.run_observed(&Catalog::default().resolve(name)?, &mut forces);
        println!("{name}: {:?}", forces.0);
    }
    Ok(())
}
