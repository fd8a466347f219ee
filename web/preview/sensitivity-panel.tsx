import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import { counted, readableNumber } from "../../shared/formats/readable.js";
import type { MonitorSummary } from "../../shared/http/monitors-route.js";
import { Icon } from "../parts/icon.js";
import type { Preview } from "./use-preview.js";

const MAX_SENSITIVITY = 99;

interface Props {
  monitor: MonitorSummary;
  sensitivity: number;
  preview: Preview;
  onChange: (sensitivity: number) => void;
}

function Outcome({ monitor, sensitivity, preview }: Omit<Props, "onChange">): VNode {
  const { incidents, storedIncidents } = preview;
  const count = <strong>{counted(incidents, "incident")}</strong>;
  if (preview.error) return <>Could not load the buckets before this range. {preview.error.message}</>;
  if (preview.sensitivity !== sensitivity) return <>Judging again at {sensitivity}…</>;
  if (sensitivity === monitor.sensitivity) {
    return (
      <>
        At {sensitivity} you had {count} in this range. Move the slider to judge it again.
      </>
    );
  }
  return (
    <>
      At {sensitivity} you would have had {count},{" "}
      {incidents === storedIncidents
        ? `the same as at ${monitor.sensitivity}`
        : `not ${readableNumber(storedIncidents)}`}
      .
    </>
  );
}

function Setting({ text }: { text: string }): VNode {
  const [copied, setCopied] = useState("");
  const code = useRef<HTMLElement>(null);

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      setCopied(text);
    } catch {
      // Without the clipboard's permission, the reader's own Copy still works.
      getSelection()?.selectAllChildren(code.current!);
    }
  }

  return (
    <div class="setting">
      <code ref={code}>{text}</code>
      <button aria-live="polite" onClick={() => void copy()}>
        <Icon name={copied === text ? "check" : "copy"} />
        {copied === text ? "Copied" : "Copy"}
      </button>
    </div>
  );
}

export function SensitivityPanel({ monitor, sensitivity, preview, onChange }: Props): VNode {
  const isOwn = sensitivity === monitor.sensitivity;
  return (
    <section class="panel sensitivity" aria-labelledby="sensitivity">
      <header class="title-row">
        <h2 id="sensitivity">Sensitivity</h2>
        <button class="plain" aria-disabled={isOwn} onClick={() => onChange(monitor.sensitivity)}>
          {isOwn ? "As configured" : `Preview · reset to ${monitor.sensitivity}`}
        </button>
        <strong class="last">{sensitivity}</strong>
      </header>
      <input
        type="range"
        min={0}
        max={MAX_SENSITIVITY}
        value={sensitivity}
        aria-labelledby="sensitivity"
        onInput={(event) => onChange(event.currentTarget.valueAsNumber)}
      />
      <div class="ends">
        <span>Fewer incidents</span>
        <span>More</span>
      </div>
      <p class="outcome" role="status">
        <Outcome {...{ monitor, sensitivity, preview }} />
      </p>
      {!isOwn && (
        <>
          <Setting text={`"sensitivity": ${sensitivity}`} />
          <small>
            To keep it, set this for <code>{monitor.id}</code> in monitors.json.
            {monitor.detector === "remote" &&
              " The preview uses the built-in engine, so your remote detector may differ."}
          </small>
        </>
      )}
    </section>
  );
}
