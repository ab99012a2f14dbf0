// @ts-check
// The address, which holds the choices, and the link that is copied from it.

/** @import {Choice} from "./api.js" */
import { toFragment } from "./choices.js";
import { byId } from "./dom.js";
import { hideNotice, showNotice } from "./notices.js";

/** How long a button says that it has copied the link. */
const CONFIRMATION_MS = 2000;

/** @param {Choice[]} choices */
function addressOf(choices) {
  const address = new URL(location.href);
  address.hash = toFragment(choices);
  return address.href;
}

/**
 * @param {Choice[]} choices
 * @param {boolean} isStep Whether the customer has made a step, which Back is then to take back.
 */
export function showAddress(choices, isStep) {
  const address = addressOf(choices);
  if (isStep && address !== location.href) history.pushState(null, "", address);
  else history.replaceState(null, "", address);
}

/** @param {Choice[]} choices @param {HTMLElement} button */
export async function copyLink(choices, button) {
  try {
    await navigator.clipboard.writeText(addressOf(choices));
    const label = (button.dataset.label ??= button.textContent ?? "");
    byId("spoken").textContent = "Link copied";
    button.textContent = "Copied";
    setTimeout(() => (button.textContent = label), CONFIRMATION_MS);
  } catch {
    // Browsers keep the clipboard from pages that come over plain HTTP from another machine.
    hideNotice("link");
    showNotice("link", "Copy this link to come back to your choices:", [addressOf(choices)]);
  }
}
