import type { Topics } from "../../aggregates/topics.js";

const MOST_TERMS = 5;
/** A term has to be in this share of the bucket's posts, and this many times as frequent as before. */
const LEAST_SHARE = 0.05;
const LEAST_RISE = 3;

/** The terms of a bucket that are unusually frequent against earlier buckets, the most telling first. */
export function risingTerms(bucket: Topics, earlier: readonly Topics[]): string[] {
  const earlierTexts = earlier.reduce((sum, { texts }) => sum + texts, 0);
  const earlierPosts = new Map<number, number>();
  for (const { hash, posts } of earlier.flatMap(({ terms }) => terms)) {
    earlierPosts.set(hash, (earlierPosts.get(hash) ?? 0) + posts);
  }
  return bucket.terms
    .flatMap(({ hash, posts, term }) => {
      const share = posts / bucket.texts;
      // One made-up post keeps a new term's rise finite, and with few earlier posts nothing is unusual.
      const rise = share / (((earlierPosts.get(hash) ?? 0) + 1) / (earlierTexts + 1));
      return term && share >= LEAST_SHARE && rise >= LEAST_RISE ? { term, weight: share * Math.log(rise) } : [];
    })
    .sort((a, b) => b.weight - a.weight || (a.term < b.term ? -1 : 1))
    .slice(0, MOST_TERMS)
    .map(({ term }) => term);
}
