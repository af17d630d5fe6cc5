// The WebAssembly gives what the command line gives.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";

import { BLANK, subjectOf } from "../web/state/workspace.ts";
import { BINARY, ask, command, experiment } from "./support/engine.ts";

const presets = ask({ job: "catalog" }).presets.map(({ name }) => name);
const under = (program: string, strategies = presets) => ({ ...subjectOf(BLANK), program, strategies, steps: 20_000 });
const filesOf = (manifest: string) => experiment(manifest).match(/(?<=^file = ").*(?=")/gm) ?? [];

/** These would show a difference between 32 and 64 bits. */
const WORD_SIZE = `
(list (* 65536 65536) (expt 2 62) (- (expt 2 61) 1) (quotient (expt 10 40) 7) (exact->inexact 1/3) (sin 1))
(list (random 1000000) (random (expt 2 40)) (random 1.0))
(vector-ref (vector 1 2) 4294967296)
(list-ref '(1 2) 4294967297)
(substring "hello" 4294967296 4294967297)
(make-vector 4294967297 0)
(make-string 4294967297 #\\a)
(integer->char 4294967361)
(arithmetic-shift 1 40)
(define table (make-equal-hash-table))
(for-each (lambda (key) (hash-table-set! table key 0)) '(pear "plum" 3 (4 5) 6.5 apple))
(hash-table-keys table)`;

test("the playground has every preset", () => {
  const { strategies: listed } = JSON.parse(
    execFileSync(BINARY, ["strategies", "--format", "json"], { encoding: "utf8" }),
  ) as { strategies: { name: string }[] };
  assert.deepEqual(
    presets,
    listed.map(({ name }) => name),
  );
});

const programs = [...filesOf("lectures.toml"), ...filesOf("passing.toml")].map(
  (file) => [file, experiment(file)] as const,
);
assert.ok(programs.length >= 18);

for (const [name, program] of [...programs, ["word size", WORD_SIZE] as const]) {
  test(`${name}: results, causes and counts under every preset`, () => {
    const subject = under(program);
    assert.deepEqual(ask({ job: "record", subject }), JSON.parse(command("compare --format json", subject)));
  });
}

test("the tables and the diagram are those of the command line", () => {
  const subject = under(experiment("programs/count-id.scm"));
  const { results, counts } = ask({ job: "compare", subject });
  assert.equal(results.markdown, command("compare --only results --format markdown", subject));
  assert.equal(counts.markdown, command("compare --only counts --format markdown", subject));
  assert.ok(command("compare --only results --format latex", subject).includes(results.latex));

  const byNeed = under(experiment("programs/gcd.scm"), ["need"]);
  const [profile] = ask({ job: "profile", subject: byNeed });
  assert.equal(profile?.parameters?.markdown, command("profile --only parameters --format markdown", byNeed));
  assert.equal(
    ask({ job: "diagram", subject: byNeed, stop: { form: 2 } })[0]?.svg,
    command("diagram --form 2", byNeed),
  );
  const [derivation] = ask({ job: "substitution", subject: byNeed, width: 80, expandFirst: false });
  assert.equal(derivation?.pieces.map(([text]) => text).join(""), command("trace --substitution", byNeed).trimEnd());
});
