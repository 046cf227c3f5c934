// A line chart over rounds.

/** @import {Values} from "./types.js" */
import { el, fill, styled, svg } from "./dom.js";
import { amount, colour, lapse, roundStep } from "./format.js";

/**
 * @typedef {{seat: number, values: Values, dashed?: boolean, crosses?: number[], upTo?: Values}} Line
 *   The crosses are rounds to mark along the top. With upTo it is a band, from its values to those.
 * @typedef {{at: (value: number) => number, ticks: [number, string][]}} Scale
 *   A value's place runs from 0 to 1.
 */

/** @param {number} low @param {number} high @param {number} most @returns {Scale} */
export function linearScale(low, high, most) {
  const margin = Math.max((high - low) * 0.06, Math.abs(high) * 1e-3) || 1;
  [low, high] = [low === 0 && high > 0 ? 0 : low - margin, high + margin];
  const step = roundStep((high - low) / most);
  /** @type {Scale} */
  const scale = { at: (value) => (value - low) / (high - low), ticks: [] };
  for (let k = Math.ceil(low / step); k * step <= high; k++) scale.ticks.push([k * step, amount(k * step, 6)]);
  return scale;
}

/** @param {number} low @param {number} high @param {number} most @returns {Scale} */
function shareScale(low, high, most) {
  const { at, ticks } = linearScale(low, high, most);
  return { at, ticks: ticks.map(([value]) => [value, `${amount(100 * value, 6)}%`]) };
}

/** @param {number} low @param {number} high @param {number} most @returns {Scale} */
function timeScale(low, high, most) {
  const [bottom, top] = [Math.floor(Math.log10(low)), Math.floor(Math.log10(high)) + 1];
  /** @type {Scale} */
  const scale = { at: (value) => (Math.log10(value) - bottom) / (top - bottom), ticks: [] };
  for (let k = bottom; k <= top; k += Math.ceil((top - bottom) / most)) scale.ticks.push([10 ** k, lapse(10 ** k)]);
  return scale;
}

export class Chart {
  /** @type {number[]} */ #rounds = [];
  /** @type {Line[]} */ #lines = [];
  #picture = svg("svg", { role: "img" });
  #cursor = svg("line", { class: "cursor" });
  #marked = 0;
  #left = 0;
  #width = 1;

  /**
   * @param {{label: string, last: number, zero?: boolean, times?: boolean, shares?: boolean, empty?: string,
   *   seek?: (round: number) => void}} options
   *   last is the last round. zero keeps 0 in sight. Times are seconds, on a logarithmic scale.
   *   Shares are shown in percent.
   */
  constructor(options) {
    this.options = options;
    this.node = el("div", { class: "chart" }, this.#picture);
    this.#picture.setAttribute("aria-label", options.label);
    new ResizeObserver(() => this.#draw()).observe(this.node);
    /** @param {PointerEvent} event */
    const seek = (event) => {
      const x = event.clientX - this.node.getBoundingClientRect().left;
      if (event.buttons && event.pointerType === "mouse") options.seek?.(Math.round(1 + ((x - this.#left) / this.#width) * (options.last - 1)));
    };
    this.node.addEventListener("pointerdown", seek);
    this.node.addEventListener("pointermove", seek);
  }

  /** @param {number[]} rounds @param {Line[]} lines */
  show(rounds, lines) {
    [this.#rounds, this.#lines] = [rounds, lines];
    this.#draw();
  }

  /** Puts the cursor on a round, or with 0 takes it away. @param {number} round */
  mark(round) {
    this.#marked = round;
    this.#cursor.setAttribute("transform", `translate(${this.#x(round)})`);
    this.#cursor.setAttribute("visibility", round ? "visible" : "hidden");
  }

  /** @param {number} round */
  #x(round) {
    const { last } = this.options;
    return this.#left + this.#width * (last > 1 ? (round - 1) / (last - 1) : 0.5);
  }

  /** @param {number | null} value @returns {value is number} */
  #drawable(value) {
    return value !== null && (!this.options.times || value > 0);
  }

  #draw() {
    const { clientWidth: width, clientHeight: height } = this.node;
    const { last, zero, times, shares, empty } = this.options;
    const em = parseFloat(getComputedStyle(this.node).fontSize);
    if (!(width > 0)) return;
    let [low, high] = [Infinity, -Infinity];
    for (const line of this.#lines) {
      for (const value of [...line.values, ...line.upTo ?? []]) if (this.#drawable(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
    }
    if (low > high) {
      const why = this.#rounds.length ? (empty ?? "") : "No round has been played yet.";
      return fill(this.#picture, svg("text", { x: "50%", y: "50%", "text-anchor": "middle" }, why));
    }
    if (zero) [low, high] = [Math.min(low, 0), Math.max(high, 0)];
    const [top, bottom] = [0.6 * em, height - 1.7 * em];
    const scale = (times ? timeScale : shares ? shareScale : linearScale)(low, high, Math.max(times ? 3 : 5, (bottom - top) / em / 2.8));
    /** @param {number} value */
    const y = (value) => bottom - scale.at(value) * (bottom - top);
    this.#left = em * (0.8 + 0.58 * Math.max(3, ...scale.ticks.map(([, label]) => label.length)));
    this.#width = width - this.#left - em * (0.3 + 0.36 * String(last).length);

    const axes = scale.ticks.flatMap(([value, label]) => [
      svg("line", { class: value === 0 ? "zero" : "rule", x1: this.#left, x2: this.#left + this.#width, y1: y(value), y2: y(value) }),
      svg("text", { x: this.#left - 0.5 * em, y: y(value) + 0.35 * em, "text-anchor": "end" }, label),
    ]);
    const step = Math.max(1, roundStep(last / Math.max(2, this.#width / em / (2.5 + 0.7 * String(last).length))));
    for (let round = step > 1 ? 0 : 1; round <= last; round += step) {
      const shown = Math.max(round, 1);
      axes.push(svg("text", { x: this.#x(shown), y: height - 0.3 * em, "text-anchor": "middle" }, shown.toLocaleString("en")));
    }
    this.#cursor.setAttribute("y2", String(bottom));
    this.mark(this.#marked);
    fill(this.#picture, ...axes, this.#cursor, ...this.#lines.map((line) => this.#trace(line, y, top)));
  }

  /** @param {Line} line @param {(value: number) => number} y @param {number} top */
  #trace({ seat, values, dashed, crosses = [], upTo }, y, top) {
    if (upTo) {
      const edges = [values, upTo].map((edge) => edge.flatMap((value, i) => (value === null ? [] : `${this.#x(this.#rounds[i])},${y(value)}`)));
      return styled(svg("polygon", { class: "band", points: [...edges[0], ...edges[1].reverse()].join(" ") }), { seat: colour(seat) });
    }
    let [path, down] = ["", false];
    values.forEach((value, i) => {
      if (this.#drawable(value)) path += `${down ? "L" : "M"}${this.#x(this.#rounds[i]).toFixed(1)} ${y(value).toFixed(1)}${down ? "" : "h0"}`;
      down = this.#drawable(value);
    });
    const arm = top / 2;
    for (const round of crosses) path += `M${this.#x(round) - arm} ${top - arm}l${top} ${top}m0 ${-top}l${-top} ${top}`;
    return styled(svg("path", { d: path, class: dashed ? "line dashed" : "line", "data-seat": seat }), { seat: colour(seat) });
  }
}
