import { randomUUID } from "node:crypto";
import { DAY_MS } from "../detection/durations.js";
import { counted } from "../formats/readable.js";
import type { Monitor } from "../monitors/monitor.js";
import { bucketOf } from "../series/buckets.js";
import type { RunContext } from "../series/run-context.js";
import { readDocument, updateDocument, type Place } from "../storage/documents.js";
import { SourceError } from "./source-error.js";
import type { Page, PageRequest, Source } from "./source.js";

/** X's price in dollars for a post, and for a request for counts. */
export const UNIT_PRICE = 0.005;
/** X's bounds for the size of a page. */
export const MIN_PAGE = 10;
export const MAX_PAGE = 100;
/** They fit a row several times over. A post that is read again after this many others is counted twice. */
const MAX_PAID_IDS = 20_000;

/** One UTC day's posts. */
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

const limitOf = ({ source }: Monitor): number | undefined => ("dailyBudget" in source ? source.dailyBudget : undefined);

/** Resolves to null for a source that is not paid by the post. */
export async function readBudget(context: Context, monitor: Monitor): Promise<{ limit: number; used: number } | null> {
  const limit = limitOf(monitor);
  if (limit === undefined) return null;
  return { limit, used: onDay(await readDocument(spendPlace(context, monitor)), bucketOf(context.now(), DAY_MS)).used };
}

export function outOfBudget(monitor: Monitor): SourceError {
  return new SourceError(
    `Today's budget of ${counted(limitOf(monitor)!, "post")} is spent, so reading resumes at 00:00 UTC. ` +
      'Raise source.dailyBudget, narrow the query, or use the source "x-counts".',
    { state: "out-of-budget" },
  );
}

function settle(spend: Spend, ticket: string, billed: readonly string[], today: number): Spend {
  const { [ticket]: amount, ...held } = spend.held;
  if (amount === undefined) return spend;
  // X may book a request that ran over midnight on either day, so the new day pays, and gets no free second reading.
  if (spend.day < today) return { ...noSpend(today), used: billed.length };
  const paid = new Set(spend.paidIds);
  const fresh = billed.filter((id) => !paid.has(id));
  const paidIds = [...paid, ...fresh].slice(-MAX_PAID_IDS);
  return { day: spend.day, used: spend.used - amount + fresh.length, held, paidIds };
}

/**
 * Reads a page, or resolves to undefined if that could leave less than `keep` posts of today's budget. The most that
 * the page can cost is stored before it is asked for, so a crash or a lost answer can only overstate the spend.
 */
export async function readWithinBudget(
  context: Context,
  monitor: Monitor,
  source: Source,
  request: PageRequest,
  keep: number,
): Promise<Page | undefined> {
  const budget = limitOf(monitor);
  if (budget === undefined) return source.read(request);
  const place = spendPlace(context, monitor);
  const today = (): number => bucketOf(context.now(), DAY_MS);
  const ticket = randomUUID();

  const { held } = await updateDocument(place, (stored) => {
    const spend = onDay(stored, today());
    const amount = Math.min(request.limit ?? MAX_PAGE, budget - keep - spend.used);
    if (ticket in stored.held || amount < MIN_PAGE) return stored;
    return { ...spend, used: spend.used + amount, held: { ...spend.held, [ticket]: amount } };
  });
  if (held[ticket] === undefined) return undefined;

  const book = (billed: readonly string[] = []): Promise<Spend> =>
    updateDocument(place, (spend) => settle(spend, ticket, billed, today()));
  const page = await source.read({ ...request, limit: held[ticket] }).catch(async (error: unknown) => {
    if (error instanceof SourceError && !error.maybeServed) await book();
    throw error;
  });
  await book(page.billed);
  return page;
}
