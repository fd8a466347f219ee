/** The place of one message on a hub partition. */
export interface Position {
  sequence: number;
  enqueuedAt: number;
}

/** A message as a trigger delivers it. Its body holds one event or several. */
export interface HubMessage extends Position {
  body: Uint8Array | string;
  /** What IoT Hub stamps on a device's message. */
  device?: { id: string; isTelemetry: boolean };
}

export interface HubBatch {
  /** Which of the app's hubs it came from. */
  hub: keyof Hubs;
  partition: string;
  messages: HubMessage[];
}

/** How a publisher waits for a hub that is over its throughput units. */
export interface Patience {
  /** How long to wait in all for one send. Default: half a minute, which a timer or an HTTP caller can spare. */
  busyMs?: number;
  /** Called before each wait. */
  onBusy?: (waitMs: number) => void;
}

export interface Hub {
  /**
   * Sends each body as one message, in order, and resolves once the hub has them all. A Buffer goes as it is, any
   * other value as JSON. Messages with the same partition key reach the aggregator in the order sent. A send that
   * the hub refuses as busy is repeated, and those before it are not.
   */
  publish(bodies: readonly unknown[], partitionKey: string, patience?: Patience): Promise<void>;
  /** The newest message of each partition that holds any. */
  readEnds(): Promise<Map<string, Position>>;
  close(): Promise<void>;
}

export interface Hubs {
  events: Hub;
  iot?: Hub;
}

/** How far a broker's clock may step back between two messages of a partition. */
export const CLOCK_STEP_MS = 2000;

/**
 * Whether a message comes after `last` on its partition. The time counts too, because a re-created hub starts its
 * sequence numbers again.
 */
export function isAfter(position: Position, last: Position | undefined): boolean {
  if (last === undefined || position.enqueuedAt > last.enqueuedAt) return true;
  return position.sequence > last.sequence && position.enqueuedAt > last.enqueuedAt - CLOCK_STEP_MS;
}

/** The mark to keep once `position`, which is after `last`, has been applied. */
export function advance(last: Position | undefined, position: Position): Position {
  return { sequence: position.sequence, enqueuedAt: Math.max(position.enqueuedAt, last?.enqueuedAt ?? 0) };
}
