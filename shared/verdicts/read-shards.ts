export { readShards } from "./shard-state.js";
