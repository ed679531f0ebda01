// The background map, where the operator has set one.

const SIDE = 256;
const DEEPEST = 19;
const KEPT = 300;

export class Tiles {
  /** @type {Map<string, HTMLImageElement>} */
  #images = new Map();

  /**
   * @param {{url: string, credit: string}} source
   * @param {() => void} onLoad
   */
  constructor(source, onLoad) {
    this.source = source;
    this.onLoad = onLoad;
  }

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {import("./viewport.js").Viewport} view
   */
  paint(pen, view) {
    const zoom = Math.max(0, Math.min(DEEPEST, Math.round(Math.log2(view.scale / SIDE))));
    const count = 2 ** zoom;
    const [left, top, right, bottom] = view.box.map((edge) =>
      Math.max(0, Math.min(count - 1, Math.floor(edge * count))),
    );
    for (let x = left; x <= right; x++) {
      for (let y = top; y <= bottom; y++) {
        const image = this.#image(
          this.source.url.replace("{z}", `${zoom}`).replace("{x}", `${x}`).replace("{y}", `${y}`),
        );
        const [from, to] = [0, 1].map((step) =>
          view.toPixel([(x + step) / count, (y + step) / count]).map(Math.round),
        );
        if (image.complete && image.naturalWidth)
          pen.drawImage(image, from[0], from[1], to[0] - from[0], to[1] - from[1]);
      }
    }
  }

  /** @param {string} url */
  #image(url) {
    const image = this.#images.get(url) ?? Object.assign(new Image(), { onload: this.onLoad, src: url });
    // A Map keeps its order of insertion, so the first key is the longest unused.
    this.#images.delete(url);
    this.#images.set(url, image);
    if (this.#images.size > KEPT) this.#images.delete([...this.#images.keys()][0]);
    return image;
  }
}
