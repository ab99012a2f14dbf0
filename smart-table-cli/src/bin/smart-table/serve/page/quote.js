// @ts-check
// Once one product is left: the quote, with a line for each priced item, and the order.

/** @import {Catalogue, Configuration, QuoteLine} from "./api.js" */
import { own } from "./api.js";
import { byId, element } from "./dom.js";
import { amount, label } from "./wording.js";

/** Leaves for the shop's own page, out of its frame if it has one. @param {string} address @param {object} saved */
export function order(address, saved) {
  const choices = element("input", { name: "choices", value: JSON.stringify(saved) });
  const form = element("form", { method: "post", action: address, target: "_top", hidden: "" }, [choices]);
  document.body.appendChild(form).submit();
}

/** @param {Catalogue} catalogue @param {Configuration} answer */
export function showQuote(catalogue, { quote, totals, saved }) {
  byId("order").hidden = !(saved && catalogue.order_url);
  byId("quote").hidden = !quote;
  const price = catalogue.price ?? "";
  /** @param {QuoteLine} line */
  const row = ({ item, value, amount: number, sku, description }) =>
    element("tr", {}, [
      element("th", { scope: "row" }, [label(catalogue, item)]),
      element("td", {}, [
        value ?? "",
        ...[description, sku].flatMap((text) => (text ? [element("small", {}, [text])] : [])),
      ]),
      element("td", {}, [amount(catalogue, price, number)]),
    ]);
  const lines = (quote ?? []).map(row);
  byId("quote-lines").replaceChildren(...lines);
  byId("quote-total").replaceChildren(
    row({ item: price, value: null, amount: own(totals, price)?.min ?? "" }),
  );
}
