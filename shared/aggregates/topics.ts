import type { MonitorEvent } from "../events/read-event.js";
import { extractTerms } from "../text/extract-terms.js";
import { hashText } from "../series/hash-text.js";

/** A term is spelt out only once this many posts share it, so that no single post's words are stored. */
const FREQUENT = 3;
const TERMS_PER_ROW = 400;
const LEAST_TERMS_PER_GROUP = 10;
const MOST_LIKED = 3;

/** What one group's posts in one bucket were about. Counts are lower bounds: rare terms make way for new ones. */
export interface Topics {
  /** The posts with text. */
  texts: number;
  /** Least frequent first, with the number of posts that used each. */
  terms: { hash: number; posts: number; term?: string }[];
  mostLiked: { id: string; likes: number }[];
}

export const noTopics = (): Topics => ({ texts: 0, terms: [], mostLiked: [] });

export function addTerms(topics: Topics, texts: readonly string[], groupsInRow: number): void {
  const terms = new Map(topics.terms.map((entry) => [entry.hash, entry]));
  for (const term of texts.flatMap((text) => extractTerms(text))) {
    const hash = hashText(term) >>> 8;
    const posts = (terms.get(hash)?.posts ?? 0) + 1;
    // Moving the term to the end lets the recent one win a tie below.
    terms.delete(hash);
    terms.set(hash, { hash, posts, term: posts < FREQUENT ? undefined : term });
  }
  const limit = Math.max(LEAST_TERMS_PER_GROUP, Math.floor(TERMS_PER_ROW / groupsInRow));
  topics.texts += texts.length;
  topics.terms = [...terms.values()].sort((a, b) => a.posts - b.posts).slice(-limit);
}

export function addLikes(topics: Topics, posts: readonly MonitorEvent[]): void {
  const liked = new Map(topics.mostLiked.map((post) => [post.id, post]));
  for (const { id, likes } of posts) liked.set(id!, { id: id!, likes: likes! });
  topics.mostLiked = [...liked.values()].sort((a, b) => b.likes - a.likes).slice(0, MOST_LIKED);
}
