import { createHash } from "node:crypto";
import type { Monitor } from "../../shared/monitors/monitor.js";
import { shardOf } from "../../shared/series/shards.js";

/** Text that takes two bytes a character however it is compressed. */
export function denseName(seed: number, length: number) {
  const bytes = createHash("shake256", { outputLength: 2 * length })
    .update(String(seed))
    .digest();
  return String.fromCharCode(...Array.from({ length }, (_, at) => 0x4e00 + (bytes.readUInt16LE(2 * at) % 0x5000)));
}

/** Names of groups that share a shard, and so its rows. */
export function namesInOneShard(monitor: Monitor, count: number, length: number) {
  const names: string[] = [];
  for (let seed = 0; names.length < count; seed++) {
    const name = denseName(seed, length);
    if (shardOf(monitor, name).endsWith("~3")) names.push(name);
  }
  return names;
}
