import { existsSync } from "node:fs";
import {
  listDeadLetters,
  readDeadLetter,
  removeDeadLetter,
  type DeadLetter,
  type DeadLetterWithBody,
} from "../../shared/events/dead-letters.js";
import { retryDeadLetter } from "../../shared/aggregates/retry-dead-letter.js";
import { counted } from "../../shared/formats/readable.js";
import type { Services } from "../../shared/app/services.js";
import { openRunning, openStopped } from "../open-target.js";
import { alignedTable } from "../output/aligned-table.js";
import { quoted, terminalText } from "../output/terminal-text.js";
import { writeText } from "../output/write-text.js";
import type { TargetOptions } from "../shared-options.js";

export type ListOptions = TargetOptions & { format: "table" | "json" };
export type ChoiceOptions = TargetOptions & { all?: boolean };

async function withTarget(options: TargetOptions, run: (services: Services) => Promise<void>): Promise<void> {
  if (!options.remote && !existsSync(options.data)) {
    throw new Error(
      `There is no local data in ${options.data}. Run "spikewatch dev" first, or use --data or --remote.`,
    );
  }
  const app = openRunning(options) ?? (await openStopped(options));
  try {
    await run(app.services(console));
  } finally {
    await app.close();
  }
}

async function listAll({ storage }: Services): Promise<DeadLetter[]> {
  const letters: DeadLetter[] = [];
  for await (const letter of listDeadLetters(storage)) letters.push(letter);
  return letters;
}

async function find({ storage }: Services, id: string): Promise<DeadLetterWithBody> {
  const letter = /^[\w.-]+$/.test(id) ? await readDeadLetter(storage, id) : undefined;
  if (letter) return letter;
  throw new Error(`There is no dead letter ${quoted(id)}. "spikewatch dead-letters" lists their ids.`);
}

/** The list is taken first, because a letter that fails again comes back under a new id. */
async function* chosen(
  services: Services,
  ids: string[],
  { all = false }: ChoiceOptions,
): AsyncGenerator<DeadLetterWithBody> {
  if (all === ids.length > 0) throw new Error("Give either the ids of dead letters, or --all.");
  for (const id of all ? (await listAll(services)).map((letter) => letter.id) : ids) yield await find(services, id);
}

export function list(options: ListOptions): Promise<void> {
  return withTarget(options, async (services) => {
    const letters = await listAll(services);
    if (options.format === "json") {
      const shown = letters.map(({ id, enqueuedAt, reason }) => ({ id, enqueuedAt: new Date(enqueuedAt), reason }));
      return writeText([JSON.stringify(shown, undefined, 2), "\n"]);
    }
    const table = alignedTable(
      [{ title: "id" }, { title: "reason" }],
      letters.map(({ id, reason }) => [id, reason]),
    );
    await writeText(
      [...(letters.length > 0 ? table : []), `${counted(letters.length, "dead letter")}.`].map((line) => `${line}\n`),
    );
  });
}

export function show(id: string, options: TargetOptions): Promise<void> {
  return withTarget(options, async (services) => {
    const { enqueuedAt, reason, body } = await find(services, id);
    console.error(`Enqueued: ${new Date(enqueuedAt).toISOString()}\nReason: ${terminalText(reason)}`);
    // A file or a pipe gets the very bytes; a terminal gets nothing that could steer it.
    process.stdout.write(process.stdout.isTTY ? `${terminalText(body.toString())}\n` : body);
  });
}

export function retry(ids: string[], options: ChoiceOptions): Promise<void> {
  return withTarget(options, async (services) => {
    let published = 0;
    for await (const letter of chosen(services, ids, options)) {
      const reason = await retryDeadLetter(services, services.hubs.events, letter);
      if (reason === undefined) published++;
      else {
        console.error(`${letter.id} stays: ${terminalText(reason)}.`);
        process.exitCode = 1;
      }
    }
    console.log(`Published ${counted(published, "event")} again, for the app to count.`);
  });
}

export function remove(ids: string[], options: ChoiceOptions): Promise<void> {
  return withTarget(options, async (services) => {
    let removed = 0;
    for await (const { id } of chosen(services, ids, options)) {
      await removeDeadLetter(services.storage, id);
      removed++;
    }
    console.log(`Removed ${counted(removed, "dead letter")}.`);
  });
}
