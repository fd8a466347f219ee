import type { MonitorEvent } from "../events/read-event.js";
import type { ScoreTexts } from "../text/score-texts.js";

const lacksSentiment = ({ monitor, values }: MonitorEvent): boolean =>
  values.sentiment === undefined && monitor.fields.includes("sentiment");

/** Gives events with text their sentiment and language, where their monitor uses either. An event's own score stays. */
export async function scoreEvents(events: readonly MonitorEvent[], scoreTexts: ScoreTexts): Promise<void> {
  const wanted = events.filter(
    (event): event is MonitorEvent & { text: string } =>
      event.text !== undefined && (lacksSentiment(event) || event.monitor.groupBy === "language"),
  );
  if (wanted.length === 0) return;
  const scores = await scoreTexts(wanted);
  wanted.forEach((event, index) => {
    const { language, sentiment } = scores[index]!;
    if (sentiment !== null && lacksSentiment(event)) event.values.sentiment = sentiment;
    if (event.monitor.groupBy === "language") event.group = language ?? "und";
  });
}
