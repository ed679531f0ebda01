// The colours of routes. The service supplies them, so that the exports have the same.

/** @type {string[]} */
let palette = [];

/** @param {string[]} colours */
export function usePalette(colours) {
  palette = colours;
}

/** @param {number} place Among the routes of a day, from 0. */
export const colour = (place) => palette[place % palette.length];
