// The API key. It is kept for this tab only, and never put in an address.

import { find, input, part } from "./dom.js";

const dialog = find("key-dialog", HTMLDialogElement);
/** @type {((value?: unknown) => void)[]} */
const waiting = [];

export const storedKey = () => sessionStorage.getItem("arcroute-key");

/** Resolves once a key has been given. */
export function askForKey() {
  part("key-note").textContent = storedKey()
    ? "The service does not know that key."
    : "Its operator can give you one.";
  part("change-key").hidden = false;
  if (!dialog.open) dialog.showModal();
  return new Promise((resolve) => waiting.push(resolve));
}

part("key-form").onsubmit = (event) => {
  event.preventDefault();
  sessionStorage.setItem("arcroute-key", input("key").value.trim());
  input("key").value = "";
  dialog.close();
  // Another key may be another tenant's, and then nothing on the page is its own.
  if (waiting.length === 0) location.reload();
  waiting.splice(0).forEach((resolve) => resolve());
};
part("change-key").hidden = !storedKey();
part("change-key").onclick = () => dialog.showModal();
