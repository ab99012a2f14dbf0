// @ts-check
// One customer's choices, and the server's answers about them. Nothing here touches the page.
//
// Steps run one after the other, each on the state that the last one left, so an answer can never
// overtake another. Only the count, which may be slow, is asked for on the side.

/** @import {Catalogue, Choice, Configuration} from "./api.js" */
import * as api from "./api.js";
import { toFragment } from "./choices.js";

/**
 * @typedef {{state: "counting" | "absent" | "failed"} | {state: "known", digits: string}} Count
 * @typedef {"step" | "address" | "catalogue"} Cause What has changed the answer.
 *
 * @typedef {object} Listener
 * @property {(catalogue: Catalogue) => void} catalogueChanged
 * @property {(cause: Cause) => void} answered
 * @property {(count: Count) => void} counted
 * @property {(isBusy: boolean) => void} busy
 * @property {(error: unknown, retry: () => void) => void} failed
 */

/** How often to ask again when the catalogue changes between two requests. */
const ATTEMPTS = 4;

export class Session {
  /** @type {Catalogue | null} */
  catalogue = null;
  /** @type {Configuration | null} */
  answer = null;
  /**
   * The choices as they were asked for. Those that the catalogue dropped stay here until the
   * customer's next step, so they come back if a sheet was only missing for a moment.
   * @type {Choice[]}
   */
  asked;

  /**
   * The choices for the address. Only the customer's own steps change them, so that a mistake in
   * the catalogue takes nothing from a link.
   * @type {Choice[] | null}
   */
  linked = null;

  /** @type {Choice[][]} */
  #history = [];
  #lastStep = Promise.resolve();
  #stepsWaiting = 0;
  #counting = new AbortController();
  #listener;

  /** @param {Choice[]} choices @param {Listener} listener */
  constructor(choices, listener) {
    this.asked = choices;
    this.#listener = listener;
  }

  /** The choices that hold. */
  get choices() {
    return this.answer?.choices ?? [];
  }

  get canUndo() {
    return this.#history.length > 0;
  }

  get isBusy() {
    return this.#stepsWaiting > 0;
  }

  /** Runs `work` after all earlier steps. The methods below must be called within one. @param {() => Promise<void>} work */
  step(work) {
    if (this.#stepsWaiting++ === 0) this.#listener.busy(true);
    this.#lastStep = this.#lastStep
      .then(work)
      .catch((error) => this.#listener.failed(error, () => this.step(work)))
      .finally(() => {
        if (--this.#stepsWaiting === 0) this.#listener.busy(false);
      });
  }

  /** Replaces the choices, in a way that can be undone. @param {Choice[]} choices @param {Cause} [cause] */
  async change(choices, cause = "step") {
    const before = this.choices;
    const answer = await this.#ask(choices);
    if (toFragment(answer.choices) !== toFragment(before)) this.#history.push(before);
    this.linked = null;
    this.#accept(choices, answer, cause);
  }

  async undo() {
    const earlier = this.#history.at(-1);
    if (!earlier) return;
    const answer = await this.#ask(earlier);
    this.#history.pop();
    this.linked = null;
    this.#accept(earlier, answer, "step");
  }

  /** Asks about the same choices again: at the start, and when the catalogue has changed. */
  async refresh() {
    // A customer who comes without a link starts from what the shop preselects.
    if (!this.answer && this.asked.length === 0) {
      const catalogue = this.catalogue ?? (await api.catalogue());
      if (!this.catalogue) this.#adopt(catalogue);
      this.asked = catalogue.defaults;
    }
    this.#accept(this.asked, await this.#ask(this.asked), "catalogue");
  }

  /**
   * Asks a question that needs the present choices to hold. If the catalogue turns out to have
   * changed, the page catches up first and the question is asked again.
   * @template {{version: string}} Answer @param {() => Promise<Answer>} question
   */
  async consult(question) {
    try {
      const answer = await question();
      if (answer.version === this.answer?.version) return answer;
    } catch (error) {
      if ((await api.status()).version === this.answer?.version) throw error;
    }
    await this.refresh();
    return question();
  }

  /** Gives an answer of the same version as `this.catalogue`. @param {Choice[]} choices */
  async #ask(choices) {
    // With the catalogue first, the options are on show even if the question then fails.
    if (!this.catalogue) this.#adopt(await api.catalogue());
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const answer = await api.configure(choices);
      if (answer.version === this.catalogue?.version) return answer;
      const catalogue = await api.catalogue();
      if (answer.version !== catalogue.version) continue;
      this.#adopt(catalogue);
      return answer;
    }
    throw new api.ApiError(0, "the catalogue is being updated");
  }

  /** @param {Catalogue} catalogue */
  #adopt(catalogue) {
    this.catalogue = catalogue;
    this.#listener.catalogueChanged(catalogue);
  }

  /** @param {Choice[]} asked @param {Configuration} answer @param {Cause} cause */
  #accept(asked, answer, cause) {
    this.asked = asked;
    this.answer = answer;
    this.linked ??= answer.impossible ? asked : answer.choices;
    this.#listener.answered(cause);
    void this.#count(answer);
  }

  /** @param {Configuration} answer */
  async #count(answer) {
    this.#counting.abort();
    this.#counting = new AbortController();
    this.#listener.counted({ state: "counting" });
    const reply = await api.count(answer.choices, this.#counting).catch(() => null);
    if (answer !== this.answer) return;
    if (reply?.version !== answer.version) this.#listener.counted({ state: "failed" });
    else if (reply.count === null) this.#listener.counted({ state: "absent" });
    else this.#listener.counted({ state: "known", digits: reply.count });
  }
}
