// @ts-check
// What the customer can do, each as a step of the session.

/** @import {Catalogue, Choice} from "./api.js" */
/** @import {Offer} from "./reason.js" */
/** @import {Session} from "./session.js" */
import * as api from "./api.js";
import { besides, without } from "./choices.js";
import { showReason } from "./reason.js";
import { amount, isBudget } from "./wording.js";

export class Actions {
  #session;

  /** @param {Session} session */
  constructor(session) {
    this.#session = session;
  }

  /**
   * Makes a choice, or shows why it cannot be made.
   * @param {Choice} wanted
   * @param {(message: string) => void} [mistyped] Is told if the server cannot read the value.
   * @param {() => void} [refused] Is told if the choice does not fit the others.
   */
  choose(wanted, mistyped, refused) {
    const session = this.#session;
    // An extra replaces only what was said of itself, and leaves the other extras ticked.
    const isExtra = session.catalogue?.variables.some(({ extra }) => extra?.of === wanted.variable);
    const others = () =>
      isExtra
        ? without(session.choices, [wanted, { ...wanted, relation: "!=" }])
        : besides(session.choices, wanted);
    session.step(async () => {
      if (!this.#isKnownToFit(wanted)) {
        let verdict;
        try {
          verdict = await session.consult(() => api.why(others(), wanted));
        } catch (error) {
          if (mistyped && error instanceof api.ApiError && error.status === 400)
            return mistyped(error.message);
          throw error;
        }
        if (verdict.reason && session.catalogue) {
          const offers = await this.#offers(session.catalogue, others(), wanted, verdict.repair);
          refused?.();
          return showReason(session.catalogue, wanted, verdict.reason, verdict.repair, offers);
        }
      }
      await session.change([...others(), wanted]);
    });
  }

  /** Takes back the choice of a variable's value, or its bound. @param {Pick<Choice, "variable" | "relation">} kind */
  clear(kind) {
    this.#change(() => besides(this.#session.choices, kind));
  }

  /** @param {Choice} choice */
  takeBack(choice) {
    this.#change(() => without(this.#session.choices, [choice]));
  }

  /** @param {Choice[]} choices */
  replaceAll(choices) {
    this.#change(() => choices);
  }

  undo() {
    this.#session.step(() => this.#session.undo());
  }

  complete() {
    const session = this.#session;
    session.step(async () => {
      const whole = await session.consult(() =>
        api.complete(session.choices, session.catalogue?.price ?? null),
      );
      await session.change(whole.choices);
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
   * The ways out of a conflict: the repair, and where a budget is in the way, a higher one.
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
    if (!budget) return offers;
    const rest = without(all, [budget]);
    const unlimited = await api.configure(rest);
    const least = api.own(unlimited.totals, budget.variable)?.min;
    if (least !== undefined && unlimited.dropped.length === 0) {
      const label = `Raise the budget to ${amount(catalogue, budget.variable, least)}`;
      offers.push({ label, accept: () => this.replaceAll([...rest, { ...budget, value: least }]) });
    }
    return offers;
  }
}
