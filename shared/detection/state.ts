/**
 * Saves and restores the engine's objects. Their public fields are their state: numbers, booleans, arrays of numbers,
 * and other such objects. Private fields hold settings, which the constructors supply again.
 */

/** Runs of numbers, in the order of the fields. */
export type State = number[][];

type Fields = Record<string, unknown>;

const isNumbers = (field: unknown): field is number[] => Array.isArray(field) && typeof field[0] !== "object";

export function stateOf(object: object, state: State = []): State {
  const scalars: number[] = [];
  state.push(scalars);
  for (const field of Object.values(object) as unknown[]) {
    if (isNumbers(field)) state.push(field.slice());
    else if (typeof field === "object") stateOf(field!, state);
    else scalars.push(Number(field));
  }
  return state;
}

/** Takes the object's runs off the front of `state`. An object with `reshape` is asked to once its scalars are back. */
export function restore(object: object, state: State): void {
  const fields = object as Fields & { reshape?: () => void };
  const scalars = state.shift()!;
  const names = Object.keys(fields);
  names
    .filter((name) => typeof fields[name] !== "object")
    .forEach(
      (name, index) => (fields[name] = typeof fields[name] === "boolean" ? scalars[index] === 1 : scalars[index]),
    );
  fields.reshape?.();
  for (const name of names) {
    const field = fields[name];
    if (isNumbers(field)) fields[name] = state.shift();
    else if (typeof field === "object") restore(field!, state);
  }
}

const HEADER_BYTES = 4;
const isShort = (value: number): boolean => Object.is((value << 16) >> 16, value);

/** Each run has its length in front, negated when its numbers all fit in two bytes. */
export function toBytes(state: State): Uint8Array {
  const widths = state.map((run) => (run.every(isShort) ? 2 : 8));
  const bytes = new Uint8Array(state.reduce((sum, run, index) => sum + HEADER_BYTES + widths[index]! * run.length, 0));
  const view = new DataView(bytes.buffer);
  let at = 0;
  state.forEach((run, index) => {
    const width = widths[index]!;
    view.setInt32(at, width === 2 ? -run.length : run.length, true);
    at += HEADER_BYTES;
    for (let item = 0; item < run.length; item++, at += width) {
      const value = run[item]!;
      // NaN has many bit patterns, and equal states should be equal bytes.
      if (width === 8) view.setFloat64(at, Number.isNaN(value) ? NaN : value, true);
      else view.setInt16(at, value, true);
    }
  });
  return bytes;
}

/** The first `most` runs; undefined when the bytes end in the middle of one. */
export function fromBytes(bytes: Uint8Array, most = Infinity): State | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const state: State = [];
  for (let at = 0; at < bytes.length;) {
    if (at + HEADER_BYTES > bytes.length) return undefined;
    const header = view.getInt32(at, true);
    const width = header < 0 ? 2 : 8;
    const end = (at += HEADER_BYTES) + width * Math.abs(header);
    if (end > bytes.length) return undefined;
    const run: number[] = [];
    if (state.length >= most) at = end;
    else if (width === 2) for (; at < end; at += 2) run.push(view.getInt16(at, true));
    else for (; at < end; at += 8) run.push(view.getFloat64(at, true));
    state.push(run);
  }
  return state;
}
