// The map: what it shows, and when it is drawn.

import { find, number, part } from "./dom.js";
import { ZOOM_STEP, listen } from "./gestures.js";
import { boxOf, nameOf } from "./network.js";
import { Painter } from "./paint.js";
import { Tiles } from "./tiles.js";
import { Viewport } from "./viewport.js";

/** @typedef {import("./network.js").Point} Point */

/** A plan that takes longer to draw is moved as a picture, and drawn again once the map rests. */
const FRAME_MS = 12;
const REST_MS = 150;
/** Pixels within which the pointer is on a street. */
const REACH = 10;

const canvas = find("map", HTMLCanvasElement);

/** @param {import("./network.js").Street["demand"]} demand One amount, one a day, or one a compartment. */
function demandText(demand) {
  if (typeof demand === "number") return number(demand);
  if (Array.isArray(demand)) return demand.map(number).join(", ");
  return Object.entries(demand)
    .map(([name, amount]) => `${name} ${number(amount)}`)
    .join(", ");
}

class StreetMap {
  /** @type {import("./paint.js").Scene | null} */
  scene = null;
  /** @type {((node: string) => void) | null} While this is set, a click places something. */
  onPlace = null;
  /** @type {(index: number | null) => void} */
  onChoose = () => {};
  #view = new Viewport();
  /** @type {Tiles | null} */
  #tiles = null;
  /** The plan as it was last drawn, the part of the plane that it covers, and how long it took. */
  #picture = { canvas: document.createElement("canvas"), box: this.#view.box, ms: 0, isStale: true };
  #isFitted = true;
  #isMoving = false;
  #restTimer = 0;
  #frame = 0;

  constructor() {
    listen(canvas, this.#view, this);
    new ResizeObserver(() => this.#resize()).observe(canvas);
    matchMedia("(prefers-color-scheme: dark)").onchange = () => this.update({});
    canvas.addEventListener("focus", () => this.#redraw());
    canvas.addEventListener("blur", () => this.#redraw());
    part("zoom-all").onclick = () => this.showAll();
    for (const [id, factor] of Object.entries({ "zoom-in": ZOOM_STEP, "zoom-out": 1 / ZOOM_STEP })) {
      part(id).onclick = () => {
        this.#view.zoom(factor);
        this.moved();
      };
    }
  }

  /** @param {{url: string, credit: string}} source */
  useTiles(source) {
    this.#tiles = new Tiles(source, () => this.#redraw());
  }

  /** @param {import("./network.js").Network | null} network */
  show(network) {
    const isSamePlace = String(network?.box) === String(this.scene?.network.box);
    this.scene = network && {
      network,
      routes: null,
      chosen: null,
      step: 0,
      depot: network.instance.depot,
      dumps: [],
    };
    part("welcome").hidden = Boolean(network);
    part("legend").hidden = part("zoom").hidden = canvas.hidden = !network;
    const madeUp = network ? "Streets lack coordinates, so the layout is computed." : "";
    part("credit").textContent = network?.isGeographic ? (this.#tiles?.source.credit ?? "") : madeUp;
    this.#isFitted ||= !isSamePlace;
    this.#resize();
  }

  /** @param {Partial<import("./paint.js").Scene>} changes */
  update(changes) {
    Object.assign(this.scene ?? {}, changes);
    this.#picture.isStale = true;
    this.#redraw();
  }

  /**
   * Marks a step of the chosen route, and brings it into view.
   * @param {number} step
   * @param {Point[]} line
   */
  showStep(step, line) {
    const [left, top, right, bottom] = boxOf(line.map((point) => this.#view.toPixel(point)));
    if (left < 0 || top < 0 || right > this.#view.width || bottom > this.#view.height - 100) {
      this.#view.centre = this.#view.toPlane([(left + right) / 2, (top + bottom) / 2]);
      this.moved();
    }
    Object.assign(this.scene ?? {}, { step });
    this.#redraw();
  }

  showAll() {
    if (!this.scene) return;
    const [view, { box, typicalLength }] = [this.#view, this.scene.network];
    view.most = 2000 / typicalLength;
    view.fit(box);
    view.least = view.scale / 16;
    this.#isFitted = true;
    this.update({});
  }

  moved() {
    this.#isFitted = false;
    this.#isMoving = true;
    part("tooltip").hidden = true;
    clearTimeout(this.#restTimer);
    this.#restTimer = setTimeout(() => {
      this.#isMoving = false;
      this.#redraw();
    }, REST_MS);
    this.update({});
  }

  /** @param {Point | null} pixel */
  hover(pixel) {
    const [street, tooltip] = [pixel && this.#streetAt(pixel), part("tooltip")];
    tooltip.hidden = !street;
    if (!street || !pixel) return;
    const servers = this.#routesServing(street.id).map((index) => `route ${index + 1}`);
    const demand = street.required ? `Demand ${demandText(street.demand)}` : "Needs no service";
    const note = street.unserved
      ? `Unserved: ${street.unserved}`
      : servers.length
        ? `Served by ${servers.join(", ")}`
        : "";
    tooltip.textContent =
      `${nameOf(street)}\n${demand} · cost ${number(street.cost)}${street.one_way ? " · one-way" : ""}\n${note}`.trim();
    tooltip.style.left = `${Math.max(0, Math.min(pixel[0] + 14, this.#view.width - 240))}px`;
    tooltip.style.top = `${Math.max(0, pixel[1] - tooltip.offsetHeight - 10)}px`;
  }

  /** @param {Point} pixel */
  click(pixel) {
    if (this.scene && this.onPlace)
      return this.onPlace(this.scene.network.nodeNear(this.#view.toPlane(pixel)));
    this.hover(pixel);
    this.onChoose(this.#routesServing(this.#streetAt(pixel)?.id)[0] ?? null);
  }

  /** @param {Point} pixel */
  #streetAt(pixel) {
    return this.scene?.network.streetNear(this.#view.toPlane(pixel), REACH / this.#view.scale);
  }

  /** @param {string | undefined} id */
  #routesServing(id) {
    /** @param {import("./api.js").Step} step */
    const serves = (step) => step.street === id && step.action === "serve";
    return (this.scene?.routes ?? [])
      .filter(({ route }) => route.steps.some(serves))
      .map(({ index }) => index);
  }

  #resize() {
    Object.assign(this.#view, { width: canvas.clientWidth || 1, height: canvas.clientHeight || 1 });
    for (const surface of [canvas, this.#picture.canvas]) {
      surface.width = Math.ceil(this.#view.width * devicePixelRatio);
      surface.height = Math.ceil(this.#view.height * devicePixelRatio);
    }
    if (this.#isFitted) this.showAll();
    this.update({});
  }

  #redraw() {
    if (this.#frame) return;
    this.#frame = requestAnimationFrame(() => {
      this.#frame = 0;
      if (this.scene) this.#draw(this.scene);
    });
  }

  /** @param {import("./paint.js").Scene} scene */
  #draw(scene) {
    const [view, picture, started, pen] = [this.#view, this.#picture, performance.now(), this.#blank(canvas)];
    const isRepainted = picture.isStale && !(this.#isMoving && picture.ms > FRAME_MS);
    if (isRepainted) {
      new Painter(this.#blank(picture.canvas), view, scene).plan();
      Object.assign(picture, { box: view.box, isStale: false });
    }
    // Faint, so that the routes stand out in either theme.
    pen.globalAlpha = 0.45;
    if (scene.network.isGeographic) this.#tiles?.paint(pen, view);
    pen.globalAlpha = 1;
    const [left, top] = view.toPixel([picture.box[0], picture.box[1]]);
    const [right, bottom] = view.toPixel([picture.box[2], picture.box[3]]);
    pen.drawImage(picture.canvas, left, top, right - left, bottom - top);
    if (isRepainted) picture.ms = performance.now() - started;
    const painter = new Painter(pen, view, scene);
    painter.marks();
    if (canvas.matches(":focus-visible")) painter.crosshair();
  }

  /** @param {HTMLCanvasElement} surface */
  #blank(surface) {
    const pen = surface.getContext("2d");
    if (!pen) throw new Error("this browser cannot draw on a canvas");
    pen.setTransform(surface.width / this.#view.width, 0, 0, surface.height / this.#view.height, 0, 0);
    pen.clearRect(0, 0, this.#view.width, this.#view.height);
    return pen;
  }
}

export const map = new StreetMap();
