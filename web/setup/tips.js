// The tips, where vehicles are emptied or refilled, with their times. The API calls them dumps.

import { button, html, part, refill } from "../dom.js";
import { dropTool, toggleTool } from "../map/tools.js";
import { state, watch } from "../state.js";
import { secondsOf } from "../units.js";
import { edit } from "./draft.js";
import { clockInput, labelled, numberInput, windowOf } from "./fields.js";

/** @import { Dump } from "../types.js" */

const USUAL_UNLOADING_S = 15 * 60;
/** Without a closing time, a tip is open until after any shift has ended. */
const NEVER = 48 * 3600;

/** @returns {Dump[]} */
const presentTips = () => structuredClone(state.settings.dumps ?? state.network?.instance.dumps ?? []);

/**
 * @param {(tips: Dump[]) => unknown} alter
 * @param {{redraws?: boolean}} [options]
 */
function editTips(alter, options) {
  const tips = presentTips();
  alter(tips);
  edit((settings) => (settings.dumps = tips), options);
}

/**
 * The first of a tip's windows. Any others stay as the file has them.
 * @param {Dump} tip
 * @param {number} index
 */
function timeFields(tip, index) {
  const times = (tip.windows?.[0] ?? [])
    .map(secondsOf)
    .map((time) => (time % NEVER === 0 ? undefined : time));

  /**
   * @param {number} end
   * @param {number | undefined} time
   */
  const takeTime = (end, time) => {
    times[end] = time;
    const first = times.some((each) => each !== undefined)
      ? [windowOf(times[0] ?? 0, times[1] ?? NEVER)]
      : [];
    const windows = [...first, ...(tip.windows?.slice(1) ?? [])];
    editTips((tips) => (tips[index].windows = windows.length ? windows : undefined));
  };

  /** @type {import("./fields.js").Take} */
  const takeLength = (seconds) => editTips((tips) => (tips[index].time_s = seconds));
  return [
    labelled(
      numberInput(`Minutes at tip ${index + 1}`, tip.time_s, takeLength, { unit: 60, least: 0, most: 600 }),
      "Minutes there",
    ),
    labelled(
      clockInput(`Tip ${index + 1} opens`, times[0], (time) => takeTime(0, time)),
      "Opens",
    ),
    labelled(
      clockInput(`Tip ${index + 1} closes`, times[1], (time) => takeTime(1, time)),
      "Closes",
    ),
  ];
}

function draw() {
  const { network } = state;
  if (!network) return;

  const items = presentTips().map((tip, index) => {
    const remove = button("✕", () => editTips((tips) => tips.splice(index, 1), { redraws: true }), {
      class: "quiet",
      "aria-label": `Remove tip ${index + 1}`,
    });
    const title = html(
      "div",
      { class: "row spread" },
      html("span", {}, `Tip: ${network.placeName(tip.at)}`),
      remove,
    );
    return html(
      "li",
      {},
      title,
      html("div", { class: "fields" }, ...(network.hasTimes ? timeFields(tip, index) : [])),
    );
  });
  refill(part("tips"), items);
}

watch(["formVersion"], draw);
part("place-tip").onclick = () =>
  toggleTool(part("place-tip"), {
    hint: "Click the corner where the tip is.",
    click(point) {
      const { network } = state;
      dropTool();
      if (!network) return;

      const tip = { at: network.siteNear(point), time_s: network.hasTimes ? USUAL_UNLOADING_S : undefined };
      editTips((tips) => tips.push(tip), { redraws: true });
    },
  });
