// Highlights and indents Scheme.

import { StreamLanguage, type StringStream } from "@codemirror/language";

const words = (text: string) => new Set(text.split(/\s+/));

/** What follows their first line is indented by two, and not aligned with an operand. */
const WITH_BODY = words(`begin case case-lambda define define-macro define-record-type define-stream
  define-syntax define-values do fluid-let guard lambda let let* let-syntax let-values let*-values letrec
  letrec* module mu named-lambda parameterize struct syntax-rules unless when λ`);
const KEYWORDS = words(`${[...WITH_BODY].join(" ")} and cond cons-stream delay delay-force else if import
  or provide quasiquote quote require set! stream-cons unquote`);

/** A list that is still open. */
interface List {
  outer: List | null;
  /** The column at which a new line of it starts. */
  indent: number;
  /** What has been read of it, while the next item may still set `indent`. */
  seen: "nothing" | "operator" | "more";
}

interface State {
  list: List | null;
  inString: boolean;
  /** How many `#|` are open. */
  comments: number;
}

function token(stream: StringStream, state: State): string | null {
  if (stream.sol() && state.list?.seen === "operator") state.list = { ...state.list, seen: "more" };
  if (state.inString) return restOfString(stream, state);
  if (state.comments > 0 || stream.match("#|", false)) return blockComment(stream, state);
  if (stream.eatSpace()) return null;
  if (stream.match(/^;.*|^#;/)) return "comment";
  if (stream.match(/^#(lang\b|!).*/)) return "meta";
  if (stream.eat(/[)\]]/)) {
    state.list = state.list?.outer ?? null;
    return "bracket";
  }
  const atom = stream.match(/^(#\\.[a-z0-9]*|\|[^|]*\||'?[^\s()[\]";'`,]+)/i) ? stream.current() : "";
  const isOperator = state.list?.seen === "nothing";
  noteItem(state, stream.column(), atom);
  if (atom) return style(atom, isOperator);
  const first = stream.next();
  if (first === '"') return restOfString(stream, state);
  if (first !== "(" && first !== "[") return "atom";
  state.list = { outer: state.list, indent: stream.column() + 1, seen: "nothing" };
  return "bracket";
}

function noteItem(state: State, column: number, atom: string): void {
  const { list } = state;
  if (list?.seen === "operator") state.list = { ...list, indent: column, seen: "more" };
  if (list?.seen !== "nothing") return;
  if (WITH_BODY.has(atom)) state.list = { ...list, indent: list.indent + 1, seen: "more" };
  else state.list = { ...list, seen: atom && style(atom, false) === null ? "operator" : "more" };
}

function style(atom: string, isOperator: boolean): string | null {
  if (isOperator && KEYWORDS.has(atom)) return "keyword";
  if (/^([+-]?\.?\d[\d./]*(e[+-]?\d+)?$|#[xbodei])/i.test(atom)) return "number";
  return /^['#]/.test(atom) ? "atom" : null;
}

function restOfString(stream: StringStream, state: State): string {
  stream.match(/^([^"\\]|\\.?)*/);
  state.inString = !stream.eat('"');
  return "string";
}

function blockComment(stream: StringStream, state: State): string {
  do {
    if (stream.match("#|")) state.comments++;
    else if (stream.match("|#")) state.comments--;
    else stream.next();
  } while (state.comments > 0 && !stream.eol());
  return "comment";
}

export const scheme = StreamLanguage.define<State>({
  name: "scheme",
  startState: () => ({ list: null, inString: false, comments: 0 }),
  token,
  indent: (state) => (state.inString || state.comments > 0 ? null : (state.list?.indent ?? 0)),
  languageData: { commentTokens: { line: ";" } },
});
