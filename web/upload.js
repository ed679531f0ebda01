// Getting a network in: a dropped file, a chosen one, or an example.

import { attempt, post } from "./api.js";
import { find, input, part } from "./dom.js";

/** @type {File | null} Kept so that it can be read again with other settings. */
let lastFile = null;

/**
 * @param {FormData | Blob} body
 * @param {string} query
 */
async function upload(body, query = "") {
  const { id } = await post(`instances${query}`, body);
  location.hash = `#/instances/${id}`;
}

/** @param {File | null | undefined} file */
function read(file) {
  if (!file) return;
  lastFile = file;
  find("reread", HTMLButtonElement).disabled = false;
  attempt(`Reading ${file.name}…`, `${file.name} cannot be used`, async () => {
    const [form, nodes] = [new FormData(), input("nodes").files?.[0]];
    form.set("file", file);
    form.set("settings", find("settings", HTMLTextAreaElement).value.trim());
    if (nodes) form.set("nodes", nodes);
    await upload(
      form,
      `?${new URLSearchParams({ name: file.name.slice(0, 100).replace(/(\.osm)?\.\w+$/, "") || file.name })}`,
    );
  });
}

export function acceptUploads() {
  input("file").onchange = () => {
    read(input("file").files?.[0]);
    // Or choosing the same file again, once it is mended, would be no change.
    input("file").value = "";
  };
  part("reread").onclick = () => read(lastFile);
  for (const button of document.querySelectorAll("[data-example]")) {
    const load = async () =>
      upload(await (await fetch(`examples/${button.getAttribute("data-example")}`)).blob());
    button.addEventListener("click", () =>
      attempt("Loading the example…", "The example cannot be loaded", load),
    );
  }
  document.ondragover = (event) => {
    event.preventDefault();
    document.body.classList.add("dragging");
  };
  document.ondragleave = () => document.body.classList.remove("dragging");
  document.ondrop = (event) => {
    event.preventDefault();
    document.body.classList.remove("dragging");
    read(event.dataTransfer?.files[0]);
  };
}
