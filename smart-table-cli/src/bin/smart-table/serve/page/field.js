// @ts-check
// A field for a number or a date: a budget, a limit, or a variable with too many values to list.

/** @import {Actions} from "./actions.js" */
/** @import {Catalogue, Choice, Range, Relation} from "./api.js" */
import { element, newId, setAttribute } from "./dom.js";
import { labelled, typedNumber, whatToType } from "./wording.js";

/** @type {Record<Relation, string>} */
const WORDS = { "=": "Exactly", "!=": "Not", "<=": "At most", ">=": "At least" };

/**
 * What is typed and not yet set, by variable. It outlasts answers to earlier steps, and the field
 * itself, which is built anew when the catalogue changes.
 * @type {Map<string, {text: string, relation: string}>}
 */
const drafts = new Map();

/** Sets all that is typed, as if each field's button had been pressed. */
export function setDrafts() {
  for (const hint of document.querySelectorAll(".pending:not([hidden])"))
    hint.closest("form")?.requestSubmit();
}

export class Field {
  #catalogue;
  #variable;
  #actions;
  #input;
  #relation;
  #mistake = element("p", { class: "mistake", id: newId(), role: "alert" });
  #pending = element("p", { class: "pending", hidden: "" }, ["Not applied yet. Press Set."]);
  /** Names the choices in force that the field itself does not show. */
  #others = element("p", { class: "in-force" });
  /** The choices on this variable. @type {Choice[]} */
  #made = [];
  /** @type {Range | undefined} */
  #range;
  /** The arrow keys pass through other relations, none of which is meant to stay. */
  #isConverting = false;

  /**
   * @param {Catalogue} catalogue @param {string} variable @param {Actions} actions
   * @param {{label: string, relations: Relation[], placeholder: string}} look
   */
  constructor(catalogue, variable, actions, { label, relations, placeholder }) {
    this.#catalogue = catalogue;
    this.#variable = variable;
    this.#actions = actions;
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
      this.#others,
    ]);

    const draft = drafts.get(variable);
    if (draft) [this.#input.value, this.#relation.value] = [draft.text, draft.relation];
    this.#input.addEventListener("input", () => this.#keepDraft());
    this.#relation.addEventListener("change", () => this.#changeRelation());
    this.#relation.addEventListener("blur", () => (this.#isConverting = false));
    this.element.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#set();
    });
  }

  /** @param {Choice[]} made The choices on this variable. @param {Range | undefined} range */
  update(made, range) {
    this.#made = made;
    this.#range = range;
    this.#showWhatHolds();
  }

  get #shownRelation() {
    return /** @type {Relation} */ (this.#relation.value);
  }

  get #shownChoice() {
    return this.#made.findLast(({ relation }) => relation === this.#shownRelation);
  }

  #keepDraft() {
    drafts.set(this.#variable, { text: this.#input.value, relation: this.#shownRelation });
    this.#complain("");
    this.#showValue();
  }

  /** A value and a bound take each other's place, while a second bound is typed beside the first. */
  #changeRelation() {
    this.#isConverting ||= [this.#shownRelation, this.#made.at(-1)?.relation].includes("=");
    if (drafts.has(this.#variable)) this.#keepDraft();
    else if (this.#isConverting && this.#input.value && !this.#shownChoice) this.#set();
    else this.#showValue();
  }

  #set() {
    const [variable, relation, text] = [this.#variable, this.#shownRelation, this.#input.value];
    const value = typedNumber(this.#catalogue, variable, text);
    drafts.delete(variable);
    this.#pending.hidden = true;
    this.#complain("");
    if (value === "") return this.#actions.clear({ variable, relation });
    const isConverting = this.#isConverting;
    /** @param {Choice} other */
    const replaces = (other) =>
      other.variable === variable &&
      (isConverting || (other.relation === "=") !== (relation === "="));
    const mistyped = () => {
      this.#keepDraft();
      const advice = whatToType(this.#catalogue, variable, this.#range);
      this.#complain(`“${text.trim()}” cannot be used. ${advice}`);
    };
    const refused = () => this.#showWhatHolds();
    this.#actions.choose({ variable, relation, value }, { replaces, mistyped, refused });
  }

  #showWhatHolds() {
    const offered = [...this.#relation.options].map(({ value }) => value);
    const latest = this.#made.findLast(({ relation }) => offered.includes(relation));
    if (latest && !this.#shownChoice && !drafts.has(this.#variable))
      this.#relation.value = latest.relation;
    this.#showValue();
  }

  #showValue() {
    const isDraft = drafts.has(this.#variable);
    this.#pending.hidden = !isDraft;
    if (!isDraft) this.#input.value = this.#shownChoice?.value ?? "";
    const others = this.#made
      .filter((choice) => isDraft || choice !== this.#shownChoice)
      .map((choice) => labelled(this.#catalogue, choice)[1]);
    this.#others.textContent = others.length ? `In force: ${others.join(", ")}` : "";
  }

  /** @param {string} message */
  #complain(message) {
    this.#mistake.textContent = message;
    setAttribute(this.#input, "aria-invalid", message ? "true" : null);
  }
}
