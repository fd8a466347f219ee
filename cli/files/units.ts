const SI = { p: 1e-12, n: 1e-9, μ: 1e-6, u: 1e-6, m: 1e-3, "": 1, k: 1e3, K: 1e3, M: 1e6, G: 1e9, T: 1e12, P: 1e15 };
const BINARY = { Ki: 2 ** 10, Mi: 2 ** 20, Gi: 2 ** 30, Ti: 2 ** 40, Pi: 2 ** 50 };
const PREFIXES = Object.entries({ ...BINARY, ...SI });

// Units that are multiples of each other without sharing a stem.
const SCALES = new Map(
  Object.entries({ "": 1, k: 1e3, K: 1e3, M: 1e6, Mil: 1e6, G: 1e9, Bil: 1e9, T: 1e12, Tri: 1e12 }),
);
const SECONDS = { ns: 1e-9, μs: 1e-6, us: 1e-6, ms: 1e-3, s: 1, sec: 1, secs: 1, min: 60, mins: 60, h: 3600 };
const DURATIONS = new Map(Object.entries({ ...SECONDS, hour: 3600, hours: 3600, day: 86_400, days: 86_400 }));

const COMMON = new RegExp(`^(${PREFIXES.map(([prefix]) => prefix).join("|")})(B|b|bit|bps|W|Wh|VA|V|A|Hz|Pa|g)(/s)?$`);
const SPELLED =
  /^(%|°.?|deg.*|volts?|amps?|watts?|percent|unitless|counts?|ppm|ppb|lux|[cmk]?m[23]?|[a-zμ]{1,3}[23]?\/[a-z]{1,3}\^?[23]?|[([].*[)\]]|utc|yy.*|hh:.*)$/i;

/**
 * What a number in one unit is multiplied by to be in another, or `NaN` if they measure different things.
 *
 * @example unitRatio("Mb/s", "kb/s") // 1000
 */
export function unitRatio(from: string, to: string): number {
  const family = [SCALES, DURATIONS].find((units) => units.has(from) && units.has(to));
  if (family) return family.get(from)! / family.get(to)!;
  for (const [prefix, size] of PREFIXES) {
    const stem = from.startsWith(prefix) ? from.slice(prefix.length) : "";
    const other = stem ? PREFIXES.find(([each]) => each + stem === to) : undefined;
    if (other) return size / other[1];
  }
  return NaN;
}

/** Whether letters are a unit even with no space before them: those of `12ms` are, and those of `1st` are not. */
export function isCommonUnit(letters: string): boolean {
  return COMMON.test(letters) || DURATIONS.has(letters);
}

/** Whether a cell of a heading is more likely a unit than a name. */
export function looksLikeUnit(text: string): boolean {
  const plain = text.normalize("NFKC");
  return SPELLED.test(plain) || (plain.length > 1 && !/^(day|hour|min)/.test(plain) && isCommonUnit(plain));
}
