// What happened to the selected locate, and whose shares it drew on.

import { get } from "./api.js";
import { fill } from "./dom.js";
import { count, decimal, exactTime, time } from "./format.js";
import { Table } from "./table.js";
import { muted } from "./widgets.js";

export class History {
  #pane = document.querySelector("#history");
  #table = new Table(this.#pane.querySelector("table"), [
    ["Time", "", ([moment]) => muted(exactTime(moment))],
    ["Event", "", ([, event]) => event],
    ["Detail", "wide", ([, , detail]) => detail],
  ]);
  #locate;

  constructor(onClose) {
    this.#pane.querySelector("button").addEventListener("click", onClose);
  }

  open(locate) {
    this.#locate = locate;
    this.#pane.hidden = !locate;
    if (!locate) return;
    const origin = [locate.session, locate.request_id].filter(Boolean).join(" · ");
    fill(this.#pane.querySelector("h3"), `Locate ${locate.locate_id}`, muted(origin));
    this.#table.show(events(locate));
  }

  // Only an open offer can still change.
  async refresh(page) {
    const shown = this.#locate;
    if (shown?.status !== "offered") return;
    const fresh =
      page.find((it) => it.locate_id === shown.locate_id) ??
      (await get(`/locates/${shown.locate_id}`).catch((error) => {
        // A new trading date has begun.
        if (error.status !== 404) throw error;
      }));
    if (shown === this.#locate) this.open(fresh);
  }
}

function events(locate) {
  const { requested_at: start, ended_at: end, status, text } = locate;
  const asked = `${count(locate.requested)} ${locate.symbol} for ${locate.account}`;
  const request = [start, "Requested", asked];
  if (status === "refused") return [request, [start, "Refused", text]];

  const priced = (shares, price) => `${count(shares)} at ${decimal(price)}`;
  const draws = locate.draws.map((draw) => `${draw.source} (${priced(draw.shares, draw.price)})`);
  const terms = `${priced(locate.offered, locate.price)}, from ${draws.join(" and ")}`;
  if (locate.order_id) return [[start, "Filled", `Order ${locate.order_id}: ${terms}`]];
  if (status === "offered") {
    return [request, [start, "Offered", `${terms}; open until ${time(locate.expires_at)}`]];
  }
  const ending = {
    accepted: ["Accepted", priced(locate.located, locate.price)],
    declined: ["Declined", text],
    expired: ["Expired", text],
  };
  return [request, [start, "Offered", terms], [end, ...ending[status]]];
}
