// @ts-check
// Names, amounts and choices as a customer reads them. Numbers are handled as digits throughout.

/** @import {Catalogue, Choice, Range, Variable} from "./api.js" */

/** Whoever opens the page on the server's own machine is shown files and rows. Customers are not. */
export const isShopkeeper = /^(localhost|127\.[\d.]+|\[::1\])$/.test(location.hostname);

/** A count with more digits than this is shortened. */
const MOST_DIGITS = 30;

/** @param {string} text */
export const capitalised = (text) => text.replace(/^./u, (first) => first.toUpperCase());

/** `power_supply` as `Power supply`. A code such as `v12` or `x[3]` stays as it is. @param {string} name */
export const heading = (name) => (/\d/.test(name) ? name : capitalised(name.replaceAll("_", " ")));

/** @type {WeakMap<Catalogue, Map<string, Variable>>} */
const indexes = new WeakMap();

/** @param {Catalogue} catalogue @param {string} name */
export function variableOf(catalogue, name) {
  if (!indexes.has(catalogue))
    indexes.set(catalogue, new Map(catalogue.variables.map((own) => [own.name, own])));
  return indexes.get(catalogue)?.get(name);
}

/** A variable's heading, without its unit. @param {Catalogue} catalogue @param {string} name */
export const label = (catalogue, name) => heading(variableOf(catalogue, name)?.label ?? name);

/** @param {Catalogue} catalogue @param {string} name @param {string} text */
export const withUnit = (catalogue, name, text) =>
  [text, variableOf(catalogue, name)?.unit].filter(Boolean).join("\u00a0");

/** A message of the server as a sentence. @param {string} message */
export const sentence = (message) => capitalised(message).replace(/[^.?!]$/u, "$&.");

/** `1234567.50` as `1,234,567.50`. Anything else, such as a date, stays as it is. @param {string} number */
export function grouped(number) {
  const [, sign, whole, rest] = /^(-?)(\d+)(\.\d+|)$/.exec(number) ?? [];
  return whole ? sign + whole.replace(/\B(?=(\d{3})+$)/g, ",") + rest : number;
}

/** @param {Catalogue} catalogue @param {string} name */
const isMoney = (catalogue, name) => name === catalogue.price || catalogue.money.includes(name);

/** @param {Catalogue} catalogue @param {string} name A variable. @param {string} value */
export function amount(catalogue, name, value) {
  const currency = isMoney(catalogue, name) ? catalogue.currency : "";
  return grouped(value).replace(/^-?/, (sign) => sign + currency);
}

/** @param {Catalogue} catalogue @param {string} name @param {Range} range */
export function span(catalogue, name, { min, max }) {
  const ends = (min === max ? [min] : [min, max]).map((end) => amount(catalogue, name, end));
  return withUnit(catalogue, name, ends.join(" – "));
}

/** Nothing, or the end of a sentence. @param {Catalogue} catalogue @param {string} name */
export function inSteps(catalogue, name) {
  const step = variableOf(catalogue, name)?.step;
  return step ? `, in steps of ${withUnit(catalogue, name, step)}` : "";
}

/** @param {Catalogue} catalogue @param {string} name @param {Range | undefined} range */
export function whatToType(catalogue, name, range) {
  if (!range) return "Enter a number.";
  if (/\d-/.test(range.min)) return `Enter a date, such as ${range.min}.`;
  if (variableOf(catalogue, name)?.kind === "total" || range.min === range.max)
    return `Enter a number, such as ${range.max}${inSteps(catalogue, name)}.`;
  const kind = range.min.includes(".") ? "number" : "whole number";
  return `Enter a ${kind} from ${range.min} to ${range.max}${inSteps(catalogue, name)}.`;
}

/**
 * What was typed, without the currency, the unit and the commas that the page itself shows. A comma
 * before one or two last digits can only be a decimal comma.
 * @param {Catalogue} catalogue @param {string} name @param {string} text
 */
export function typedNumber(catalogue, name, text) {
  const unit = variableOf(catalogue, name)?.unit?.toLowerCase();
  let bare = text.replace(catalogue.currency, "").trim();
  if (unit && bare.toLowerCase().endsWith(unit)) bare = bare.slice(0, -unit.length).trim() || bare;
  if (/^-?[1-9]\d{0,2}([, ]\d{3})+(\.\d+)?$/.test(bare)) return bare.replace(/[, ]/g, "");
  return bare.replace(/^(-?\d+),(\d{1,2})$/, "$1.$2");
}

/** @param {string} count */
export function productsLeft(count) {
  if (count === "0") return "No product is possible";
  if (count === "1") return "1 product left";
  if (count.length <= MOST_DIGITS) return `${grouped(count)} products left`;
  const power = String(count.length - 1).replace(/\d/g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)]);
  return `At least ${count[0]}.${count.slice(1, 3)} × 10${power} products left`;
}

/** @param {Catalogue} catalogue @param {Pick<Choice, "variable" | "relation">} choice */
export const isBudget = (catalogue, { variable, relation }) =>
  variable === catalogue.price && relation === "<=";

/** A choice as a label and a value. @param {Catalogue} catalogue @param {Choice} choice */
export function labelled(catalogue, choice) {
  const { variable, relation, value } = choice;
  if (isBudget(catalogue, choice)) return ["Budget", amount(catalogue, variable, value)];
  const words = { "=": "", "!=": "not ", "<=": "at most ", ">=": "at least " };
  const shown = isMoney(catalogue, variable) ? amount(catalogue, variable, value) : value;
  return [label(catalogue, variable), words[relation] + withUnit(catalogue, variable, shown)];
}

/** @param {Catalogue} catalogue @param {Choice} choice */
export const phrase = (catalogue, choice) => labelled(catalogue, choice).join(": ");
