// @ts-check
// A field for a number or a date: a budget, a limit, or a variable with too many values to list.

/** @import {Actions} from "./actions.js" */
/** @import {Catalogue, Choice, Relation} from "./api.js" */
import { element, newId, setAttribute } from "./dom.js";
import { sentence, typedNumber } from "./wording.js";

/** @type {Record<Relation, string>} */
const WORDS = { "=": "Exactly", "!=": "Not", "<=": "At most", ">=": "At least" };

export class Field {
  #input;
  #relation;
  #mistake = element("p", { class: "mistake", id: newId(), role: "alert" });
  /** Shows while the customer is typing. What they type outlasts answers to earlier steps. */
  #pending = element("p", { class: "quiet pending", hidden: "" }, ["Press Set to apply this."]);
  /** The choices on this variable. @type {Choice[]} */
  #made = [];

  /**
   * @param {Catalogue} catalogue @param {string} variable @param {Actions} actions
   * @param {{label: string, relations: Relation[], placeholder: string}} look
   */
  constructor(catalogue, variable, actions, { label, relations, placeholder }) {
    /** @param {string} part */
    const key = (part) => ({ "data-key": `${part} ${encodeURIComponent(variable)}` });
    const id = newId();
    const hasMenu = relations.length > 1;
    const menu = relations.map((relation) =>
      element("option", { value: relation }, [WORDS[relation]]),
    );
    this.#relation = element(
      "select",
      { "aria-label": `${label}: how to compare`, ...key("relation") },
      menu,
    );
    this.#relation.hidden = !hasMenu;
    this.#input = element("input", {
      id,
      placeholder,
      autocomplete: "off",
      "aria-describedby": this.#mistake.id,
      ...key("field"),
    });
    // A phone's number pad has no minus sign, which values and dates may need but limits rarely do.
    if (!hasMenu) this.#input.inputMode = "decimal";
    const submit = element(
      "button",
      { class: "button", "aria-label": `Set ${label}`, ...key("set") },
      ["Set"],
    );
    this.element = element("form", {}, [
      element("label", { for: id, class: hasMenu ? "unseen" : "" }, [label]),
      element("div", { class: "field-row" }, [this.#relation, this.#input, submit]),
      this.#pending,
      this.#mistake,
    ]);

    this.#input.addEventListener("input", () => (this.#pending.hidden = false));
    this.#relation.addEventListener("change", () => this.#showValue());
    this.element.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#pending.hidden = true;
      this.#complain("");
      const relation = /** @type {Relation} */ (this.#relation.value);
      const value = typedNumber(catalogue, this.#input.value);
      if (value === "") actions.clear({ variable, relation });
      else
        actions.choose(
          { variable, relation, value },
          (message) => this.#complain(sentence(message)),
          () => this.#showValue(),
        );
    });
  }

  /** @param {Choice[]} made The choices on this variable. */
  update(made) {
    this.#made = made;
    this.#showValue();
  }

  #showValue() {
    if (!this.#pending.hidden) return;
    this.#input.value =
      this.#made.findLast(({ relation }) => relation === this.#relation.value)?.value ?? "";
    this.#complain("");
  }

  /** @param {string} message */
  #complain(message) {
    this.#mistake.textContent = message;
    setAttribute(this.#input, "aria-invalid", message ? "true" : null);
  }
}
