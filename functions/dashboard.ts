import { app } from "@azure/functions";
import { dashboardPage } from "../shared/http/dashboard-page.js";
import { withoutKey } from "../shared/http/route.js";
import { spikewatch } from "./spikewatch.js";

app.http("showDashboard", {
  methods: ["GET", "HEAD"],
  // The host takes an empty route as none given, and would serve the page under the function's name.
  route: "/",
  ...withoutKey(spikewatch, dashboardPage(new URL("web/index.html", import.meta.url))),
});
