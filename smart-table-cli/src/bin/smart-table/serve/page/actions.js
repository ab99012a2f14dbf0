// @ts-check
// What the customer can do, each as a step of the session.

/** @import {Catalogue, Choice} from "./api.js" */
/** @import {Offer} from "./reason.js" */
/** @import {Session} from "./session.js" */
import * as api from "./api.js";
import { besides, joined, without } from "./choices.js";
import { closeReason, isReasonOpen, showReason } from "./reason.js";
import { amount, isBudget, variableOf } from "./wording.js";

/**
 * @typedef {object} Manner
 * @property {(other: Choice) => boolean} [replaces] Which other choices go when this one is made.
 * @property {() => void} [mistyped] Is told if the server cannot read the value.
 * @property {() => void} [refused] Is told if the choice does not fit the others.
 */

export class Actions {
  #session;
  /** What the dialog was last opened for. @type {[Choice, Manner] | null} */
  #explained = null;

  /** @param {Session} session */
  constructor(session) {
    this.#session = session;
  }

  /** Makes a choice, or shows why it cannot be made. @param {Choice} wanted @param {Manner} [manner] */
  choose(wanted, manner = {}) {
    this.#session.step(async () => {
      if (this.#isKnownToFit(wanted) || !(await this.#explain(wanted, manner)))
        await this.#session.change([...this.#others(wanted, manner), wanted]);
    });
  }

  /** Brings an open dialog up to date with the catalogue. */
  explainAgain() {
    this.#session.step(async () => {
      if (!isReasonOpen() || !this.#explained) return;
      const [wanted, { replaces }] = this.#explained;
      if (!(await this.#explain(wanted, { replaces, mistyped: closeReason }))) closeReason();
    });
  }

  /** The choices that stay beside a new one. @param {Choice} wanted @param {Manner} manner */
  #others(wanted, { replaces }) {
    const { choices } = this.#session;
    // An extra replaces only what was said of itself, and leaves the other extras ticked.
    const isAboutIt = (/** @type {Choice} */ { variable, value }) =>
      variable === wanted.variable && value === wanted.value;
    if (this.#isExtra(wanted)) return choices.filter((other) => !isAboutIt(other));
    return besides(choices, wanted).filter((other) => !replaces?.(other));
  }

  /** @param {Choice} choice */
  #isExtra({ variable }) {
    return this.#session.catalogue?.variables.some(({ extra }) => extra?.of === variable);
  }

  /** Says what is wrong with a choice. False if nothing is. @param {Choice} wanted @param {Manner} manner */
  async #explain(wanted, manner) {
    const session = this.#session;
    const others = () => this.#others(wanted, manner);
    let verdict;
    try {
      verdict = await session.consult(() => api.why(others(), wanted));
    } catch (error) {
      if (!(manner.mistyped && error instanceof api.ApiError && error.status === 400)) throw error;
      manner.mistyped();
      return true;
    }
    if (!verdict.reason || !session.catalogue) return false;
    const { offers, least } = await this.#offers(session.catalogue, others(), wanted, verdict.repair);
    manner.refused?.();
    this.#explained = [wanted, manner];
    // What each part adds says less of a budget than their sum does.
    const facts = least ? [`with these choices, the lowest price is ${least}`] : verdict.reason.facts;
    showReason(session.catalogue, wanted, { ...verdict.reason, facts }, verdict.repair, offers);
    return true;
  }

  /** Takes back the choice of a variable's value, or its bound. @param {Pick<Choice, "variable" | "relation">} kind */
  clear(kind) {
    this.#change(() => besides(this.#session.choices, kind));
  }

  /** @param {Choice} choice */
  unpick(choice) {
    // A whole product stays whole without one of its extras, and so keeps its quote.
    if (this.#isExtra(choice) && this.#session.answer?.parts)
      this.choose({ ...choice, relation: "!=" });
    else this.takeBack([choice]);
  }

  /** @param {Choice[]} choices */
  takeBack(choices) {
    this.#change(() => without(this.#session.choices, choices));
  }

  /** Follows Back, Forward or a pasted link. @param {Choice[]} choices */
  follow(choices) {
    this.#session.step(() => this.#session.change(choices, "address"));
  }

  /** @param {Choice[]} choices */
  replaceAll(choices) {
    this.#change(() => choices);
  }

  undo() {
    this.#session.step(() => this.#session.undo());
  }

  /** Does what comes after the fields are set, unless one was refused. @param {() => Promise<void>} work */
  unlessRefused(work) {
    this.#session.step(async () => {
      const mistyped = document.querySelector("[aria-invalid]");
      if (mistyped instanceof HTMLElement) mistyped.focus();
      else if (!isReasonOpen()) await work();
    });
  }

  complete() {
    const session = this.#session;
    this.unlessRefused(async () => {
      const whole = await session.consult(() =>
        api.complete(session.choices, session.catalogue?.price ?? null),
      );
      await session.change(joined(session.choices, whole.parts));
    });
  }

  /** @param {() => Choice[]} choices Is called once the earlier steps are done. */
  #change(choices) {
    this.#session.step(() => this.#session.change(choices()));
  }

  /** @param {Choice} wanted */
  #isKnownToFit({ variable, relation, value }) {
    const answer = this.#session.answer;
    const fitting = api.own(answer?.alternatives, variable) ?? api.own(answer?.values, variable);
    return relation === "=" && fitting?.includes(value);
  }

  /**
   * The ways out of a conflict: the repair, and where a budget is in the way, a higher one with its amount.
   * @param {Catalogue} catalogue @param {Choice[]} others @param {Choice} wanted @param {Choice[] | null} repair
   */
  async #offers(catalogue, others, wanted, repair) {
    /** @type {Offer[]} */
    const offers = [];
    const all = [...others, wanted];
    if (repair) {
      const label = `Take back ${repair.length === 1 ? "1 choice" : `${repair.length} choices`} and continue`;
      offers.push({ label, accept: () => this.replaceAll(without(all, repair)) });
    }
    const budget = all.find((choice) => isBudget(catalogue, choice));
    if (!budget) return { offers };
    const rest = without(all, [budget]);
    const unlimited = await api.configure(rest);
    const value = api.own(unlimited.totals, budget.variable)?.min;
    if (value === undefined || unlimited.dropped.length > 0) return { offers };
    const least = amount(catalogue, budget.variable, value);
    const accept = () => this.replaceAll([...rest, { ...budget, value }]);
    // A size has been measured, so a customer would rather pay more than give that up.
    const losesSize = repair?.some(({ variable }) => variableOf(catalogue, variable)?.kind === "range");
    offers[losesSize ? "unshift" : "push"]({ label: `Raise the budget to ${least}`, accept });
    return { offers, least };
  }
}
