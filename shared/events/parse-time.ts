const ISO_8601 = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d(?::?\d\d)?)?)?$/i;

/** Epoch seconds stay below this until the year 5138, and epoch milliseconds have been above it since 1973. */
const MAX_EPOCH_SECONDS = 1e11;

/** Fewer digits are rather a year or a date. */
const QUOTED_EPOCH = /^\s*\d{9,}(\.\d+)?\s*$/;

/** Reads ISO 8601 (UTC unless it names a zone) or an epoch number, quoted or not, into epoch milliseconds. NaN means unreadable. */
export function parseTime(value: unknown): number {
  if (typeof value === "number") return Math.floor(value < MAX_EPOCH_SECONDS ? value * 1000 : value);
  const match = typeof value === "string" ? ISO_8601.exec(value.trim()) : null;
  if (match === null) return typeof value === "string" && QUOTED_EPOCH.test(value) ? parseTime(Number(value)) : NaN;
  const [, year, month, day, clock = "00:00", zone = "Z"] = match;
  // Date.parse would carry 30 February over into March.
  if (Number(day) > 28 && new Date(Date.UTC(Number(year), Number(month), 0)).getUTCDate() < Number(day)) return NaN;
  return Date.parse(`${year}-${month}-${day}T${clock}${zone.length === 3 ? `${zone}:00` : zone}`);
}
