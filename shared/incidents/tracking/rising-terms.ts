import type { Topics } from "../../aggregates/topics.js";

const MOST_TERMS = 5;
/** A term has to be in this share of the posts, and this many times as frequent as before. */
const LEAST_SHARE = 0.05;
const LEAST_RISE = 3;
/**
 * Among few earlier posts most ordinary words are missing by chance. So this many made-up posts join them, in which
 * every term has the least share, and the words of the query are everywhere.
 */
const MADE_UP_POSTS = 10;
/** The standard deviations by which a term's posts have to exceed those expected: a small sample has many flukes. */
const LEAST_SURPRISE = 3;

interface Pool {
  texts: number;
  terms: Map<number, { posts: number; term?: string }>;
}

function pool(buckets: readonly Topics[]): Pool {
  const terms: Pool["terms"] = new Map();
  for (const { hash, posts, term } of buckets.flatMap((bucket) => bucket.terms)) {
    const known = terms.get(hash);
    terms.set(hash, { posts: posts + (known?.posts ?? 0), term: term ?? known?.term });
  }
  return { texts: buckets.reduce((sum, { texts }) => sum + texts, 0), terms };
}

/** The terms of some buckets that are unusually frequent against earlier ones, the most telling first. */
export function risingTerms(
  buckets: readonly Topics[],
  earlier: readonly Topics[],
  searchedFor: readonly string[],
): string[] {
  const [now, before] = [pool(buckets), pool(earlier)];
  return [...now.terms]
    .flatMap(([hash, { posts, term }]) => {
      if (term === undefined) return [];
      const madeUp = MADE_UP_POSTS * (searchedFor.includes(term) ? 1 : LEAST_SHARE);
      const usualShare = ((before.terms.get(hash)?.posts ?? 0) + madeUp) / (before.texts + MADE_UP_POSTS);
      const [share, expected] = [posts / now.texts, usualShare * now.texts];
      // The square root of a count has a standard deviation of a half.
      const surprise = 2 * (Math.sqrt(posts) - Math.sqrt(expected));
      const isRising = share >= LEAST_SHARE && share >= LEAST_RISE * usualShare && surprise >= LEAST_SURPRISE;
      return isRising ? { term, weight: share * Math.log(share / usualShare) } : [];
    })
    .sort((a, b) => b.weight - a.weight || (a.term < b.term ? -1 : 1))
    .slice(0, MOST_TERMS)
    .map(({ term }) => term);
}
