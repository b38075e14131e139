// The day's locates, newest first.

import { get } from "./api.js";
import { count, decimal, time } from "./format.js";
import { History } from "./history.js";
import { PAGE_ROWS, Pager } from "./pager.js";
import { poll } from "./poll.js";
import { Table } from "./table.js";
import { muted, shares, strong, tag } from "./widgets.js";

export function startBlotter() {
  const panel = document.querySelector("#blotter");
  const history = new History(() => table.select(undefined));
  let page = [];
  const table = new Table(
    panel.querySelector("table"),
    [
      ["Time", "", (it) => muted(time(it.requested_at))],
      ["Locate", "", (it) => muted(String(it.locate_id))],
      ["Account", "", (it) => it.account],
      ["Symbol", "", (it) => strong(it.symbol)],
      ["Asked", "number", (it) => count(it.requested)],
      ["Offered", "number", (it) => shares(it.offered)],
      // While an offer is open, the API counts its shares as located.
      ["Located", "number", (it) => shares(it.status === "accepted" ? it.located : 0)],
      ["Price", "number", (it) => (it.offered ? decimal(it.price) : muted("—"))],
      ["Status", "", (it) => tag(it.order_id ? "filled" : it.status, it.status)],
    ],
    {
      key: (it) => it.locate_id,
      onSelect: (id) => history.open(page.find((it) => it.locate_id === id)),
    },
  );

  const refresh = poll("Locates", 2000, async () => {
    const before = pager.start;
    const found = await get("/locates", { ...pager.filters, before, limit: PAGE_ROWS });
    if (before !== pager.start) return;
    page = found.locates;
    // The server bounds each search, so an empty page need not be the last.
    const more = found.next_before != null;
    table.show(page, more ? "No match among these locates. Try older ones." : "No locate matches.");
    pager.show(before === undefined ? "Latest" : "Earlier", found.next_before);
    await history.refresh(page);
  });
  const pager = new Pager(panel, refresh);
}
