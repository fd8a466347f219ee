import { lineBatches } from "./decode-text.js";

export interface JsonValue {
  line: number;
  /** Its place in the outermost array, if it is in one. */
  item?: number;
  /** `undefined` if the text is not JSON. */
  value: unknown;
  text: string;
}

const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/.source;
const STRING_OR_NUMBER = new RegExp(`${STRING}|-?\\d[\\d.eE+-]*`, "g");
const STRING_OR_SLIP = new RegExp(`${STRING}|-?\\b(?:NaN|Infinity)\\b|//.*|,(?=\\s*(?:[\\]}]|$))`, "g");
const DECORATION = /^\s*(\/\/|#|```|$)/;
/** What makes a script of JSON: `window.tweets = [`, `var data = {` or `callback({`. */
const SCRIPT = /^\s*(?:(?:(?:var|let|const) )?[\w$.]+ ?[=(]|export default|\)\]\}',?)\s*(?=[[{])/;

/** The text without the comments, the code fence or the script that may stand before JSON. */
export function withoutPreamble(start: string): string {
  return start.replace(/^(?:\s*(?:\/\/|#|```).*\n)*\s*/, "").replace(SCRIPT, "");
}

/** Streams the values of JSON Lines, or the items of a JSON array. `start` is the beginning of the text. */
export function jsonValues(text: AsyncIterable<string>, start: string): AsyncIterable<JsonValue[]> {
  if (SCRIPT.test(start)) return byBrackets(text, start.search(/[[{]/));
  // Reading by lines, where possible, keeps one broken line from taking the rest with it.
  return isJsonLines(start) ? byLines(text) : byBrackets(text);
}

function isJsonLines(start: string): boolean {
  const [first = "", second = ""] = withoutPreamble(start).split(/\n\s*/, 2);
  if (DECORATION.test(second)) return false;
  return parseJson(first) !== undefined || (/^\{".*[^[{\s]\s*$/.test(first) && /^\{.*\}\s*$/.test(second));
}

/** Says where in a value's text the JSON breaks off, as far as the parser tells. */
export function locateFault({ line, text }: JsonValue): { line: number; text: string } {
  let position = 0;
  try {
    JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const [, excerpt] = /, (?:\.{3})?"(.*)"(?:\.{3})? is not valid JSON$/s.exec(message) ?? [];
    const fallback = excerpt ? text.indexOf(excerpt) + (excerpt.length >> 1) : text.length - 1;
    position = Number(/at position (\d+)/.exec(message)?.[1] ?? fallback);
  }
  const before = text.slice(0, position).trimEnd().split("\n");
  const around = before.at(-1)!.slice(-40) + text.slice(position, position + 20).split("\n")[0]!;
  return { line: line + before.length - 1, text: around.trim() };
}

async function* byLines(text: AsyncIterable<string>): AsyncIterable<JsonValue[]> {
  let line = 0;
  for await (const lines of lineBatches(text)) {
    const values: JsonValue[] = [];
    for (const text of lines) {
      line++;
      if (!DECORATION.test(text)) values.push({ line, value: parseJson(text), text });
    }
    yield values;
  }
}

/** Finds only where each value ends, and leaves the parsing to `JSON.parse`, which no streaming parser comes near. */
async function* byBrackets(text: AsyncIterable<string>, skipped = 0): AsyncIterable<JsonValue[]> {
  let [line, startLine, depth, item] = [1, 1, 0, 0];
  let [inArray, inString, inComment, isEscaped] = [false, false, false, false];
  let held: string | undefined;
  for await (const chunk of text) {
    const values: JsonValue[] = [];
    let from = 0;
    const finish = (to: number): void => {
      const text = held + chunk.slice(from, to);
      values.push({ line: startLine, item: inArray ? ++item : undefined, value: parseJson(text), text });
      held = undefined;
    };
    for (let i = 0; i < chunk.length; i++) {
      const char = chunk[i]!;
      if (char === "\n") line++;
      if (skipped > 0) skipped--;
      else if (inComment) inComment = char !== "\n";
      else if (inString) {
        inString = isEscaped || char !== '"';
        isEscaped = !isEscaped && char === "\\";
      } else if (char === "/" || char === "#" || char === "`") inComment = true;
      else if (depth === 0 && (char === "," || char === "]")) {
        if (held !== undefined) finish(i);
        inArray &&= char === ",";
      } else if (held === undefined && char === "[" && !inArray) inArray = true;
      else if (char > " " && (held !== undefined || !");".includes(char))) {
        if (held === undefined) [held, from, startLine] = ["", i, line];
        if (char === '"') inString = true;
        else if (char === "{" || char === "[") depth++;
        else if ((char === "}" || char === "]") && depth > 0 && --depth === 0) finish(i + 1);
      }
    }
    if (held !== undefined) held += chunk.slice(from);
    yield values;
  }
  if (held !== undefined || inArray) yield [{ line: held ? startLine : line, value: undefined, text: held ?? "" }];
}

/** Whole numbers too long for a double come out as text, so that ids stay exact. Python's `NaN` is `null`. */
export function parseJson(text: string): unknown {
  const exact = /[:,[]\s*-?\d{16}/.test(text) ? text.replace(STRING_OR_NUMBER, quoteIfLong) : text;
  try {
    return JSON.parse(exact);
  } catch {
    try {
      return JSON.parse(exact.replace(STRING_OR_SLIP, mendSlip));
    } catch {
      return undefined;
    }
  }
}

function quoteIfLong(token: string): string {
  return /^-?\d{16,}$/.test(token) ? `"${token}"` : token;
}

function mendSlip(token: string): string {
  return token.startsWith('"') ? token : /^[,/]/.test(token) ? "" : "null";
}
