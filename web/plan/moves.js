// Which streets are on another route than in an earlier plan.

/** @import { Plan } from "../types.js" */
/** @typedef {{street: string, from: number, to: number}} Move Routes by their numbers. */

/**
 * The numbers of the routes that serve each street.
 * @param {Plan} plan
 */
function servers(plan) {
  /** @type {Map<string, Set<number>>} */
  const byStreet = new Map();
  for (const [index, { steps }] of plan.routes.entries()) {
    for (const { action, street = "" } of steps) {
      if (action === "serve") byStreet.set(street, (byStreet.get(street) ?? new Set()).add(index + 1));
    }
  }
  return byStreet;
}

/**
 * Two plans may number the same district differently, so routes of one day are paired by the streets that they
 * share, most first. Returns the earlier number for each later one.
 * @param {Plan} earlier
 * @param {Plan} later
 */
function pairRoutes(earlier, later) {
  const before = servers(earlier);
  /** @type {Map<string, {from: number, to: number, shared: number}>} */
  const pairs = new Map();
  for (const [street, routes] of servers(later)) {
    for (const to of routes) {
      for (const from of before.get(street) ?? []) {
        const pair = pairs.get(`${from} ${to}`) ?? { from, to, shared: 0 };
        pairs.set(`${from} ${to}`, { ...pair, shared: pair.shared + 1 });
      }
    }
  }

  /** @type {Map<number, number>} */
  const partners = new Map();
  const taken = new Set();
  for (const { from, to } of [...pairs.values()].sort((one, other) => other.shared - one.shared)) {
    if (!partners.has(to) && !taken.has(from) && earlier.routes[from - 1].day === later.routes[to - 1].day) {
      partners.set(to, from);
      taken.add(from);
    }
  }
  return partners;
}

/**
 * A street that only one of the plans serves has not moved.
 * @param {Plan} earlier
 * @param {Plan} later
 * @param {boolean} keepsNumbers Whether a number means the same route in both.
 * @returns {Move[]}
 */
export function movesBetween(earlier, later, keepsNumbers) {
  const partners = keepsNumbers ? null : pairRoutes(earlier, later);
  const partnerOf = (/** @type {number} */ number) => (partners ? partners.get(number) : number);
  const before = servers(earlier);

  const moves = [];
  for (const [street, routes] of servers(later)) {
    const was = [...(before.get(street) ?? [])];
    const now = [...routes];
    const from = was.find((number) => !now.some((each) => partnerOf(each) === number));
    const to = now.find((number) => !was.includes(partnerOf(number) ?? 0));
    if (from) moves.push({ street, from, to: to ?? now[0] });
  }
  return moves;
}
