import { randomUUID } from "node:crypto";
import { DAY_MS } from "../detection/durations.js";
import { counted } from "../formats/readable.js";
import type { Monitor } from "../monitors/monitor.js";
import { bucketOf } from "../series/buckets.js";
import type { RunContext } from "../series/run-context.js";
import { readDocument, updateDocument, type Place } from "../storage/documents.js";
import { SourceError, unreadable } from "./source-error.js";
import type { CountPage, CountRequest, Page, PageRequest, Period, Source } from "./source.js";

/** X's price in dollars for a post, and for a request for counts. */
export const UNIT_PRICE = 0.005;
/** X's bounds for the size of a page. */
export const MIN_PAGE = 10;
export const MAX_PAGE = 100;
/** Catching up leaves the live stream this many times what it is expected to need until midnight. */
export const CATCH_UP_MARGIN = 1.5;
/** They fit a row several times over. A post that is read again after this many others is counted twice. */
const MAX_PAID_IDS = 20_000;

/** One UTC day's posts and requests for counts. */
interface Spend {
  day: number;
  /** It includes what is held. */
  used: number;
  /** What each request without a known outcome can have cost at most. */
  held: Record<string, number>;
  /** X charges for a post once a day. */
  paidIds: string[];
}

type Context = Pick<RunContext, "storage" | "now">;

const noSpend = (day: number): Spend => ({ day, used: 0, held: {}, paidIds: [] });

/** The id alone names it, so that no change to the monitor grants a day's budget again. */
function spendPlace({ storage }: Context, { id }: Monitor): Place<Spend> {
  return { table: storage.state, partition: "budgets", key: id, initial: noSpend(0) };
}

const onDay = (spend: Spend, day: number): Spend => (spend.day < day ? noSpend(day) : spend);

export const limitOf = ({ source }: Monitor): number | undefined =>
  "dailyBudget" in source ? source.dailyBudget : undefined;

/** Resolves to null for a source that is not paid by the post. */
export async function readBudget(context: Context, monitor: Monitor): Promise<{ limit: number; used: number } | null> {
  const limit = limitOf(monitor);
  if (limit === undefined) return null;
  return { limit, used: onDay(await readDocument(spendPlace(context, monitor)), bucketOf(context.now(), DAY_MS)).used };
}

export function outOfBudget(monitor: Monitor, { whyUncounted }: Source): SourceError {
  return new SourceError(
    `Today's budget of ${counted(limitOf(monitor)!, "post")} is spent, so reading resumes at 00:00 UTC. ` +
      (whyUncounted
        ? `Raise source.dailyBudget, or narrow the query. ${whyUncounted}`
        : "Or raise source.dailyBudget."),
    { state: "out-of-budget" },
  );
}

/** What an answer has cost. */
interface Bill {
  posts: readonly string[];
  requests: number;
}

function settle(spend: Spend, ticket: string, { posts, requests }: Bill, today: number): Spend {
  const { [ticket]: amount, ...held } = spend.held;
  if (amount === undefined) return spend;
  // X may book a request that ran over midnight on either day, so the new day pays, and gets no free second reading.
  if (spend.day < today) return { ...noSpend(today), used: posts.length + requests };
  const paid = new Set(spend.paidIds);
  const fresh = posts.filter((id) => !paid.has(id));
  const paidIds = [...paid, ...fresh].slice(-MAX_PAID_IDS);
  return { day: spend.day, used: spend.used - amount + fresh.length + requests, held, paidIds };
}

interface Purchase<Answer> {
  /** The request can be made for any amount between these, and has to leave `keep` of today's budget. */
  least: number;
  most: number;
  keep: number;
  ask: (amount: number) => Promise<Answer>;
  bill: (answer: Answer) => Bill;
}

/**
 * Resolves to undefined if the budget has no room. The most that a request can cost is stored before it is made, so a
 * crash or a lost answer can only overstate the spend.
 */
async function buy<Answer>(
  context: Context,
  monitor: Monitor,
  { least, most, keep, ask, bill }: Purchase<Answer>,
): Promise<Answer | undefined> {
  const budget = limitOf(monitor);
  if (budget === undefined) return ask(most);
  const place = spendPlace(context, monitor);
  const today = (): number => bucketOf(context.now(), DAY_MS);
  const ticket = randomUUID();

  const { held } = await updateDocument(place, (stored) => {
    const spend = onDay(stored, today());
    const amount = Math.min(most, budget - keep - spend.used);
    if (ticket in stored.held || amount < least) return stored;
    return { ...spend, used: spend.used + amount, held: { ...spend.held, [ticket]: amount } };
  });
  if (held[ticket] === undefined) return undefined;

  const book = (cost: Bill): Promise<Spend> => updateDocument(place, (spend) => settle(spend, ticket, cost, today()));
  const answer = await ask(held[ticket]).catch(async (error: unknown) => {
    if (error instanceof SourceError && !error.maybeServed) await book({ posts: [], requests: 0 });
    throw error;
  });
  await book(bill(answer));
  return answer;
}

/** Reads a page, or resolves to undefined if that could leave less than `keep` of today's budget. */
export function readWithinBudget(
  context: Context,
  monitor: Monitor,
  source: Source,
  request: PageRequest,
  keep: number,
): Promise<Page | undefined> {
  return buy(context, monitor, {
    least: MIN_PAGE,
    most: request.limit ?? MAX_PAGE,
    keep,
    ask: (limit) => source.read({ ...request, limit }),
    bill: ({ billed = [] }) => ({ posts: billed, requests: 0 }),
  });
}

/** Resolves to the periods in order. X gives a week in one answer, but a further one would be paid for too. */
export async function countWithinBudget(
  context: Context,
  monitor: Monitor,
  source: Source,
  request: CountRequest,
): Promise<Period[]> {
  const periods = new Map<number, Period>();
  for (let token: string | undefined; ;) {
    const ask = (): Promise<CountPage> => source.count!({ ...request, token });
    const page = await buy(context, monitor, {
      least: 1,
      most: 1,
      keep: 0,
      ask,
      bill: () => ({ posts: [], requests: 1 }),
    });
    if (page === undefined) throw outOfBudget(monitor, source);
    const known = periods.size;
    for (const period of page.periods) periods.set(period.from, period);
    token = page.next;
    if (token === undefined) return [...periods.values()].sort((a, b) => a.from - b.from);
    if (periods.size === known) throw unreadable(source.name);
  }
}
