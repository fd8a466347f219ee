import type { DestinationType } from "../../monitors/alert-schema.js";
import type { Adapter } from "./adapter.js";
import { discord } from "./discord.js";
import { email } from "./email.js";
import { pagerDuty } from "./pagerduty.js";
import { powerBi } from "./power-bi.js";
import { slack } from "./slack.js";
import { teams } from "./teams.js";
import { webhook } from "./webhook.js";

export const ADAPTERS: Record<DestinationType, Adapter> = {
  slack,
  teams,
  discord,
  email,
  pagerduty: pagerDuty,
  webhook,
  "power-bi": powerBi,
};
