// @ts-check
// The options of one variable. Its buttons are made once and then updated, so the focus stays put.

/** @import {Actions} from "./actions.js" */
/** @import {Catalogue, Choice, Configuration, Variable} from "./api.js" */
import { own } from "./api.js";
import { keyOf } from "./choices.js";
import { element, setAttribute } from "./dom.js";
import { grouped, label, span, withUnit } from "./wording.js";

/** @typedef {"chosen" | "implied" | "possible" | "impossible"} State */
/** `unavailable` counts those that are hidden for being so. @typedef {{isAnyShown: boolean, unavailable: number}} Matches */
/** A variable, or some extras with the names of their own variables. @typedef {Variable & {members?: string[]}} Listed */

/** What a screen reader says after an option's name. @type {Record<State, string | null>} */
const HINTS = {
  chosen: null,
  implied: "hint-implied",
  possible: null,
  impossible: "hint-impossible",
};

/** A tile shows this many of its part's columns. The filter looks at all of them. */
const MOST_DETAILS = 5;

export class OptionList {
  #catalogue;
  #variable;
  #name;
  #members;
  #options;
  /** The one button that Tab reaches. The arrow keys reach the others. @type {HTMLElement | undefined} */
  #tabStop;

  /**
   * @param {Catalogue} catalogue @param {Listed} variable @param {Actions} actions
   * @param {{headingId: string, asTiles: boolean}} look
   */
  constructor(catalogue, variable, actions, { headingId, asTiles }) {
    const { name, values = [], prices, captions, members } = variable;
    this.#catalogue = catalogue;
    this.#variable = variable;
    this.#name = name;
    this.#members = members;
    this.#options = values.map((value, at) => {
      const choice = /** @type {const} */ ({ variable: name, relation: "=", value });
      const attributes = {
        type: "button",
        class: "option",
        tabindex: "-1",
        "data-key": keyOf(choice),
      };
      const button = element("button", attributes, [
        element("span", { class: "option-name" }, [withUnit(catalogue, name, value)]),
      ]);
      const { picture, description, sku } = (asTiles && captions?.[at]) || {};
      if (picture) button.prepend(element("img", { src: picture, alt: "", loading: "lazy" }));
      const details = (own(catalogue.details, name)?.[at] ?? []).map(({ variable, values }) => [
        label(catalogue, variable),
        withUnit(catalogue, variable, values.join(", ")),
      ]);
      const lines = asTiles ? details.slice(0, MOST_DETAILS).map((own) => own.join(" ")) : [];
      for (const text of [description, ...lines, sku])
        if (text) button.append(" ", element("span", { class: "option-caption" }, [text]));
      const priceTag = element("span", { class: "option-price" });
      if (asTiles && (prices || variable.by_size)) button.append(" ", priceTag);
      button.addEventListener("click", () =>
        button.dataset.state === "chosen" ? actions.unpick(choice) : actions.choose(choice),
      );
      button.addEventListener("focus", () => this.#setTabStop(button));
      // Without its spaces, `16 GB` is found by `16GB` too.
      const texts = [
        withUnit(catalogue, name, value),
        description ?? "",
        sku ?? "",
        ...details.map(([, values]) => values),
      ];
      const searched = texts.map((text) => text.toLowerCase().replace(/\s/g, "")).join(" ");
      return { value, button, searched, priceTag };
    });
    const attributes = {
      class: asTiles ? "options tiles" : "options",
      role: "toolbar",
      "aria-labelledby": headingId,
    };
    this.element = element(
      "div",
      attributes,
      this.#options.map(({ button }) => button),
    );
    this.element.addEventListener("keydown", (event) => this.#moveFocus(event));
    this.#setTabStop(this.#options[0]?.button);
  }

  /**
   * @param {Configuration} answer @param {Choice[]} made The choices about this variable.
   * @returns {string} How many are left, in words.
   */
  update(answer, made) {
    this.#showPrices(answer);
    const chosen = made.filter(({ relation }) => relation === "=").map(({ value }) => value);
    const { possible, implied } = this.#members
      ? this.#extrasLeft(answer, this.#members)
      : this.#valuesLeft(answer, chosen.length > 0);
    for (const { value, button } of this.#options) {
      /** @type {State} */
      let state = "possible";
      if (chosen.includes(value)) state = "chosen";
      else if (possible && !possible.has(value)) state = "impossible";
      else if (implied.includes(value)) state = "implied";
      if (button.dataset.state === state) continue;
      button.dataset.state = state;
      setAttribute(button, "aria-pressed", String(state === "chosen"));
      setAttribute(button, "aria-describedby", HINTS[state]);
      if (state === "chosen" || state === "implied") this.#reveal(button);
    }
    const [left, all] = [possible?.size, this.#options.length].map((size) => grouped(String(size)));
    if (this.#members) return `Tick any: ${left} of ${all} available`;
    return possible ? `${left} of ${all} available` : "";
  }

  /** @param {Configuration} answer */
  #showPrices(answer) {
    const { prices, by_size } = this.#variable;
    this.#options.forEach(({ priceTag }, at) => {
      // An extra's own variable has its price when ticked last.
      const settled = this.#members
        ? own(answer.prices, this.#members[at])?.at(-1)
        : own(answer.prices, this.#name)?.[at];
      const price = settled ?? prices?.[at];
      const unknown = by_size ? "Priced by size" : "";
      const text = price ? span(this.#catalogue, this.#catalogue.price ?? "", price) : unknown;
      if (priceTag.textContent !== text) priceTag.textContent = text;
    });
  }

  /** @param {Configuration} answer @param {boolean} isChosen */
  #valuesLeft(answer, isChosen) {
    // Beside a chosen value, the possible ones are those that could take its place. If the server
    // had no time to find those, none is greyed, and a click finds out.
    const listed = own(isChosen ? answer.alternatives : answer.values, this.#name);
    return { possible: listed && new Set(listed), implied: listed?.length === 1 ? listed : [] };
  }

  /** @param {Configuration} answer @param {string[]} members */
  #extrasLeft(answer, members) {
    const left = members.map((name) => own(answer.alternatives, name) ?? own(answer.values, name));
    /** @param {(truths: string[]) => boolean} test */
    const those = (test) =>
      this.#options.filter((_, at) => test(left[at] ?? [])).map(({ value }) => value);
    return {
      possible: new Set(those((truths) => truths.includes("true"))),
      implied: those((truths) => !truths.includes("false")),
    };
  }

  /**
   * Hides the options that lack one of the words.
   * @param {string[]} words @param {boolean} onlyAvailable
   * @returns {Matches}
   */
  filter(words, onlyAvailable) {
    let first;
    let unavailable = 0;
    for (const { searched, button } of this.#options) {
      const isUnwanted =
        onlyAvailable && button.dataset.state === "impossible" && button !== document.activeElement;
      const isMatch = words.every((word) => searched.includes(word));
      const hidden = isUnwanted || !isMatch;
      if (button.hidden !== hidden) button.hidden = hidden;
      if (!hidden) first ??= button;
      if (isMatch && isUnwanted) unavailable++;
    }
    if (first && this.#tabStop?.hidden) this.#setTabStop(first);
    return { isAnyShown: first !== undefined, unavailable };
  }

  /** @param {HTMLElement | undefined} button */
  #setTabStop(button) {
    if (this.#tabStop) this.#tabStop.tabIndex = -1;
    this.#tabStop = button;
    if (button) button.tabIndex = 0;
  }

  /** Scrolls a long list, and not the page, to an option that was selected from elsewhere. @param {HTMLElement} button */
  #reveal(button) {
    if (this.element.contains(document.activeElement)) return;
    this.#setTabStop(button);
    // Measuring forces a layout, which short lists can do without.
    if (this.#options.length <= 8) return;
    requestAnimationFrame(() => {
      const [box, place] = [this.element.getBoundingClientRect(), button.getBoundingClientRect()];
      if (place.top < box.top || place.bottom > box.bottom)
        this.element.scrollTop += place.top - box.top - box.height / 3;
    });
  }

  /** @param {KeyboardEvent} event */
  #moveFocus(event) {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const shown = this.#options.map(({ button }) => button).filter((button) => !button.hidden);
    const at = shown.findIndex((button) => button === event.target);
    const targets = new Map([
      ["ArrowLeft", at - 1],
      ["ArrowUp", at - 1],
      ["ArrowRight", at + 1],
      ["ArrowDown", at + 1],
      ["PageUp", at - 20],
      ["PageDown", at + 20],
      ["Home", 0],
      ["End", shown.length - 1],
    ]);
    const target = targets.get(event.key);
    if (target === undefined) return;
    event.preventDefault();
    shown[Math.max(0, Math.min(target, shown.length - 1))]?.focus();
  }
}
