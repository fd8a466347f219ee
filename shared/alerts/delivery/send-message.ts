import { settingsOf } from "../../monitors/alert-schema.js";
import type { Settings } from "../../monitors/settings.js";
import type { Attempt, Failure } from "../destinations/adapter.js";
import { ADAPTERS } from "../destinations/adapters.js";
import { findProblem, ownSettings, type Destination } from "../destinations/choose-destinations.js";
import { quoteReply } from "../destinations/quote-reply.js";

const TIMEOUT_MS = 10_000;

type Sending = Pick<Attempt, "id" | "body" | "now" | "warn"> & { timeoutMs?: number };

/** Makes one attempt, and resolves to what went wrong, if anything did. */
export async function sendMessage(
  settings: Settings,
  destination: Destination,
  { timeoutMs = TIMEOUT_MS, ...sending }: Sending,
): Promise<Failure | undefined> {
  const problem = findProblem(settings, destination);
  if (problem) return { kind: "unavailable", reason: problem };
  const secrets = settingsOf(destination).flatMap(({ name, isPlain }) =>
    isPlain ? [] : (settings.secret(name) ?? []),
  );
  return ADAPTERS[destination.type].send({
    ...sending,
    timeoutMs,
    settings: ownSettings(settings, destination),
    quote: (reply) => quoteReply(reply, secrets),
  });
}
