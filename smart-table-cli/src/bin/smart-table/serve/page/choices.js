// @ts-check
// Lists of choices, and the links that hold them.

/** @import {Choice, Relation} from "./api.js" */

/** What follows a variable's name in a link. @type {Record<Relation, string>} */
const SUFFIXES = { "=": "", "!=": ":not", "<=": ":max", ">=": ":min" };
const RELATIONS = /** @type {Relation[]} */ (Object.keys(SUFFIXES));

/** Equal for equal choices. @param {Choice} choice */
export const keyOf = ({ variable, relation, value }) =>
  `${encodeURIComponent(variable)}${SUFFIXES[relation]}=${encodeURIComponent(value)}`;

/** @param {Choice[]} choices @param {Choice[]} unwanted */
export function without(choices, unwanted) {
  const keys = new Set(unwanted.map(keyOf));
  return choices.filter((choice) => !keys.has(keyOf(choice)));
}

/** The first list, and what the second adds to it. @param {Choice[]} choices @param {Choice[]} more */
export const joined = (choices, more) => [...choices, ...without(more, choices)];

/** Mailers and advertisers add such names to any link. @param {Choice} choice */
export const isTracking = ({ variable }) =>
  /^(utm_.*|[a-z]+clid|mc_[ce]id|_g[al]|_hs.*|igshid|srsltid|ref)$/.test(variable);

/**
 * The choices that stay when a new one is made: a value replaces the last value of its variable,
 * and a budget the last budget.
 * @param {Choice[]} choices @param {Pick<Choice, "variable" | "relation">} next
 */
export const besides = (choices, next) =>
  choices.filter(
    ({ variable, relation }) => variable !== next.variable || relation !== next.relation,
  );

/** The part of a link after `#`, such as `cpu=Hawk%207&price:max=1500.00`. @param {Choice[]} choices */
export const toFragment = (choices) => choices.map(keyOf).join("&");

/**
 * A piece that was cut short or mistyped is kept as it is, so that the server can say what is wrong.
 * @param {string} fragment @returns {Choice[]}
 */
export function fromFragment(fragment) {
  const pieces = fragment.replace(/^#/, "").split(/[&?]/).filter(Boolean);
  return pieces.map((piece) => {
    const [key, ...value] = piece.split("=");
    const relation = RELATIONS.findLast((relation) => key.endsWith(SUFFIXES[relation])) ?? "=";
    const name = key.slice(0, key.length - SUFFIXES[relation].length);
    return { variable: decoded(name), relation, value: decoded(value.join("=")) };
  });
}

/** @param {string} text */
function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
