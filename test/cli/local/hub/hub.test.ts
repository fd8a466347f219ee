import { once } from "node:events";
import { connect } from "node:net";
import { earliestEventPosition, EventHubConsumerClient, EventHubProducerClient } from "@azure/event-hubs";
import type { EventPosition, ReceivedEventData } from "@azure/event-hubs";
import rhea from "rhea";
import { expect, onTestFinished, test, vi } from "vitest";
import { startHub, type LocalHub } from "../../../../cli/local/hub/index.js";
import { messageContent } from "../../../../cli/local/hub/message.js";
import { scratchFolder, startElsewhere } from "../scratch.js";

const noRetries = { retryOptions: { maxRetries: 0 } };
const numbered = (count: number, from = 0) => Array.from({ length: count }, (_, index) => ({ body: from + index }));
const portOf = (hub: LocalHub) => Number(/:(\d+);/.exec(hub.connectionString)![1]);
const bodies = (hub: LocalHub, id: string) =>
  hub.partitions
    .get(id)!
    .reader(0)(Infinity)
    .map((event) => messageContent(event.message).body.toString("latin1"));

async function start(folder = scratchFolder()) {
  const hub = await startHub({ folder, partitions: 2 });
  const producer = new EventHubProducerClient(hub.connectionString, noRetries);
  onTestFinished(() => producer.close().then(hub.stop));
  return { hub, producer };
}

function receive(hub: LocalHub, startPosition: EventPosition, count: number) {
  const consumer = new EventHubConsumerClient("$Default", hub.connectionString, noRetries);
  const events: ReceivedEventData[] = [];
  return new Promise<ReceivedEventData[]>((resolve, reject) => {
    const processEvents = async (batch: ReceivedEventData[]) => {
      if (events.push(...batch) >= count) resolve(events);
    };
    const options = { startPosition, maxBatchSize: count, trackLastEnqueuedEventProperties: true };
    consumer.subscribe("0", { processEvents, processError: async (error) => reject(error) }, options);
  }).finally(() => consumer.close());
}

test("describes itself and its partitions", async () => {
  const { producer } = await start();
  await producer.sendBatch(numbered(3), { partitionId: "1" });
  expect(await producer.getEventHubProperties()).toMatchObject({ name: "events", partitionIds: ["0", "1"] });
  expect(await producer.getPartitionProperties("0")).toMatchObject({ isEmpty: true, lastEnqueuedSequenceNumber: -1 });
  expect(await producer.getPartitionProperties("1")).toMatchObject({ isEmpty: false, lastEnqueuedSequenceNumber: 2 });
});

test("takes partitions in turn, but keeps a key to one", async () => {
  const { hub, producer } = await start();
  for (const event of numbered(4)) await producer.sendBatch([event]);
  expect([bodies(hub, "0").join(), bodies(hub, "1").join()]).toEqual(["0,2", "1,3"]);
  for (const event of numbered(4)) await producer.sendBatch([event], { partitionKey: "key" });
  const keys = [...hub.partitions.values()].map((log) =>
    log
      .reader(2)(10)
      .map((event) => event.partitionKey),
  );
  expect(keys.sort()).toEqual([[], ["key", "key", "key", "key"]]);
});

test("passes on bodies, properties and annotations", async () => {
  const { hub, producer } = await start();
  const batch = await producer.createBatch({ partitionId: "0" });
  const device = { "iothub-connection-device-id": "pump" };
  batch.tryAdd({ body: Buffer.from([0xff, 0, 0xfe]), properties: { unit: "bar" } });
  batch.tryAdd({ body: "text", bodyType: "value", messageAnnotations: device });
  batch.tryAdd({ body: { typecode: 117 }, bodyType: "value" });
  batch.tryAdd({ body: null });
  await producer.sendBatch(batch);
  expect(bodies(hub, "0")).toEqual(["\xff\0\xfe", "text", '{"typecode":117}', ""]);
  expect((await receive(hub, earliestEventPosition, 4)).slice(0, 2)).toMatchObject([
    { body: Buffer.from([0xff, 0, 0xfe]), properties: { unit: "bar" }, sequenceNumber: 0, offset: "0" },
    { body: "text", systemProperties: device },
  ]);
});

test("serves consumers side by side, from every kind of position", async () => {
  const { hub, producer } = await start();
  await producer.sendBatch(numbered(2500), { partitionId: "0" });
  const { lastEnqueuedOnUtc } = await producer.getPartitionProperties("0");
  await vi.waitUntil(() => Date.now() > lastEnqueuedOnUtc.getTime());
  await producer.sendBatch(numbered(1, 2500), { partitionId: "0" });

  const first = async (position: EventPosition) => (await receive(hub, position, 1))[0].body;
  const [all, ...firsts] = await Promise.all([
    receive(hub, earliestEventPosition, 2501),
    first({ sequenceNumber: 7 }),
    first({ sequenceNumber: 7, isInclusive: true }),
    first({ offset: "9" }),
    first({ enqueuedOn: lastEnqueuedOnUtc }),
  ]);
  expect(all.map(({ body }) => ({ body }))).toEqual(numbered(2501));
  expect(firsts).toEqual([8, 7, 10, 2500]);

  let latest;
  const waiting = first({ offset: "@latest" }).then((body) => (latest = body));
  while (latest === undefined) await producer.sendBatch([{ body: "new" }], { partitionId: "0" });
  expect(await waiting).toBe("new");
});

test("refuses an unknown hub or partition, and a folder in use", async () => {
  const folder = scratchFolder();
  const { hub, producer } = await start(folder);
  await expect(producer.sendBatch(numbered(1), { partitionId: "9" })).rejects.toThrow(/no partition '9'/);
  const stranger = new EventHubProducerClient(hub.connectionString.replace("=events", "=other"), noRetries);
  await expect(stranger.sendBatch(numbered(1))).rejects.toThrow(/'other' could not be found/);
  await stranger.close();
  await expect(startHub({ folder })).rejects.toThrow(/in use/);
});

test("rejects bad sends one by one, and survives clients that do not speak AMQP", async () => {
  const { hub, producer } = await start();
  for (const junk of ["GET / HTTP/1.1\r\n\r\n", "AMQP\0\x01\0\0\0\0\0\x0c\x02\0\0\0junk"]) {
    const socket = connect(portOf(hub), "127.0.0.1").resume();
    socket.write(junk);
    await once(socket, "close");
  }

  const connection = rhea.create_container().connect({ host: "127.0.0.1", port: portOf(hub), reconnect: false });
  const sender = connection.open_sender("events/Partitions/0");
  const outcomes: string[] = [];
  for (const outcome of ["accepted", "rejected"]) {
    sender.on(outcome, ({ delivery }) => (outcomes[delivery.id] = delivery.remote_state.error?.condition ?? outcome));
  }
  await once(sender, "sendable");
  const halfBad = rhea.message.data_sections([rhea.message.encode({ body: "half" }), Buffer.from([0, 0x53])]);
  sender.send({ body: "good" });
  sender.send(rhea.message.encode({ body: halfBad }), undefined, 0x80013700);
  sender.send({ body: Buffer.alloc(1024 * 1024) });
  await expect.poll(() => outcomes).toEqual(["accepted", "amqp:decode-error", "amqp:link:message-size-exceeded"]);
  connection.close();
  await once(connection, "connection_close");

  expect((await producer.createBatch()).maxSizeInBytes).toBe(1024 * 1024);
  expect(bodies(hub, "0")).toEqual(["good"]);
});

test("lets in the SASL mechanism of Microsoft's .NET client", async () => {
  const { hub } = await start();
  const sasl_mechanisms = { MSSBCBS: () => ({ start: (respond: () => void) => respond() }) };
  const options = { host: "127.0.0.1", port: portOf(hub), reconnect: false, sasl_mechanisms };
  const connection = rhea.create_container().connect(options);
  const sender = connection.open_sender("events/Partitions/0");
  await Promise.race([
    once(sender, "sendable"),
    once(connection, "connection_error").then(([{ error }]) => Promise.reject(error)),
  ]);
  sender.send({ body: "hello" });
  await once(sender, "accepted");
  connection.close();
  await once(connection, "connection_close");
  expect(bodies(hub, "0")).toEqual(["hello"]);
});

test("does not believe an array that claims more items than it has bytes", () => {
  expect(() => messageContent(Buffer.from("005377f0000000050000100040", "hex"))).toThrow(/claim 4096 items/);
});

test("keeps every acknowledged event through SIGKILL", async () => {
  const folder = scratchFolder();
  const doomed = await startElsewhere("hub/index.ts", "startHub", folder);
  const producer = new EventHubProducerClient(doomed.connectionString, noRetries);
  for (let from = 0; from < 500; from += 50) await producer.sendBatch(numbered(50, from), { partitionId: "3" });
  process.kill(doomed.pid, "SIGKILL");
  await doomed.exited;
  await producer.close().catch(() => {});

  const { hub } = await start(folder);
  expect(bodies(hub, "3")).toEqual(numbered(500).map(({ body }) => String(body)));
});
