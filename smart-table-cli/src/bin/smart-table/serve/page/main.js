// @ts-check
// Joins the session to the page: draws its answers, wires the buttons, and watches the catalogue.

import { Actions } from "./actions.js";
import { copyLink, showAddress } from "./address.js";
import * as api from "./api.js";
import { Cards } from "./cards.js";
import { fromFragment, isTracking, joined, toFragment } from "./choices.js";
import { byId, focusedKey, focusKey, setAttribute } from "./dom.js";
import { setDrafts } from "./field.js";
import { hideNotice, showNotice } from "./notices.js";
import { order, showQuote } from "./quote.js";
import { closeReason } from "./reason.js";
/** @import {Cause} from "./session.js" */
import { Session } from "./session.js";
import { showCount, Summary } from "./summary.js";
import { isShopkeeper, phrase, sentence } from "./wording.js";

/** How often an open page asks whether the catalogue has changed. */
const POLL_MS = 2000;

/** @type {{cards: Cards, summary: Summary} | null} */
let view = null;

const session = new Session(fromFragment(location.hash), {
  catalogueChanged: build,
  answered: draw,
  counted: showCount,
  busy: (isBusy) => setAttribute(byId("main"), "aria-busy", String(isBusy)),
  failed(error, retry) {
    // A step that was refused leaves the choices as they were, and so must leave the address.
    if (session.answer) showAddress(session.linked ?? [], false);
    drawButtons();
    const message = error instanceof Error ? error.message : String(error);
    showNotice("failed", "That did not work, and nothing has changed.", [sentence(message)], retry);
  },
});
const actions = new Actions(session);

/** @param {api.Catalogue} catalogue */
function build(catalogue) {
  const focused = focusedKey();
  if (view) showNotice("updated", "The catalogue has just been updated.", []);
  document.title = byId("title").textContent = catalogue.title;
  byId("bar-budget").hidden = catalogue.price === null;
  view = { cards: new Cards(catalogue, actions), summary: new Summary(catalogue, actions) };
  if (focused !== null) focusKey(focused);
}

/** @param {Cause} cause */
function draw(cause) {
  const { catalogue, answer } = session;
  if (!view || !catalogue || !answer) return;
  // The offers of an open dialog were made for the choices as they were.
  if (cause === "catalogue") actions.explainAgain();
  else closeReason();
  view.cards.update(answer);
  view.cards.filter();
  view.summary.update(answer);
  showQuote(catalogue, answer);
  drawButtons();
  showAddress(session.linked ?? [], cause === "step");

  hideNotice("failed");
  hideNotice("link");
  const dropped = answer.dropped.map(({ choice }) => choice).filter((own) => !isTracking(own));
  if (dropped.length)
    showNotice(
      "dropped",
      "These are no longer on offer, or no longer go with your other choices:",
      dropped.map((choice) => phrase(catalogue, choice)),
    );
  else hideNotice("dropped");
  if (answer.impossible)
    showNotice(
      "impossible",
      "This catalogue allows no product at all.",
      isShopkeeper ? [sentence(answer.impossible)] : [],
    );
  else hideNotice("impossible");
}

/** A button that is `disabled` would lose the focus, so these only say that they are. */
function drawButtons() {
  const usable = {
    undo: session.canUndo,
    reset: toFragment(session.asked) !== toFragment(session.catalogue?.defaults ?? []),
    complete: session.answer?.impossible === null,
  };
  for (const [action, isUsable] of Object.entries(usable))
    for (const button of buttonsFor(action)) setAttribute(button, "aria-disabled", String(!isUsable));
}

/** @param {string} action @returns {NodeListOf<HTMLElement>} */
const buttonsFor = (action) => document.querySelectorAll(`[data-action=${action}]`);

async function watchCatalogue() {
  const status = document.hidden ? null : await api.status().catch(() => null);
  if (status) {
    const title =
      "The latest change to the catalogue has a mistake, so this is the version before it.";
    if (status.error && isShopkeeper) showNotice("broken", title, [status.error]);
    else hideNotice("broken");
    if (status.version !== session.catalogue?.version && !session.isBusy)
      session.step(() => session.refresh());
  }
  setTimeout(watchCatalogue, POLL_MS);
}

/** @param {string} selector */
function goTo(selector) {
  byId("summary").scrollIntoView();
  /** @type {HTMLElement | null} */ (document.querySelector(selector))?.focus();
}

/** @type {Record<string, (button: HTMLElement) => void>} */
const clicks = {
  undo: () => actions.undo(),
  reset: () => actions.replaceAll(session.catalogue?.defaults ?? []),
  summary: () => goTo("#summary-heading"),
  budget: () => goTo("#budget input"),
  // The link to a whole product names all its parts, so that it stays one when the catalogue grows.
  share: (button) =>
    session.step(() => copyLink(joined(session.linked ?? [], session.answer?.parts ?? []), button)),
  complete() {
    setDrafts();
    if (!session.answer?.impossible) actions.complete();
  },
  print() {
    setDrafts();
    actions.unlessRefused(async () => print());
  },
  order() {
    setDrafts();
    actions.unlessRefused(async () => {
      const [address, saved] = [session.catalogue?.order_url, session.answer?.saved];
      if (address && saved) order(address, saved);
    });
  },
};
for (const [action, click] of Object.entries(clicks))
  for (const button of buttonsFor(action)) button.addEventListener("click", () => click(button));
for (const id of ["filter", "only-available"])
  byId(id).addEventListener("input", () => view?.cards.filter());
byId("main").addEventListener("click", () => hideNotice("updated"));
// The first half of a double click puts something else under the pointer, which nobody has read.
addEventListener(
  "click",
  (event) => {
    const target = event.target instanceof Element ? event.target : null;
    if (event.detail > 1 && target?.closest(".option, .remove, #reason button, #order"))
      event.stopPropagation();
  },
  { capture: true },
);
addEventListener("hashchange", (event) =>
  actions.follow(fromFragment(new URL(event.newURL).hash)),
);

session.step(() => session.refresh());
void watchCatalogue();
