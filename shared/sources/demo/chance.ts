/** A number from 0 up to 1 that looks random, but depends only on the given whole numbers (MurmurHash3's mixer). */
export function chance(...seeds: number[]): number {
  let hash = 0x9e3779b9;
  for (const seed of seeds) {
    hash = Math.imul(hash ^ seed, 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
    hash ^= hash >>> 16;
  }
  return (hash >>> 0) / 2 ** 32;
}

/** Likewise, but from the standard normal distribution (Box and Muller). */
export function bellChance(...seeds: number[]): number {
  return Math.sqrt(-2 * Math.log(1 - chance(...seeds, 1))) * Math.cos(2 * Math.PI * chance(...seeds, 2));
}
