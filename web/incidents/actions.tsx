import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import type { Incident } from "../../shared/incidents/incident.js";
import { callApi } from "../data/api.js";
import { refreshAll } from "../data/use-polling.js";
import { Icon } from "../parts/icon.js";
import { durationOf, MINUTE_MS, momentOf } from "../words/time.js";

const SNOOZE_MINUTES = [60, 240, 1440, 10_080];

/** A card is only as acknowledged, or as snoozed, as the least of its incidents. */
const earliestOfAll = (times: (string | null)[]): string | null => (times.includes(null) ? null : times.toSorted()[0]!);

/** Acknowledges and snoozes all of a card's incidents. Its buttons stay in place when spent, so that the keyboard's focus does too. */
export function Actions({ incidents }: { incidents: Incident[] }): VNode {
  const [isChoosing, setChoosing] = useState(false);
  const [problem, setProblem] = useState("");
  const snoozeButton = useRef<HTMLButtonElement>(null);
  const { id } = incidents[0]!;
  const acknowledgedAt = earliestOfAll(incidents.map((each) => each.acknowledgedAt));
  const snoozes = incidents.map(({ snoozedUntil: until }) => (until && Date.parse(until) > Date.now() ? until : null));
  const snoozedUntil = earliestOfAll(snoozes);

  async function act(action: string, body: object): Promise<void> {
    setProblem("");
    try {
      // They share their monitor's ledger, so requests sent together would only make each other retry.
      for (const incident of incidents) await callApi(`incidents/${incident.id}/${action}`, { body });
    } catch (error) {
      setProblem(`Could not ${action} it. ${(error as Error).message}`);
    }
    refreshAll();
  }

  function snooze(minutes: number): void {
    setChoosing(false);
    snoozeButton.current!.focus();
    void act("snooze", { minutes });
  }

  return (
    <div class="actions">
      <button aria-disabled={acknowledgedAt !== null} onClick={() => acknowledgedAt ?? void act("acknowledge", {})}>
        <Icon name="check" />
        {acknowledgedAt === null ? "Acknowledge" : `Acknowledged ${momentOf(acknowledgedAt)}`}
      </button>
      <button ref={snoozeButton} aria-expanded={isChoosing} onClick={() => setChoosing(!isChoosing)}>
        <Icon name="clock" />
        {snoozedUntil === null ? "Snooze" : `Snoozed until ${momentOf(snoozedUntil)}`}
      </button>
      {isChoosing && (
        <div class="snooze" role="group" aria-labelledby={`snooze-${id}`}>
          <span id={`snooze-${id}`}>No new alerts for {incidents.length > 1 ? "these" : "this"} series for</span>
          {SNOOZE_MINUTES.map((minutes) => (
            <button onClick={() => snooze(minutes)}>{durationOf(minutes * MINUTE_MS)}</button>
          ))}
          {snoozes.some(Boolean) && <button onClick={() => snooze(0)}>End snooze</button>}
        </div>
      )}
      {problem && (
        <p class="problem" role="alert">
          {problem}
        </p>
      )}
    </div>
  );
}
