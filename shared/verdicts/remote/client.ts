import type { AxiosResponse } from "axios";
import { readRetryAfter } from "../../formats/retry-after.js";
import type { DetectorConfig } from "../../monitors/detector-schema.js";
import type { RunContext } from "../../series/run-context.js";

const ATTEMPTS = 4;
const FIRST_WAIT_MS = 1000;
/** A run is paid for while it waits, so a longer wait is left to a later run. */
const LONGEST_WAIT_MS = 60_000;
const MAX_ANSWER_BYTES = 1_000_000;

interface Failure {
  /** Worded to follow "The detector". */
  problem: string;
  mayPass?: boolean;
  retryAfterMs?: number;
}

/** People paste an endpoint in all its lengths: the host alone, with a version, or with the whole operation. */
function operationUrl(endpoint: string): string {
  const base = endpoint.replace(/\/+(timeseries\/last\/detect\/*)?$/i, "");
  if (/\/anomalydetector\/v[^/]+$/i.test(base)) return `${base}/timeseries/last/detect`;
  return `${base.replace(/\/anomalydetector$/i, "")}/anomalydetector/v1.1/timeseries/last/detect`;
}

function describeRefusal({ status, data }: AxiosResponse<unknown>, keySetting: string, key?: string): string {
  if (status === 410 && !data) {
    return 'answered an empty 410: the service is retired. Remove "detector" from the monitor to use the built-in engine';
  }
  if (status === 401 || status === 403) {
    return `answered HTTP ${status}. ${key === undefined ? "Put its key in" : "Check the key in"} the setting ${keySetting}`;
  }
  if (status < 400 || status === 404) return `answered HTTP ${status}. Check the monitor's detector.endpoint`;
  const { code, message } = (data ?? {}) as Record<string, unknown>;
  const said = [code, message].filter((part) => typeof part === "string").join(": ");
  // This ends up in logs and on the dashboard, and a service may quote what it was sent.
  const safe = (key === undefined ? said : said.replaceAll(key, "…")).slice(0, 300);
  return `answered HTTP ${status}${safe && ` (${safe})`}`;
}

/** Returns the function that posts a `last` request and resolves to the answer's body. It serves one run. */
export function connectDetector(
  { settings, now, sleep }: RunContext,
  { endpoint, keySetting, timeoutSeconds }: DetectorConfig,
): (request: object) => Promise<unknown> {
  const url = operationUrl(endpoint);
  const key = settings.secret(keySetting);
  // A run's shards ask side by side. They share a wait, and once one has found the endpoint down, none asks again.
  let notBefore = 0;
  let outage: Error | undefined;

  async function post(request: object): Promise<{ answer: unknown } | Failure> {
    const { default: axios } = await import("axios");
    // Axios's own timeout starts again with every byte that arrives.
    const signal = AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000));
    try {
      const response = await axios.post<unknown>(url, request, {
        headers: { "Ocp-Apim-Subscription-Key": key },
        signal,
        // A redirect would carry the key to another host.
        maxRedirects: 0,
        maxContentLength: MAX_ANSWER_BYTES,
        validateStatus: null,
      });
      const { status, data, headers } = response;
      if (status === 200) return { answer: data };
      return {
        problem: describeRefusal(response, keySetting, key),
        mayPass: status === 408 || status === 429 || status >= 500,
        retryAfterMs: readRetryAfter(headers["retry-after"], now()),
      };
    } catch (error) {
      const problem = signal.aborted
        ? `did not answer within ${timeoutSeconds} s`
        : `gave no answer (${(error as NodeJS.ErrnoException).code ?? "unknown error"})`;
      return { problem, mayPass: true };
    }
  }

  return async (request) => {
    for (let attempt = 1; ; attempt++) {
      if (!outage && notBefore > now()) await sleep(notBefore - now());
      if (outage) throw outage;
      const result = await post(request);
      if ("answer" in result) return result.answer;

      const waitMs = result.retryAfterMs ?? FIRST_WAIT_MS * 2 ** (attempt - 1);
      const asked = waitMs > LONGEST_WAIT_MS ? `, and asks for a wait of ${Math.ceil(waitMs / 1000)} s` : "";
      const error = new Error(`The detector at ${new URL(url).host} ${result.problem}${asked}.`);
      if (!result.mayPass) throw error;
      if (attempt === ATTEMPTS || waitMs > LONGEST_WAIT_MS) outage = error;
      notBefore = Math.max(notBefore, now() + waitMs);
    }
  };
}
