// Figures with their units, and what people type for them.

import { state } from "./state.js";

const WITH_DECIMALS = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });

/** @param {number} value */
export const number = (value) => (Math.abs(value) >= 1000 ? WHOLE : WITH_DECIMALS).format(value);

/** @param {number} share */
export const percent = (share) => `${Math.round(100 * share)}%`;

/** @param {number} metres */
export const kilometres = (metres) => `${number(Math.round(metres / 100) / 10)} km`;

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

/** @param {number} seconds */
export function hours(seconds) {
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${twoDigits(minutes % 60)}`;
}

/** @param {number} value */
const twoDigits = (value) => `${value}`.padStart(2, "0");

/** @param {number} seconds From midnight. Night work goes past 24:00. */
export function clock(seconds) {
  const minutes = Math.floor(seconds / 60);
  return `${twoDigits(Math.floor(minutes / 60))}:${twoDigits(minutes % 60)}`;
}

/** @param {string | number} time As the API writes it. */
export function secondsOf(time) {
  if (typeof time === "number") return time;
  const [hour, minute, second = 0] = time.split(":").map(Number);
  return 3600 * hour + 60 * minute + second;
}

/** @param {import("./types.js").Window} window */
export const windowText = (window) => window.map((time) => clock(secondsOf(time))).join("–");

/** What demands count. It is empty if nobody has said. */
export function loadUnit() {
  const isSet = "demand_unit" in state.settings;
  return String((isSet ? state.settings.demand_unit : state.network?.instance.demand_unit) ?? "");
}

/** @param {number} amount */
export function load(amount) {
  if (loadUnit() === "kg" && amount >= 1000) return `${number(Math.round(amount / 100) / 10)} t`;
  return `${number(amount)} ${loadUnit()}`.trim();
}

/**
 * Takes a decimal point or a decimal comma.
 * @param {string} text
 */
export function readNumber(text) {
  if (/^[1-9]\d{0,2},\d{3}$/.test(text))
    throw new Error("The comma may mark thousands or decimals. Leave it out, or write a point.");
  if (!/^(\d+[.,]?\d*|[.,]\d+)$/.test(text)) throw new Error("Write a number, such as 9 or 7.5.");
  return Number(text.replace(",", "."));
}

/**
 * Takes 6, 6:30, 06.30, 0630 and 6:30 pm, and gives seconds from midnight.
 * @param {string} text
 */
export function readClock(text) {
  const [, hour, minute = "0", half] =
    text.match(/^(\d{1,2})(?:[:.h]?([0-5]\d))?\s*(?:([ap])\.?m\.?)?$/i) ?? [];
  if (hour === undefined || Number(hour) > (half ? 12 : 47))
    throw new Error("Write a clock time, such as 06:30.");

  const whole = half ? (Number(hour) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hour);
  return 3600 * whole + 60 * Number(minute);
}
