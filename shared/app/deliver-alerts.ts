import { groupInto } from "../series/group-into.js";
import { settleAll } from "../series/settle-all.js";
import type { Services } from "./services.js";
import type { Records } from "../telemetry/records.js";
import { deliverQueue, type DeliveryLimits } from "../alerts/delivery/deliver-queue.js";
import { chooseDestinations } from "../alerts/destinations/choose-destinations.js";
import { formerMonitors } from "../incidents/monitors-in-use.js";
import { updateIncidents } from "./update-incidents.js";

/** Sends the stored messages that are due. Destinations are served side by side, so a dead one holds up no other. */
export async function deliverAlerts(services: Services, limits: DeliveryLimits = {}): Promise<Records["deliver"]> {
  const { settings, monitors } = services;
  // With hourly buckets, a fault in the detection run would otherwise delay its alerts by an hour.
  await updateIncidents(services, { onlyIfBehind: true });

  const senders = [...monitors, ...(await formerMonitors(services))].flatMap((monitor) =>
    chooseDestinations(settings, monitor).map((destination) => ({ monitor, destination })),
  );
  const queues = [...groupInto(senders, ({ destination }) => destination.key).values()];
  const records = await settleAll(queues.map((queue) => deliverQueue(services, queue, limits)));
  const sum = (field: keyof Records["deliver"]): number => records.reduce((total, record) => total + record[field], 0);
  return {
    deliveries: sum("deliveries"),
    failedDeliveries: sum("failedDeliveries"),
    pendingDeliveries: sum("pendingDeliveries"),
  };
}

/** For the end of a detection run, which a destination that hangs must not draw out. The timer sends the rest. */
export const deliverAtOnce = (services: Services): Promise<Records["deliver"]> =>
  deliverAlerts(services, { turnMs: 10_000 });
