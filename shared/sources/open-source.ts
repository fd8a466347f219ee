import type { Monitor } from "../monitors/monitor.js";
import type { RunContext } from "../series/run-context.js";
import { blueskyPosts } from "./bluesky/posts.js";
import { demoDevices } from "./demo/devices.js";
import { demoPosts } from "./demo/posts.js";
import { mastodonSource } from "./mastodon.js";
import type { Source } from "./source.js";
import { textsSource } from "./texts.js";
import { xCounts } from "./x/counts.js";
import { xPosts } from "./x/posts.js";

/** Nothing is loaded, checked or contacted until the source is read. */
export function openSource(context: RunContext, monitor: Monitor): Source {
  const { source } = monitor;
  switch (source.type) {
    case "x":
      return xPosts(context, source.query, monitor);
    case "x-counts":
      return xCounts(context, source.query, monitor);
    case "bluesky":
      return blueskyPosts(context, source.query, monitor);
    case "mastodon":
      return mastodonSource(context, source, monitor);
    case "texts":
      return textsSource(source, monitor);
    case "demo":
      return source.stream === "posts" ? demoPosts(monitor) : demoDevices(monitor);
    case "events":
      throw new Error(`The monitor ${monitor.id} has no source to read: others publish its events.`);
  }
}
