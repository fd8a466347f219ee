import { useEffect, useState } from "preact/hooks";
import type { MonitorSummary } from "../../shared/http/monitors-route.js";
import type { Point } from "../../shared/series/point.js";
import { loadPoints } from "../data/queries.js";
import { memoryBefore } from "../monitor/ranges.js";

interface Memory {
  points?: Point[];
  error?: Error;
}

/** The points before a view. They are many more than those in it, so they are loaded only once they are wanted. */
export function useMemory(monitor: MonitorSummary, group: string | null, from: number, isWanted: boolean): Memory {
  const question = JSON.stringify([group, from]);
  const [memory, setMemory] = useState<Memory & { question?: string }>({});

  useEffect(() => {
    if (!isWanted || (memory.question === question && memory.points)) return;
    let isCurrent = true;
    setMemory({});
    loadPoints(monitor, group, memoryBefore(monitor, from)).then(
      (points) => isCurrent && setMemory({ question, points }),
      (error: Error) => isCurrent && setMemory({ question, error }),
    );
    return () => void (isCurrent = false);
  }, [question, isWanted]);

  return memory.question === question ? memory : {};
}
