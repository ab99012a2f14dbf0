// @ts-check
// The cards: one for each variable, with the properties of a part on the card of that part.

/** @import {Actions} from "./actions.js" */
/** @import {Catalogue, Choice, Configuration, Numbers, Variable} from "./api.js" */
/** @import {Listed} from "./options.js" */
import { own } from "./api.js";
import { byId, element, newId } from "./dom.js";
import { Field } from "./field.js";
import { OptionList } from "./options.js";
import { heading, inSteps, label, span } from "./wording.js";

/** A variable that stands alone and has at most this many short options shares a row with others. */
const FEW_OPTIONS = 16;
/** From this many cards on, those off the screen are not laid out. */
const MANY_CARDS = 8;
/** The ranges of a number that are spelt out. */
const MOST_SPANS = 6;

/** A variable's heading and controls. */
class Section {
  #catalogue;
  #name;
  #control;
  #note;

  /** @param {Catalogue} catalogue @param {Listed} variable @param {Actions} actions @param {boolean} isDetail */
  constructor(catalogue, variable, actions, isDetail) {
    const { name, values } = variable;
    const headingId = newId();
    const head = element("div", { class: "variable-head" }, [
      element(isDetail ? "h3" : "h2", { id: headingId }, [label(catalogue, name)]),
    ]);
    const body = element("div");
    if (values) {
      const asTiles = !isDetail && (hasMoreToShow(catalogue, variable) || !areShort(values));
      this.#control = new OptionList(catalogue, variable, actions, { headingId, asTiles });
      this.#note = head.appendChild(element("span", { class: "left" }));
    } else {
      this.#control = new Field(catalogue, name, actions, {
        label: heading(name),
        relations: ["=", ">=", "<="],
        placeholder: "Any",
      });
      this.#note = body.appendChild(element("p", { class: "possible" }));
    }
    body.prepend(this.#control.element);
    this.#catalogue = catalogue;
    this.#name = name;
    this.element = element(
      "div",
      { class: isDetail ? "variable detail" : "variable", "data-variable": name },
      [head, body],
    );
  }

  /** @param {Configuration} answer @param {Map<string, Choice[]>} choicesOf */
  update(answer, choicesOf) {
    const made = choicesOf.get(this.#name) ?? [];
    let note;
    if (this.#control instanceof OptionList) {
      note = this.#control.update(answer, made);
    } else {
      const range = own(answer.alternative_ranges, this.#name) ?? own(answer.ranges, this.#name);
      this.#control.update(made, range);
      note = this.#possibleNumbers(range);
    }
    if (this.#note.textContent !== note) this.#note.textContent = note;
  }

  /** Each word must be in the variable's name or in the option's. @param {string[]} words @param {boolean} onlyAvailable */
  filter(words, onlyAvailable) {
    const name = `${this.#name} ${heading(this.#name)}`.toLowerCase();
    const rest = words.filter((word) => !name.includes(word));
    const matches =
      this.#control instanceof OptionList
        ? this.#control.filter(rest, onlyAvailable)
        : { isAnyShown: rest.length === 0, unavailable: 0 };
    this.element.hidden = !matches.isAnyShown;
    return matches;
  }

  /** @param {Numbers | undefined} range */
  #possibleNumbers(range) {
    if (!range) return "No value is possible";
    const steps = range.min === range.max ? "" : inSteps(this.#catalogue, this.#name);
    if (range.has_gaps === false)
      return `Possible: ${span(this.#catalogue, this.#name, range)}${steps}`;
    const spans = range.spans && range.spans.length <= MOST_SPANS ? range.spans : null;
    const words = (spans ?? [range])
      .map((part) => span(this.#catalogue, this.#name, part))
      .join("; ");
    return spans ? `Possible: ${words}` : `Possible: some values in ${words}${steps}`;
  }
}

/** @param {Catalogue} catalogue @param {Variable} variable */
const hasMoreToShow = (catalogue, { name, prices, by_size, captions }) =>
  Boolean(prices ?? by_size ?? captions ?? own(catalogue.details, name));

/** @param {string[]} values */
const areShort = (values) => values.every((value) => value.length <= 8);

/**
 * @template T, Key @param {T[]} items @param {(item: T) => Key} keyOf
 * @returns {Map<Key, T[]>}
 */
function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.has(key)) groups.get(key).push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/**
 * The extras of one heading are shown as one list, in the place of the first.
 * @param {Variable[]} variables @returns {Listed[]}
 */
function withExtrasJoined(variables) {
  const groups = groupBy(variables, ({ extra, name }) => extra?.of ?? name);
  return [...groups].map(([name, members]) => {
    if (!members[0].extra) return members[0];
    /** @template T @param {(member: Variable) => (T | null)[] | undefined} listOf */
    const whenTicked = (listOf) => {
      const all = members.map((own) => listOf(own)?.[own.values?.indexOf("true") ?? -1] ?? null);
      return all.some(Boolean) ? all : undefined;
    };
    return {
      name,
      kind: "options",
      values: members.map(({ extra }) => extra?.name ?? ""),
      prices: whenTicked(({ prices }) => prices),
      by_size: members.find((member) => member.by_size)?.by_size,
      captions: whenTicked(({ captions }) => captions),
      members: members.map((member) => member.name),
    };
  });
}

export class Cards {
  #cards;

  /** @param {Catalogue} catalogue @param {Actions} actions */
  constructor(catalogue, actions) {
    const shown = withExtrasJoined(catalogue.variables.filter(({ kind }) => kind !== "total"));
    const groups = groupBy(shown, ({ describes, name }) => describes ?? name);
    this.#cards = [...groups.values()].map((variables) => {
      variables.sort((one, other) => Number("describes" in one) - Number("describes" in other));
      const sections = variables.map(
        (variable, at) => new Section(catalogue, variable, actions, at > 0),
      );
      const { values } = variables[0];
      const isSmall =
        variables.length === 1 &&
        !hasMoreToShow(catalogue, variables[0]) &&
        values &&
        values.length <= FEW_OPTIONS &&
        areShort(values);
      const card = element(
        "section",
        { class: isSmall ? "card small" : "card" },
        sections.map((section) => section.element),
      );
      return { card, sections };
    });
    const all = document.createDocumentFragment();
    for (const { card } of this.#cards) all.append(card);
    byId("cards").replaceChildren(all);
    byId("cards").classList.toggle("many", this.#cards.length >= MANY_CARDS);
  }

  /** @param {Configuration} answer */
  update(answer) {
    const choicesOf = groupBy(answer.choices, ({ variable }) => variable);
    for (const { sections } of this.#cards)
      sections.forEach((section) => section.update(answer, choicesOf));
  }

  /** Shows what the filter box and the tick box beside it ask for. */
  filter() {
    const text = /** @type {HTMLInputElement} */ (byId("filter")).value;
    const onlyAvailable = /** @type {HTMLInputElement} */ (byId("only-available")).checked;
    const words = text.toLowerCase().split(/\s+/).filter(Boolean);
    let unavailable = 0;
    for (const { card, sections } of this.#cards) {
      const matches = sections.map((section) => section.filter(words, onlyAvailable));
      card.hidden = !matches.some(({ isAnyShown }) => isAnyShown);
      for (const own of matches) unavailable += own.unavailable;
    }
    const some = unavailable === 1 ? "1 match is" : `${unavailable} matches are`;
    let hint = this.#cards.every(({ card }) => card.hidden) ? "No option matches." : "";
    if (words.length && unavailable) hint = `${some} hidden by “Available only”.`;
    byId("no-match").textContent = hint;
  }
}
