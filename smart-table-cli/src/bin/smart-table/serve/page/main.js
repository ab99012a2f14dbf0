// @ts-check
// Joins the session to the page: draws its answers, wires the buttons, and watches the catalogue.

import { Actions } from "./actions.js";
import * as api from "./api.js";
import { Cards } from "./cards.js";
import { fromFragment, toFragment } from "./choices.js";
import { byId, focusedKey, focusKey, setAttribute } from "./dom.js";
import { hideNotice, showNotice } from "./notices.js";
import { showQuote } from "./quote.js";
import { closeReason } from "./reason.js";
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
    if (session.answer) showAddress();
    drawButtons();
    const message = error instanceof Error ? error.message : String(error);
    showNotice("failed", "That did not work, and nothing has changed.", [sentence(message)], retry);
  },
});
const actions = new Actions(session);

/** @param {api.Catalogue} catalogue */
function build(catalogue) {
  closeReason();
  const focused = focusedKey();
  if (view) showNotice("updated", "The catalogue has just been updated.", []);
  document.title = byId("title").textContent = catalogue.title;
  view = { cards: new Cards(catalogue, actions), summary: new Summary(catalogue, actions) };
  if (focused !== null) focusKey(focused);
}

function draw() {
  const { catalogue, answer } = session;
  if (!view || !catalogue || !answer) return;
  // The offers of an open dialog were made for the choices as they were.
  closeReason();
  view.cards.update(answer);
  view.cards.filter();
  view.summary.update(answer);
  showQuote(catalogue, answer);
  drawButtons();
  showAddress();

  hideNotice("failed");
  hideNotice("link");
  const dropped = answer.dropped.map(
    ({ choice, reason }) => phrase(catalogue, choice) + (isShopkeeper ? ` – ${reason}` : ""),
  );
  if (dropped.length)
    showNotice("dropped", "These choices no longer hold, and were left out:", dropped);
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
    "bar-undo": session.canUndo,
    reset: toFragment(session.asked) !== toFragment(session.catalogue?.defaults ?? []),
    complete: session.answer?.impossible === null,
  };
  for (const [id, isUsable] of Object.entries(usable))
    setAttribute(byId(id), "aria-disabled", String(!isUsable));
}

function showAddress() {
  const fragment = toFragment(session.linked ?? []);
  history.replaceState(
    null,
    "",
    location.pathname + location.search + (fragment && `#${fragment}`),
  );
}

async function copyLink() {
  try {
    await navigator.clipboard.writeText(location.href);
    byId("share").textContent = byId("spoken").textContent = "Link copied";
    setTimeout(() => (byId("share").textContent = "Copy link"), 2000);
  } catch {
    // Browsers keep the clipboard from pages that come over plain HTTP from another machine.
    hideNotice("link");
    showNotice("link", "Copy this link to come back to your choices:", [location.href]);
  }
}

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

const goToSummary = () => {
  byId("summary").scrollIntoView();
  byId("summary-heading").focus();
};
const clicks = {
  undo: () => actions.undo(),
  "bar-undo": () => actions.undo(),
  reset: () => actions.replaceAll(session.catalogue?.defaults ?? []),
  complete: () => session.answer?.impossible || actions.complete(),
  share: () => session.step(copyLink),
  skip: goToSummary,
  "bar-summary": goToSummary,
};
for (const [id, click] of Object.entries(clicks)) byId(id).addEventListener("click", click);
for (const id of ["filter", "only-available"])
  byId(id).addEventListener("input", () => view?.cards.filter());
byId("main").addEventListener("click", () => hideNotice("updated"));
// The first half of a double click puts something else under the pointer, which nobody has read.
addEventListener(
  "click",
  (event) => {
    const target = event.target instanceof Element ? event.target : null;
    if (event.detail > 1 && target?.closest(".option, .remove, #reason button"))
      event.stopPropagation();
  },
  { capture: true },
);
addEventListener("hashchange", (event) =>
  actions.replaceAll(fromFragment(new URL(event.newURL).hash)),
);

session.step(() => session.refresh());
void watchCatalogue();
