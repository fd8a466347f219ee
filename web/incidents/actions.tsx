import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import type { Incident } from "../../shared/incidents/incident.js";
import { callApi } from "../data/api.js";
import { refreshAll } from "../data/use-polling.js";
import { Icon } from "../parts/icon.js";
import { durationOf, MINUTE_MS, momentOf } from "../words/time.js";

const SNOOZE_MINUTES = [60, 240, 1440, 10_080];

/** Acknowledges and snoozes. Its buttons stay in place when spent, so that the keyboard's focus does too. */
export function Actions({ incident: { id, acknowledgedAt, snoozedUntil } }: { incident: Incident }): VNode {
  const [isChoosing, setChoosing] = useState(false);
  const [problem, setProblem] = useState("");
  const snoozeButton = useRef<HTMLButtonElement>(null);
  const isSnoozed = snoozedUntil !== null && Date.parse(snoozedUntil) > Date.now();

  function act(action: string, body: object): void {
    setProblem("");
    callApi(`incidents/${id}/${action}`, { body }).then(refreshAll, ({ message }: Error) =>
      setProblem(`Could not ${action} it. ${message}`),
    );
  }

  function snooze(minutes: number): void {
    setChoosing(false);
    snoozeButton.current!.focus();
    act("snooze", { minutes });
  }

  return (
    <div class="actions">
      <button aria-disabled={acknowledgedAt !== null} onClick={() => acknowledgedAt ?? act("acknowledge", {})}>
        <Icon name="check" />
        {acknowledgedAt === null ? "Acknowledge" : `Acknowledged ${momentOf(acknowledgedAt)}`}
      </button>
      <button ref={snoozeButton} aria-expanded={isChoosing} onClick={() => setChoosing(!isChoosing)}>
        <Icon name="clock" />
        {isSnoozed ? `Snoozed until ${momentOf(snoozedUntil)}` : "Snooze"}
      </button>
      {isChoosing && (
        <div class="snooze" role="group" aria-labelledby={`snooze-${id}`}>
          <span id={`snooze-${id}`}>No new alerts for this series for</span>
          {SNOOZE_MINUTES.map((minutes) => (
            <button onClick={() => snooze(minutes)}>{durationOf(minutes * MINUTE_MS)}</button>
          ))}
          {isSnoozed && <button onClick={() => snooze(0)}>End snooze</button>}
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
