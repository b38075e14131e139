// The lots of the selected security.

import { get } from "./api.js";
import { fill } from "./dom.js";
import { decimal } from "./format.js";
import { Table } from "./table.js";
import { muted, shares, strong, tag } from "./widgets.js";

export class Lots {
  #pane = document.querySelector("#lots");
  #table = new Table(this.#pane.querySelector("table"), [
    ["Source", "name", name],
    ["Price", "number", (it) => decimal(it.price)],
    ["Fee", "number", (it) => (it.fee_rate == null ? "—" : `${decimal(it.fee_rate, 2)}%`)],
    ["Given", "number", (it) => shares(it.seller == null ? it.given : it.offered_back)],
    ["Adjusted", "number", (it) => shares(it.adjusted)],
    ["On hold", "number", (it) => shares(it.held)],
    ["Located", "number", (it) => shares(it.accepted)],
    ["Carried", "number", (it) => shares(it.carried)],
    ["Available", "number", (it) => shares(it.available)],
  ]);
  #symbol;

  constructor(onClose) {
    this.#pane.querySelector("button").addEventListener("click", onClose);
  }

  open(symbol, page) {
    this.#symbol = symbol;
    this.#pane.hidden = symbol === undefined;
    this.#show(page);
  }

  async refresh(page) {
    const symbol = this.#symbol;
    if (symbol === undefined || this.#show(page)) return;
    // It has left the page. A symbol sorts first among those that start with it.
    const { securities } = await get("/securities", { prefix: symbol, sort: "symbol", limit: 1 });
    if (symbol === this.#symbol && !this.#show(securities)) this.#table.show([], "No lots.");
  }

  #show(securities) {
    const security = securities.find((it) => it.symbol === this.#symbol);
    if (!security) return false;
    fill(this.#pane.querySelector("h3"), security.symbol, muted("lots"));
    this.#table.show(security.lots, "No lots.");
    return true;
  }
}

function name({ source, seller, stale }) {
  const soldBack = seller != null && tag(`sell-back by ${seller}`, "warn");
  return [strong(source), soldBack, stale && tag("stale", "bad")];
}
