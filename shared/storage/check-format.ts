import { updateDocument } from "./documents.js";
import { FORMAT_VERSION } from "./entity.js";
import type { Storage } from "./table.js";

/**
 * Refuses storage that a newer release has used, before anything is changed. Every row carries its version and is
 * checked when read; this one row makes that happen at the start, for this release and for an older one after it.
 */
export async function checkFormat(storage: Storage): Promise<void> {
  await updateDocument({ table: storage.state, partition: "~app", key: "format", initial: 0 }, () => FORMAT_VERSION);
}
