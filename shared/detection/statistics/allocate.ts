const SLAB_LENGTH = 8192;

let slab = new ArrayBuffer(0);
let used = SLAB_LENGTH;

/**
 * A new array of zeros. A search for a period needs many short arrays, and giving each its own buffer would take as long as
 * all the arithmetic. So they are cut from a slab, as Node's buffers are. No part of a slab is handed out twice.
 */
export function allocate(length: number): Float64Array {
  if (length > SLAB_LENGTH / 8) return new Float64Array(length);
  if (used + length >= SLAB_LENGTH) {
    slab = new ArrayBuffer(SLAB_LENGTH * Float64Array.BYTES_PER_ELEMENT);
    used = 0;
  }
  used += length;
  return new Float64Array(slab, (used - length) * Float64Array.BYTES_PER_ELEMENT, length);
}

export function copyOf(values: Float64Array): Float64Array {
  const copy = allocate(values.length);
  copy.set(values);
  return copy;
}
