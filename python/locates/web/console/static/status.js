// Readiness, the date, the count of locates, and the charts.

import { Activity } from "./activity.js";
import { get } from "./api.js";
import { Chart } from "./chart.js";
import { fill } from "./dom.js";
import { compact, count, duration, zonedTime } from "./format.js";
import { poll } from "./poll.js";
import { showTotals } from "./widgets.js";

let serverAheadMillis = 0;

// Ages are taken by the server's clock, which is the one that makes a file stale.
export const serverNow = () => Date.now() + serverAheadMillis;

export function startStatus() {
  const activity = new Activity();
  const charts = [
    new Chart(document.querySelector("#rate"), {
      series: { requests: "requests", messages: "messages" },
      format: (rate) => compact(Math.round(rate * 10) / 10),
      floor: 2,
    }),
    new Chart(document.querySelector("#latency"), {
      series: { mean: "mean", p99: "p99 ≤" },
      format: (seconds) => (seconds === Infinity ? "∞" : duration(seconds)),
      floor: 0.001,
    }),
  ];

  poll("Status", 1000, async () => {
    const status = await get("/status").catch((error) => {
      showReadiness("Unknown", "bad");
      throw error;
    });
    serverAheadMillis = new Date(status.time) - Date.now();
    if (status.ready) showReadiness("Ready", "good");
    else showReadiness(`Not ready: ${status.reason}`, "warn");
    fill(document.querySelector("#date"), status.date ?? "—");
    fill(document.querySelector("#clock"), zonedTime(status.time));
    showOutcomes(status);
    const now = activity.add(status);
    for (const chart of charts) chart.show(activity.points, now);
  });
}

function showReadiness(text, tone) {
  const node = document.querySelector("#readiness");
  node.className = `tag ${tone}`;
  fill(node, text);
}

function showOutcomes({ outcomes, fills }) {
  const { offered = 0, accepted = 0, declined = 0, expired = 0, refused = 0 } = outcomes;
  showTotals(document.querySelector("#outcomes dl"), {
    Requested: count(offered + refused + fills),
    Accepted: count(accepted),
    Declined: count(declined),
    Expired: count(expired),
    Refused: count(refused),
  });
}
