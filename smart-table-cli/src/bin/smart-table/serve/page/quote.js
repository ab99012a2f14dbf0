// @ts-check
// The quote: a line for each priced item, once one product is left.

/** @import {Catalogue, Configuration, QuoteLine} from "./api.js" */
import { own } from "./api.js";
import { byId, element } from "./dom.js";
import { amount, heading } from "./wording.js";

byId("print").addEventListener("click", () => print());

/** @param {Catalogue} catalogue @param {Configuration} answer */
export function showQuote(catalogue, { quote, totals }) {
  byId("quote").hidden = !quote;
  const price = catalogue.price ?? "";
  /** @param {QuoteLine} line */
  const row = ({ item, value, amount: number, sku, description }) =>
    element("tr", {}, [
      element("th", { scope: "row" }, [heading(item)]),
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
