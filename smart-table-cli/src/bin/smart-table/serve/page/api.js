// @ts-check
// The server's JSON API, and the types of its answers. Every value is a string, so that no number
// is ever rounded here.

/**
 * @typedef {"=" | "!=" | "<=" | ">="} Relation
 * @typedef {{variable: string, relation: Relation, value: string}} Choice
 * @typedef {{sku: string | null, description: string | null, picture: string | null}} Caption
 * @typedef {{variable: string, values: string[]}} Detail
 * @typedef {{min: string, max: string}} Range
 * @typedef {Range & {spans: Range[] | null, has_gaps?: boolean}} Numbers
 *
 * @typedef {object} Variable
 * @property {string} name
 * @property {"options" | "range" | "total"} kind
 * @property {string} [label] Its name without its unit, if it has one.
 * @property {string} [unit]
 * @property {string} [step] The distance between its values.
 * @property {boolean} [by_size] Whether its values have prices only once the sizes are chosen.
 * @property {string} [describes] The part that it is a property of.
 * @property {{of: string, name: string}} [extra] The extra that is ticked where it is true.
 * @property {string[]} [values]
 * @property {(Caption | null)[]} [captions] What the sheets say of each of the values.
 * @property {(Range | null)[]} [prices] What each of the values adds to the price.
 *
 * @typedef {object} Catalogue
 * @property {string} version
 * @property {string} title
 * @property {string} currency
 * @property {string | null} price The name of the total that is the price.
 * @property {string[]} money The totals that are amounts of money.
 * @property {string | null} order_url
 * @property {Record<string, Detail[][]>} details For a list of parts, those of each of its values.
 * @property {Choice[]} defaults What is preselected.
 * @property {Variable[]} variables
 *
 * @typedef {object} Configuration
 * @property {string} version
 * @property {Choice[]} choices
 * @property {{choice: Choice, reason: string}[]} dropped
 * @property {string | null} impossible Why the catalogue has no product at all.
 * @property {Record<string, string[]>} values
 * @property {Record<string, string[]>} alternatives
 * @property {Record<string, Numbers>} ranges
 * @property {Record<string, Numbers>} alternative_ranges
 * @property {Record<string, Range>} totals
 * @property {Record<string, (Range | null)[]>} prices Those of formulas, where the choices settle them.
 * @property {QuoteLine[] | null} quote
 * @property {Choice[] | null} parts Once one product is left, a choice for each of its parts.
 * @property {object | null} saved The same as saved choices.
 *
 * @typedef {{item: string, value: string | null, amount: string, sku?: string, description?: string}} QuoteLine
 * @typedef {{text: string, sentences: string[], facts: string[], choices: Choice[], rules: string[]}} Reason
 * @typedef {{version: string, reason: Reason | null, repair: Choice[] | null}} Verdict
 */

/** Longer than the server lets a request wait and work, unless its limits were raised. */
const PATIENCE_MS = 120_000;

/** The server's refusal, or with status 0 the lack of any answer. */
export class ApiError extends Error {
  /** @param {number} status @param {string} message */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/**
 * The address is relative, so that a proxy can put the page under any prefix.
 * @param {string} name @param {object} [question] @param {AbortController} [abort]
 */
async function call(name, question, abort = new AbortController()) {
  const timer = setTimeout(() => abort.abort(), PATIENCE_MS);
  const post = question && {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(question),
  };
  let response, answer;
  try {
    response = await fetch(`api/${name}`, { ...post, signal: abort.signal });
    answer = await response.json();
  } catch {
    throw new ApiError(0, "the server cannot be reached");
  } finally {
    clearTimeout(timer);
  }
  if (!response.ok) throw new ApiError(response.status, answer.error ?? response.statusText);
  return answer;
}

/** @returns {Promise<{version: string, error: string | null}>} */
export const status = () => call("status");

/** @returns {Promise<Catalogue>} */
export const catalogue = () => call("catalogue");

/** @param {Choice[]} choices @returns {Promise<Configuration>} */
export const configure = (choices) => call("configure", { choices });

/**
 * @param {Choice[]} choices @param {AbortController} abort
 * @returns {Promise<{version: string, count: string | null}>}
 */
export const count = (choices, abort) => call("count", { choices }, abort);

/** @param {Choice[]} choices @param {Choice} wanted @returns {Promise<Verdict>} */
export const why = (choices, wanted) => call("why", { choices, wanted });

/**
 * @param {Choice[]} choices @param {string | null} cheapest
 * @returns {Promise<{version: string, choices: Choice[], parts: Choice[]}>}
 */
export const complete = (choices, cheapest) => call("complete", { choices, cheapest });

/**
 * Looks a name up in an answer. A column may be called `constructor`, which every object inherits.
 * @template T @param {Record<string, T> | undefined} record @param {string} name
 */
export const own = (record, name) =>
  record && Object.hasOwn(record, name) ? record[name] : undefined;
