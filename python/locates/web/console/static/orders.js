// The FIX 4.4 orders that rest: buys waiting for shares, and sell-backs. Newest first.

import { get } from "./api.js";
import { count, decimal, time } from "./format.js";
import { PAGE_ROWS, Pager } from "./pager.js";
import { poll } from "./poll.js";
import { Table } from "./table.js";
import { muted, shares, strong, tag } from "./widgets.js";

export function startOrders() {
  const panel = document.querySelector("#orders");
  const table = new Table(
    panel.querySelector("table"),
    [
      ["Time", "", (it) => muted(time(it.placed_at))],
      ["Order", "", (it) => muted(it.order_id)],
      ["Account", "", (it) => it.account],
      ["Symbol", "", (it) => strong(it.symbol)],
      ["Quantity", "number", (it) => count(it.quantity)],
      ["Filled", "number", (it) => shares(it.filled)],
      ["Left", "number", (it) => shares(it.leaves)],
      ["Limit", "number", (it) => (it.limit == null ? muted("market") : decimal(it.limit))],
      ["Side", "", (it) => (it.side === "buy" ? tag("buy", "offered") : tag("sell-back", "warn"))],
    ],
    { key: (it) => it.order_id },
  );

  const refresh = poll("Orders", 3000, async () => {
    const before = pager.start;
    const query = { ...pager.filters, resting: true, before, limit: PAGE_ROWS };
    const { orders, next_before: next } = await get("/orders", query);
    if (before !== pager.start) return;
    // The server bounds each search, so an empty page need not be the last.
    table.show(orders, next == null ? "None." : "No match among these orders. Try older ones.");
    pager.show(before === undefined ? "Latest" : "Earlier", next);
  });
  const pager = new Pager(panel, refresh);
}
