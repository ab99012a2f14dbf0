// @ts-check
// The summary: the price, the number of products, the other totals and the choices so far.

/** @import {Actions} from "./actions.js" */
/** @import {Catalogue, Choice, Configuration} from "./api.js" */
/** @import {Count} from "./session.js" */
import { own } from "./api.js";
import { keyOf, without } from "./choices.js";
import { button, byId, element } from "./dom.js";
import { Field } from "./field.js";
import { grouped, label, labelled, phrase, productsLeft, span } from "./wording.js";

const WITHOUT_A_NUMBER = {
  counting: "Counting products…",
  absent: "Too many combinations to count",
  failed: "The count is not available just now",
};

/** The totals whose limits are unfolded, which outlasts a change of the catalogue. @type {Set<string>} */
const unfolded = new Set();

export class Summary {
  #catalogue;
  #actions;
  #totals;

  /** @param {Catalogue} catalogue @param {Actions} actions */
  constructor(catalogue, actions) {
    this.#catalogue = catalogue;
    this.#actions = actions;
    for (const id of ["price", "budget", "totals", "bar-price"]) byId(id).replaceChildren();
    const totals = catalogue.variables.filter(({ kind }) => kind === "total");
    this.#totals = totals.map(({ name }) => {
      const isPrice = name === catalogue.price;
      const field = new Field(catalogue, name, actions, {
        label: isPrice ? "Budget" : `Limit on ${name}`,
        relations: ["<="],
        placeholder: "No limit",
      });
      const figure = element("strong", { "data-total": name });
      const caption = [element("span", {}, [label(catalogue, name)]), " ", figure];
      if (isPrice) {
        byId("price").append(...caption);
        byId("budget").append(field.element);
      } else {
        const line = element(
          "summary",
          { "data-key": `total ${encodeURIComponent(name)}` },
          caption,
        );
        const box = byId("totals").appendChild(element("details", {}, [line, field.element]));
        box.open = unfolded.has(name);
        box.addEventListener("toggle", () => unfolded[box.open ? "add" : "delete"](name));
      }
      return { name, figure, field };
    });
  }

  /** @param {Configuration} answer */
  update(answer) {
    for (const { name, figure, field } of this.#totals) {
      const range = own(answer.totals, name);
      figure.textContent = range ? span(this.#catalogue, name, range) : "–";
      field.update(answer.choices.filter(({ variable }) => variable === name), range);
      if (name === this.#catalogue.price) byId("bar-price").textContent = figure.textContent;
    }
    const { price } = this.#catalogue;
    const isOnlyExtrasOpen = this.#catalogue.variables.every(
      ({ name, kind, extra }) => extra || kind === "total" || onlyValue(answer, name) !== undefined,
    );
    let words = price === null ? "Complete for me" : `Complete at the lowest ${price}`;
    if (isOnlyExtrasOpen && !answer.parts) words = "Finish with these extras";
    byId("complete").textContent = words;
    byId("complete").classList.toggle("primary", !answer.parts);
    this.#listChoices(answer);
  }

  /** The parts that the choices leave no alternative to. @param {Configuration} answer @returns {Choice[]} */
  #forced(answer) {
    const parts = this.#catalogue.variables.filter((own) => own.kind !== "total" && !own.describes);
    const only = parts.flatMap(({ name, extra }) => {
      const value = onlyValue(answer, name);
      if (value === undefined || (extra && value !== "true")) return [];
      const relation = /** @type {const} */ ("=");
      return [{ variable: extra?.of ?? name, relation, value: extra?.name ?? value }];
    });
    return answer.choices.length ? without(only, answer.choices) : [];
  }

  /** @param {Choice} shown @param {Choice[]} choices Those that its button takes back. */
  #line(shown, choices) {
    const [name, value] = labelled(this.#catalogue, shown);
    const end = choices.length
      ? button("×", () => this.#actions.takeBack(choices), {
          class: "remove",
          "aria-label": `Take back ${phrase(this.#catalogue, shown)}`,
          "data-key": `remove ${keyOf(shown)}`,
        })
      : element("small", {}, ["follows"]);
    return element("li", {}, [element("span", {}, [name]), " ", element("strong", {}, [value]), end]);
  }

  /** @param {Configuration} answer */
  #listChoices(answer) {
    const list = byId("chosen");
    const focused = [...list.children].findIndex((item) => item.contains(document.activeElement));
    // The extras that are left out share one line.
    const groups = new Set(this.#catalogue.variables.flatMap(({ extra }) => extra?.of ?? []));
    const leftOut = answer.choices.filter((own) => own.relation === "!=" && groups.has(own.variable));
    const items = [
      ...without(answer.choices, leftOut).map((choice) => this.#line(choice, [choice])),
      ...this.#forced(answer).map((choice) => this.#line(choice, [])),
      ...[...groups].flatMap((variable) => {
        const own = leftOut.filter((choice) => choice.variable === variable);
        const value = own.length > 1 ? `${own.length} left out` : `not ${own[0]?.value}`;
        return own.length ? [this.#line({ variable, relation: "=", value }, own)] : [];
      }),
    ];
    list.replaceChildren(...items);
    byId("nothing-chosen").hidden = items.length > 0;
    // The focus passes from a choice that is taken back to the one that takes its place.
    if (focused >= 0)
      ((items[focused] ?? items.at(-1))?.querySelector("button") ?? byId("chosen-heading")).focus();
  }
}

/** The value of a variable that has just one left. @param {Configuration} answer @param {string} name */
function onlyValue(answer, name) {
  const range = own(answer.ranges, name);
  const values = own(answer.values, name) ?? [...new Set([range?.min, range?.max])];
  return values.length === 1 ? values[0] : undefined;
}

/** @param {Count} count */
export function showCount(count) {
  const digits = count.state === "known" ? count.digits : null;
  const words =
    count.state === "known" ? productsLeft(count.digits) : WITHOUT_A_NUMBER[count.state];
  const line = byId("count");
  line.textContent = byId("bar-count").textContent = words;
  line.title = digits === null ? "" : grouped(digits);
  line.dataset.state = digits === "0" ? "none" : count.state;
  if (count.state === "counting") return;
  byId("spoken").textContent = [byId("price").textContent, words].filter(Boolean).join(". ");
}
