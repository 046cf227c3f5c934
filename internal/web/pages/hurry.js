// A button that ends a wait, and only the wait that the host was looking at.

import { el, say } from "./dom.js";

/** How long the host is given to notice that the button now means something else, in milliseconds. */
const settling = 1000;

/** @template T */
export class HurryButton {
  node = el("button", { type: "button", hidden: "" });
  /** @type {{key: string, seen: T} | null} */ #shown = null;
  /** What was shown as the press began: null if nothing could be done then. @type {{key: string, seen: T} | null | undefined} */ #pressed;
  #resting = false;
  #timer = 0;

  /** @param {(seen: T) => unknown} act */
  constructor(act) {
    const begin = () => (this.#pressed = this.#resting ? null : this.#shown);
    this.node.addEventListener("pointerdown", begin);
    this.node.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      if (!event.repeat) begin();
      else if (event.key === "Enter") event.preventDefault();
    });
    for (const name of ["pointercancel", "blur"]) this.node.addEventListener(name, () => (this.#pressed = undefined));
    this.node.addEventListener("click", (event) => {
      const pressed = this.#pressed === undefined ? begin() : this.#pressed; // a screen reader clicks without a press
      this.#pressed = undefined;
      if (!pressed || event.detail > 1) return;
      this.#rest();
      act(pressed.seen);
    });
  }

  /** @param {string} label empty to hide the button @param {string} key names what is waited for @param {T} seen */
  show(label, key, seen) {
    if (key !== this.#shown?.key) this.#rest();
    this.#shown = { key, seen };
    this.node.hidden = !label;
    say(this.node, label);
  }

  #rest() {
    /** @param {boolean} resting */
    const set = (resting) => this.node.setAttribute("aria-disabled", String((this.#resting = resting)));
    set(true);
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => set(false), settling);
  }
}
