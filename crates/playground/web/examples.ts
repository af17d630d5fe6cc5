// The gallery. Its programs are those of the experiments.

import accumulate from "../../../experiments/programs/accumulate.scm";
import countAdd from "../../../experiments/programs/count-add.scm";
import countId from "../../../experiments/programs/count-id.scm";
import declarations from "../../../experiments/programs/declarations.scm";
import endlessOperand from "../../../experiments/programs/endless-operand.scm";
import gcd from "../../../experiments/programs/gcd.scm";
import lateAssignment from "../../../experiments/programs/late-assignment.scm";
import lazyLists from "../../../experiments/programs/lazy-lists.scm";
import passingAliasing from "../../../experiments/programs/passing/aliasing.scm";
import passingCapture from "../../../experiments/programs/passing/capture.scm";
import passingFunarg from "../../../experiments/programs/passing/funarg.scm";
import passingJensen from "../../../experiments/programs/passing/jensen.scm";
import passingManOrBoy from "../../../experiments/programs/passing/man-or-boy.scm";
import passingResult from "../../../experiments/programs/passing/result.scm";
import passingSwap from "../../../experiments/programs/passing/swap.scm";
import passingSwapElement from "../../../experiments/programs/passing/swap-element.scm";
import pieMaker from "../../../experiments/programs/pie-maker.scm";
import proceduralPairs from "../../../experiments/programs/procedural-pairs.scm";
import relay from "../../../experiments/programs/relay.scm";
import scopeCapture from "../../../experiments/programs/scope/capture.scm";
import scopeUpwardFunarg from "../../../experiments/programs/scope/upward-funarg.scm";
import sequence from "../../../experiments/programs/sequence.scm";
import sicp352 from "../../../experiments/programs/sicp/3.52.scm";
import sicp426 from "../../../experiments/programs/sicp/4.26.scm";
import sicp429 from "../../../experiments/programs/sicp/4.29.scm";
import sicp432 from "../../../experiments/programs/sicp/4.32.scm";
import sicp434 from "../../../experiments/programs/sicp/4.34.scm";
import streamSum from "../../../experiments/programs/stream-sum.scm";
import thunkAsOperator from "../../../experiments/programs/thunk-as-operator.scm";
import tryFry from "../../../experiments/programs/try-fry.scm";
import twice from "../../../experiments/programs/twice.scm";
import unlessAsProcedure from "../../../experiments/programs/unless-as-procedure.scm";
import whichX from "../../../experiments/programs/which-x.scm";
import { BLANK, type Workspace } from "./state/workspace.ts";

function example(name: string, program: string, note: string, strategies = BLANK.strategies): Workspace {
  return { ...BLANK, name, program, note, strategies };
}

export const FIRST = example(
  "try/fry",
  tryFry,
  "Each call has a bad operand that is never used. Is it evaluated anyway?",
);

export const GALLERY: Record<string, Workspace[]> = {
  "Lectures: when is an operand evaluated?": [
    FIRST,
    example("twice", twice, "The operand prints when it is evaluated. See when that is, and how often."),
    example("count-add", countAdd, "The results agree, because + needs both operands at once. Only the counts differ."),
    example(
      "late assignment",
      lateAssignment,
      "Printing q runs an assignment that was written two forms earlier. Watch the last w.",
    ),
    example("relay", relay, "Each call wraps a thunk in another. Under Steps, follow the forces back to 10.", [
      "applicative",
      "call-by-need",
    ]),
    example(
      "procedural pairs",
      proceduralPairs,
      "Pairs made of procedures give endless lists. Compare the calls by name and by need.",
    ),
    example("lazy lists", lazyLists, "Delaying operands is not enough for an endless list: cons has to delay too.", [
      "applicative",
      "call-by-need",
      "lazy-lists",
    ]),
    example("stream sum", streamSum, "If promises forget their values, the same elements are added to sum again.", [
      "applicative",
      "applicative+promises=name",
    ]),
  ],
  "Lectures: which variable does a name mean?": [
    example("which x", whichX, "Is it the x where the procedure was made, or the x where it is called?", [
      "applicative",
      "dynamic-scope",
    ]),
    example("pie maker", pieMaker, "Only the caller’s frame has an n. Look at the frames’ parents under Diagram.", [
      "applicative",
      "dynamic-scope",
    ]),
    example("accumulate", accumulate, "The helper works only if it can see its caller’s parameters.", [
      "applicative",
      "dynamic-scope",
    ]),
    example("renaming", scopeCapture, "Two procedures differ only in a parameter’s name. Should that matter?", [
      "applicative",
      "dynamic-scope",
    ]),
    example(
      "returned procedure",
      scopeUpwardFunarg,
      "add-three outlives the call that bound its n. Which n does it find?",
      ["applicative", "dynamic-scope"],
    ),
    example(
      "passed procedure",
      passingFunarg,
      "Three rules give three owners: where it was defined, passed or called.",
      ["applicative", "deep-binding", "dynamic-scope"],
    ),
  ],
  "SICP exercises": [
    example(
      "1.5 endless operand",
      endlessOperand,
      "The operand never returns, and is never used. A limit stops the strategy that evaluates it.",
    ),
    example("1.20 gcd", gcd, "Open “Calls of each primitive” to count remainder, and see why under Substitution."),
    example(
      "3.52 streams and assignment",
      sicp352,
      "sum shows how often each element is computed, with and without memoization.",
      ["applicative", "applicative+promises=name"],
    ),
    example(
      "4.25 unless",
      unlessAsProcedure,
      "unless is an ordinary procedure here, so factorial ends only if its operands wait.",
      ["applicative", "per-parameter", "call-by-need"],
    ),
    example(
      "4.26 unless as a value",
      sicp426,
      "As a procedure, unless can go to map. But does it still guard its operand?",
      ["applicative", "call-by-need"],
    ),
    example("4.27 count-id", countId, "id returns its operand unforced. Watch count before and after w is printed."),
    example(
      "4.28 thunk as operator",
      thunkAsOperator,
      "The operator arrives as a thunk. Under Steps, see it forced before the call.",
      ["applicative", "call-by-need"],
    ),
    example("4.29 memoization", sicp429, "square uses its operand twice. count shows whether it is evaluated twice.", [
      "call-by-name",
      "call-by-need",
    ]),
    example("4.30 sequences", sequence, "(p2 1) loses its assignment unless a body forces each of its expressions.", [
      "applicative",
      "call-by-need",
      "call-by-need+sequence=forced",
    ]),
    example(
      "4.31 declarations",
      declarations,
      "Each parameter says how it is passed. Read the order of evaluation from the output.",
      ["applicative", "per-parameter", "call-by-need"],
    ),
    example(
      "4.32 streams and lazy lists",
      sicp432,
      "A stream delays only its cdr. A lazy list can pass over a car that would fail.",
      ["call-by-need", "lazy-lists"],
    ),
    example("4.34 an endless list", sicp434, "Only a lazy cons lets this return. Its first 100 items are printed.", [
      "call-by-need",
      "lazy-lists",
    ]),
  ],
  "Passing parameters": [
    example("swap", passingSwap, "Under which strategies can a procedure exchange its caller’s variables?", [
      "applicative",
      "call-by-reference",
      "call-by-value-result",
    ]),
    example(
      "swap an element",
      passingSwapElement,
      "By Algol’s name, (vector-ref a i) is another element once i has changed.",
      ["call-by-reference", "call-by-value-result", "algol-name"],
    ),
    example("aliasing", passingAliasing, "One variable has two names. This tells reference from value-result.", [
      "applicative",
      "call-by-reference",
      "call-by-value-result",
    ]),
    example("result parameters", passingResult, "Nothing needs to come in: the parameters only carry results out.", [
      "applicative",
      "call-by-result",
    ]),
    example(
      "Jensen’s device",
      passingJensen,
      "The term is read again for each index, so Algol’s name sums the squares.",
      ["applicative", "call-by-reference", "algol-name"],
    ),
    example(
      "man or boy",
      passingManOrBoy,
      "Knuth’s test of an Algol compiler must give -67. See the counts for what that takes.",
      ["algol-name"],
    ),
    example("a macro captures", passingCapture, "As text, the operand step falls under the procedure’s own step.", [
      "algol-name",
      "macro-expansion",
    ]),
  ],
};
