// @ts-check
// The dialog that says why a choice cannot be made, and offers the ways out.

/** @import {Catalogue, Choice, Reason} from "./api.js" */
import { button, byId, element, list } from "./dom.js";
import { isBudget, isShopkeeper, labelled, phrase, sentence } from "./wording.js";

/** @typedef {{label: string, accept: () => void}} Offer */

const DOUBLE_CLICK_MS = 500;

const dialog = /** @type {HTMLDialogElement} */ (byId("reason"));
let openedAt = 0;

// A click on the backdrop has the dialog as its target, but so has one on the dialog's padding.
dialog.addEventListener("click", ({ target, clientX: x, clientY: y }) => {
  const { left, right, top, bottom } = dialog.getBoundingClientRect();
  // The second half of a double click on a greyed option must not close what the first opened.
  const isOutside = x < left || x > right || y < top || y > bottom;
  if (target === dialog && isOutside && performance.now() - openedAt > DOUBLE_CLICK_MS)
    dialog.close();
});

/** The browser gives the focus back to where it was. */
export const closeReason = () => dialog.close();

export const isReasonOpen = () => dialog.open;

/**
 * @param {Catalogue} catalogue @param {Choice} wanted @param {Reason} reason
 * @param {Choice[] | null} repair @param {Offer[]} offers
 */
export function showReason(catalogue, wanted, reason, repair, offers) {
  /** @param {Choice[]} choices */
  const phrases = (choices) => choices.map((choice) => phrase(catalogue, choice));
  /** @param {string} title @param {string[]} items @param {string} kind */
  const section = (title, items, kind) =>
    items.length ? [element("h3", {}, [title]), list(items, { class: kind })] : [];

  const [label, value] = labelled(catalogue, wanted);
  byId("reason-heading").textContent = isBudget(catalogue, wanted)
    ? `A budget of ${value} is too low`
    : `${label}: ${value} is not available`;
  const never = element("p", {}, ["No product allows this, whatever else you choose."]);
  byId("reason-body").replaceChildren(
    ...reason.sentences.map((text) => element("p", { class: "shops-words" }, [text])),
    ...(repair ? [] : [never]),
    ...section("It does not go with", phrases(reason.choices), "choices"),
    ...section("Because", reason.sentences.length ? [] : reason.facts.map(sentence), "facts"),
    ...section("To have it, take back", phrases(repair ?? []), "repair"),
    ...section("Customers do not see these sheets", isShopkeeper ? reason.rules : [], "rules"),
  );

  const buttons = offers.map(({ label, accept }, at) => {
    const press = () => {
      dialog.close();
      accept();
    };
    return button(label, press, { class: at === 0 ? "button primary" : "button" });
  });
  // The harmless button gets the focus, so that a second Enter changes nothing.
  const cancel = button(offers.length ? "Keep my choices" : "Close", closeReason);
  byId("reason-actions").replaceChildren(...buttons, cancel);
  if (!dialog.open) dialog.showModal();
  openedAt = performance.now();
  cancel.focus();
}
