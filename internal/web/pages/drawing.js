// The network on a canvas: a disc for each individual, cut by opinion, and ringed by investment.
// The stubborn have a pin in the middle.

/** @import {Individual} from "./types.js" */
import { amount, shades, sum } from "./format.js";

/**
 * @typedef {{reach: number[], opinions: number[], invested: number[]}} Scene
 *   The last two have a row for each individual and a column for each seat.
 * @typedef {{x: number, y: number, radius: number}} Disc
 */

/** With more seats than this, a colour for each could not be told apart. */
export const crowd = 8;

export const darkness = matchMedia("(prefers-color-scheme: dark)");

export class Drawing {
  /** @type {Disc[]} */ #discs = [];
  #em = 16;
  #largest = 1;
  /** The seats that have their own colour. The others are drawn together in grey. @type {number[]} */ coloured;

  /** @param {HTMLCanvasElement} canvas @param {{seats: unknown[], shown: Individual[], links: number[][]}} outline */
  constructor(canvas, outline) {
    this.canvas = canvas;
    this.outline = outline;
    this.coloured = outline.seats.length > crowd ? [] : [...outline.seats.keys()];
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  }

  /** @param {number} reach */
  #radius(reach) {
    return Math.max(this.#largest * Math.min(Math.sqrt(reach / this.outline.shown[0].reach), 1.25), 0.28 * this.#em);
  }

  /** Fits the layout to the canvas, and pushes apart the discs that would overlap. */
  arrange() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const { shown } = this.outline;
    [this.canvas.width, this.canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
    this.#em = parseFloat(getComputedStyle(this.canvas).fontSize);
    const area = sum(shown.map((one) => one.reach / shown[0].reach));
    this.#largest = Math.min(Math.sqrt(((shown.length > 60 ? 0.055 : 0.035) * width * height) / area), Math.min(width, height) / 8.5);
    /** @param {number} axis */
    const stretched = (axis) => {
      const places = shown.map((one) => one.at[axis]);
      const [low, high] = [Math.min(...places), Math.max(...places)];
      return places.map((place) => (high - low > 1e-6 ? (place - low) / (high - low) : 0.5));
    };
    const [xs, ys, edge] = [stretched(0), stretched(1), this.#largest * (shown.length > 12 ? 0.6 : 1.3)];
    this.#discs = shown.map((one, i) => ({
      x: 1.5 * edge + xs[i] * (width - 3 * edge), y: edge + ys[i] * (height - 2 * edge - this.#em), radius: this.#radius(one.reach),
    }));
    const gap = 0.3 * Math.sqrt((width * height) / shown.length);
    for (let pass = 0; pass < 80; pass++) {
      this.#discs.forEach((a, i) => {
        for (const b of this.#discs.slice(0, i)) {
          const overlap = (1.35 * (a.radius + b.radius) + gap - Math.hypot(a.x - b.x, a.y - b.y)) / 2;
          if (overlap <= 0) continue;
          const angle = a.x === b.x && a.y === b.y ? i : Math.atan2(a.y - b.y, a.x - b.x);
          const [dx, dy] = [overlap * Math.cos(angle), overlap * Math.sin(angle)];
          [a.x, a.y, b.x, b.y] = [a.x + dx, a.y + dy, b.x - dx, b.y - dy];
        }
        const room = 1.45 * a.radius + 2;
        a.x = Math.min(Math.max(a.x, room + this.#em), width - room - this.#em);
        a.y = Math.min(Math.max(a.y, room), height - room - 1.2 * this.#em);
      });
    }
  }

  /** The individual at a point, or -1. @param {number} x @param {number} y */
  find(x, y) {
    return this.#discs.findIndex((disc) => Math.hypot(disc.x - x, disc.y - y) <= disc.radius + 3);
  }

  /** @param {Scene} scene */
  draw(scene) {
    const { pen } = this;
    const seats = this.outline.seats.length;
    const style = getComputedStyle(this.canvas);
    const colours = [...this.coloured.map((seat) => shades(seat)[Number(darkness.matches)]), darkness.matches ? "#59616b" : "#b9bec5"];
    /** @param {number[]} shares */
    const grouped = (shares) => {
      const own = this.coloured.map((seat) => shares[seat]);
      return [...own, sum(shares) - sum(own)];
    };
    pen.resetTransform();
    pen.clearRect(0, 0, this.canvas.width, this.canvas.height);
    pen.scale(devicePixelRatio, devicePixelRatio);
    if (!this.#discs.length) return;
    const rows = this.#discs.map((disc, i) => {
      disc.radius = this.#radius(scene.reach[i]);
      const invested = scene.invested.slice(i * seats, (i + 1) * seats);
      // Σb/(1 + Σb) is the share of the opinion that the investments take over.
      const total = sum(invested);
      const ring = (total / (1 + total)) * (0.4 * disc.radius + 0.25 * this.#em);
      return { ...disc, shares: grouped(invested.map((b) => b / total)), ring, outer: disc.radius + 2 + ring };
    });
    this.#links(rows, style.color);
    rows.forEach((row, i) => {
      const opinions = scene.opinions.slice(i * seats, (i + 1) * seats);
      this.#band(row, 0, row.outer, [1], [style.backgroundColor]);
      this.#band(row, 0, row.radius, [...grouped(opinions), 1 - sum(opinions)], [...colours, style.borderTopColor]);
      if (row.ring > 0.3) this.#band(row, row.radius + 2, row.outer, row.shares, colours);
    });
    this.#pins(rows, style);
    this.#labels(rows, style);
  }

  /** A pin's share of its disc grows with the stubbornness. @param {Disc[]} discs @param {CSSStyleDeclaration} style */
  #pins(discs, style) {
    const pulls = this.outline.shown.map((one) => one.stubbornness ?? 0);
    const most = Math.max(...pulls);
    discs.forEach((disc, i) => {
      if (!pulls[i]) return;
      const radius = disc.radius * (0.12 + 0.2 * Math.sqrt(pulls[i] / most));
      this.#band(disc, 0, radius * 1.35, [1], [style.backgroundColor]);
      this.#band(disc, 0, radius, [1], [style.color]);
    });
  }

  /** @param {Disc} disc @param {number} inner @param {number} outer @param {number[]} shares @param {string[]} colours */
  #band({ x, y }, inner, outer, shares, colours) {
    const { pen } = this;
    let angle = -Math.PI / 2;
    shares.forEach((share, j) => {
      const next = angle + 2 * Math.PI * share;
      if (!(share > 1e-4)) return;
      pen.beginPath();
      pen.arc(x, y, outer, angle, next);
      pen.arc(x, y, inner, next, angle, true);
      pen.fillStyle = colours[j];
      pen.fill();
      angle = next;
    });
  }

  /** An arrow runs from a listener to a speaker. @param {(Disc & {outer: number})[]} discs @param {string} ink */
  #links(discs, ink) {
    const { pen } = this;
    const { links } = this.outline;
    const head = links.length > 250 ? 0 : this.#em * (links.length > 40 ? 0.35 : 0.6);
    pen.beginPath();
    for (const [listener, speaker] of links) {
      const [from, to] = [discs[listener], discs[speaker]];
      const angle = Math.atan2(to.y - from.y, to.x - from.x);
      const [x, y] = [to.x - (to.outer + 2) * Math.cos(angle), to.y - (to.outer + 2) * Math.sin(angle)];
      pen.moveTo(from.x + (from.outer + 2) * Math.cos(angle), from.y + (from.outer + 2) * Math.sin(angle));
      pen.lineTo(x, y);
      for (const turn of head ? [-0.45, 0.45] : []) {
        pen.moveTo(x, y);
        pen.lineTo(x - head * Math.cos(angle + turn), y - head * Math.sin(angle + turn));
      }
    }
    pen.save();
    Object.assign(pen, {
      strokeStyle: ink, lineWidth: this.#em / (links.length > 40 ? 16 : 10), globalAlpha: Math.min(0.4, 2.8 / Math.sqrt(links.length)),
    });
    pen.stroke();
    pen.restore();
  }

  /** Names those with most reach, where a name covers no disc and no other name. @param {(Disc & {outer: number})[]} discs @param {CSSStyleDeclaration} style */
  #labels(discs, style) {
    const { pen } = this;
    Object.assign(pen, {
      font: `550 ${this.#em * 0.85}px ${style.fontFamily}`, textAlign: "center", textBaseline: "top", lineJoin: "round",
      lineWidth: 4, strokeStyle: style.backgroundColor, fillStyle: style.color,
    });
    /** @type {{x: number, y: number, half: number}[]} */
    const placed = [];
    discs.slice(0, discs.length > 16 ? 8 : 16).forEach((disc, i) => {
      const { name: whole, value } = this.outline.shown[i];
      const letters = [...whole];
      const name = (letters.length > 18 ? `${letters.slice(0, 17).join("")}…` : whole) + (value === undefined ? "" : ` ×${amount(value)}`);
      const half = pen.measureText(name).width / 2 + 4;
      const [em, { clientWidth: width, clientHeight: height }] = [this.#em, this.canvas];
      const [gap, aslant] = [disc.outer + 2, 0.75 * disc.outer + 2];
      const spots = [
        ...[0, -0.4, 0.4, -0.8, 0.8].flatMap((shift) => [[shift * half, gap], [shift * half, -gap - em]]),
        ...[1, -1].flatMap((side) => [[side * (gap + half), -em / 2], [side * (aslant + half), aslant], [side * (aslant + half), -aslant - em]]),
      ];
      const free = spots
        .map(([dx, dy]) => ({ x: Math.min(Math.max(disc.x + dx, half), width - half), y: disc.y + dy }))
        .find(({ x, y }) => y >= 0 && y + em <= height &&
          !placed.some((other) => Math.abs(other.x - x) < other.half + half && Math.abs(other.y - y) < em) &&
          !discs.some((other) => Math.hypot(Math.max(Math.abs(other.x - x) - half, 0), Math.max(Math.abs(other.y - y - em / 2) - em / 2, 0)) < other.outer));
      if (!free) return;
      const { x, y } = free;
      placed.push({ x, y, half });
      pen.strokeText(name, x, y);
      pen.fillText(name, x, y);
    });
  }
}
