import { createHash, timingSafeEqual } from "node:crypto";
import type { HttpRequest } from "@azure/functions";
import type { Settings } from "../monitors/settings.js";

export const KEY_HEADER = "Ocp-Apim-Subscription-Key";

// Digests have one length, so neither the key's characters nor its length show in the time taken.
const digest = (key: string): Buffer => createHash("sha256").update(key).digest();

/**
 * Why a caller is refused, if it is. With no key set, only `spikewatch dev` serves anyone: its server has already turned
 * away all but loopback callers.
 */
export function checkKey({ apiKey, local }: Settings, { headers }: HttpRequest): string | undefined {
  if (apiKey === undefined) {
    return local === undefined ? "This app has no key yet, so it refuses everyone: set SPIKEWATCH_API_KEY." : undefined;
  }
  const given = headers.get(KEY_HEADER);
  if (given === null) return `Send the app's key in the header ${KEY_HEADER}.`;
  const isRight = timingSafeEqual(digest(given), digest(apiKey));
  return isRight ? undefined : `The key in the header ${KEY_HEADER} is not this app's key.`;
}
