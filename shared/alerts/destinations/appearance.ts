import type { Alert } from "../alert.js";

const LOOKS = {
  opened: { icon: "🔴", colour: 0xc62828, cardColour: "attention" },
  recovered: { icon: "✅", colour: 0x2e7d32, cardColour: "good" },
  ended: { icon: "⚪", colour: 0x616161, cardColour: "default" },
  test: { icon: "🔔", colour: 0x1565c0, cardColour: "accent" },
};

/** Green says that the trouble is over, so any other ending is grey. */
export function lookOf({ event, resolution }: Alert): (typeof LOOKS)["opened"] {
  if (event === "incident.resolved") return resolution === "recovered" ? LOOKS.recovered : LOOKS.ended;
  return event === "test" ? LOOKS.test : LOOKS.opened;
}

/** At most `length` UTF-16 units, which is within the limit however a service counts characters. */
export function clip(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1).replace(/\p{Cs}$/u, "")}…` : text;
}
