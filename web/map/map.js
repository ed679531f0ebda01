// The map: which part of the plane it shows, and when it is drawn.

import { find, part } from "../dom.js";
import { change, state, watch } from "../state.js";
import { boxOf, overlaps } from "./geometry.js";
import { ZOOM_STEP, listen } from "./gestures.js";
import { Painter } from "./paint.js";
import { Pen } from "./pen.js";
import { Tiles } from "./tiles.js";
import { toolInHand } from "./tools.js";
import { routesServing, showTooltip } from "./tooltip.js";
import { Viewport } from "./viewport.js";

/** @import { Box, Point } from "../types.js" */

/** A plan that takes longer to draw is moved as a picture, and drawn again once the map rests. */
const FRAME_MS = 12;
const REST_MS = 150;
/** Pixels within which the pointer is on a street. */
const REACH = 10;
/** Zooming to some streets shows at least this many typical street lengths round them. */
const SURROUNDINGS = 3;

const canvas = find("map", HTMLCanvasElement);

class StreetMap {
  #view = new Viewport();
  /** @type {Tiles | null} */
  #tiles = null;
  /** The plan as it was last drawn, the part of the plane that it covers, and how long it took. */
  #picture = { canvas: document.createElement("canvas"), box: this.#view.box, ms: 0, isStale: true };
  /** @type {Point[]} */
  #step = [];
  /** @type {"all" | Box | null} What stays in view when the map changes its size, until the user moves it. */
  #fitted = "all";
  #isMoving = false;
  #restTimer = 0;
  #frame = 0;

  constructor() {
    listen(canvas, this.#view, this);
    new ResizeObserver(() => this.#resize()).observe(canvas);
    matchMedia("(prefers-color-scheme: dark)").onchange = () => this.#repaint();
    canvas.addEventListener("focus", () => this.#redraw());
    canvas.addEventListener("blur", () => this.#redraw());

    part("zoom-all").onclick = () => this.showAll();
    for (const [id, factor] of Object.entries({ "zoom-in": ZOOM_STEP, "zoom-out": 1 / ZOOM_STEP })) {
      part(id).onclick = () => {
        this.#view.zoom(factor);
        this.moved();
      };
    }

    watch(["network"], () => this.#showNetwork());
    watch(["plan", "day", "chosen", "selection", "pins"], () => this.#repaint());
    watch(["sketch"], () => this.#redraw());
  }

  /** @param {{url: string, credit: string}} source */
  useTiles(source) {
    this.#tiles = new Tiles(source, () => this.#redraw());
  }

  /**
   * Marks a step of the chosen route.
   * @param {Point[]} line
   * @param {boolean} follows Whether to move the map if the step is out of sight.
   */
  showStep(line, follows) {
    const [left, top, right, bottom] = boxOf(line.map((point) => this.#view.toPixel(point)));
    if (follows && (left < 0 || top < 0 || right > this.#view.width || bottom > this.#view.height)) {
      this.#view.centre = this.#view.toPlane([(left + right) / 2, (top + bottom) / 2]);
      this.moved();
    }
    this.#step = line;
    this.#redraw();
  }

  /** @param {Iterable<string>} ids */
  showStreets(ids) {
    const { network } = state;
    const points = [...ids].flatMap((id) => network?.streets.get(id)?.line ?? []);
    if (!network || points.length === 0) return;

    const [left, top, right, bottom] = boxOf(points);
    const room = SURROUNDINGS * network.typicalLength;
    this.#fitted = [left - room, top - room, right + room, bottom + room];
    this.#view.fit(this.#fitted);
    this.#repaint();
  }

  showAll() {
    if (!state.network) return;
    const view = this.#view;
    view.most = 2000 / state.network.typicalLength;
    view.fit(state.network.box);
    view.least = view.scale / 64;
    this.#fitted = "all";
    this.#repaint();
  }

  moved() {
    this.#fitted = null;
    this.#isMoving = true;
    showTooltip(null);

    clearTimeout(this.#restTimer);
    this.#restTimer = setTimeout(() => {
      this.#isMoving = false;
      this.#redraw();
    }, REST_MS);
    this.#repaint();
  }

  /** What the user is pointing at must stay where it is, even if a panel opens and the map changes its size. */
  holdStill() {
    this.#fitted = null;
  }

  /** @param {Point | null} pixel */
  hover(pixel) {
    showTooltip(pixel && this.#streetAt(pixel), pixel ?? undefined);
  }

  /** @param {Point} pixel */
  click(pixel) {
    const street = this.#streetAt(pixel)?.id;
    const tool = toolInHand();
    this.holdStill();
    if (tool) return tool.click?.(this.#view.toPlane(pixel), street);

    this.hover(pixel);
    const selection = new Set(street === undefined ? [] : [street]);
    change({ selection, chosen: routesServing(street)[0]?.index ?? null });
  }

  /** @param {Point} pixel */
  #streetAt(pixel) {
    return state.network?.streetNear(this.#view.toPlane(pixel), REACH / this.#view.scale);
  }

  #showNetwork() {
    const { network } = state;
    part("welcome").hidden = Boolean(network);
    for (const id of ["map", "legend", "zoom", "toolbar"]) part(id).hidden = !network;

    const credits = new Set([network?.instance.credit, this.#tiles?.source.credit].filter(Boolean));
    if (network && !network.isGeographic) credits.add("Streets lack coordinates, so the layout is computed.");
    part("credit").textContent = network ? [...credits].join(" · ") : "";

    if (!network || !overlaps(network.box, this.#view.box)) this.#fitted = "all";
    this.#resize();
  }

  #resize() {
    const view = this.#view;
    const corner = view.toPlane([0, 0]);
    Object.assign(view, { width: canvas.clientWidth || 1, height: canvas.clientHeight || 1 });
    for (const surface of [canvas, this.#picture.canvas]) {
      surface.width = Math.ceil(view.width * devicePixelRatio);
      surface.height = Math.ceil(view.height * devicePixelRatio);
    }

    // A panel that opens under the map must not move the streets from under the pointer.
    const [x, y] = view.toPixel(corner);
    view.pan(-x, -y);
    if (this.#fitted === "all") this.showAll();
    else if (this.#fitted) view.fit(this.#fitted);
    this.#repaint();
  }

  #repaint() {
    this.#picture.isStale = true;
    this.#redraw();
  }

  #redraw() {
    if (this.#frame) return;
    this.#frame = requestAnimationFrame(() => {
      this.#frame = 0;
      if (state.network) this.#draw(state.network);
    });
  }

  /** @param {import("./network.js").Network} network */
  #draw(network) {
    const view = this.#view;
    const picture = this.#picture;
    const started = performance.now();

    const isRepainted = picture.isStale && !(this.#isMoving && picture.ms > FRAME_MS);
    if (isRepainted) {
      new Painter(this.#blank(picture.canvas), network).plan();
      Object.assign(picture, { box: view.box, isStale: false });
    }

    // The tiles are faint, so that the routes stand out in either theme.
    const pen = this.#blank(canvas);
    pen.context.globalAlpha = 0.45;
    if (network.isGeographic) this.#tiles?.paint(pen.context, view);
    pen.context.globalAlpha = 1;

    const [left, top] = view.toPixel([picture.box[0], picture.box[1]]);
    const [right, bottom] = view.toPixel([picture.box[2], picture.box[3]]);
    pen.context.drawImage(picture.canvas, left, top, right - left, bottom - top);
    if (isRepainted) picture.ms = performance.now() - started;

    const painter = new Painter(pen, network);
    painter.marks(this.#step);
    if (canvas.matches(":focus-visible")) painter.crosshair();
  }

  /** @param {HTMLCanvasElement} surface */
  #blank(surface) {
    const context = surface.getContext("2d");
    if (!context) throw new Error("this browser cannot draw on a canvas");

    context.setTransform(surface.width / this.#view.width, 0, 0, surface.height / this.#view.height, 0, 0);
    context.clearRect(0, 0, this.#view.width, this.#view.height);
    return new Pen(context, this.#view);
  }
}

export const map = new StreetMap();
