// The form on which a person spreads a round's spending.

/** @import {Ask} from "./api.js" */
/** @import {Cell, Hint, Round, State} from "./types.js" */
import { Refusal, stored } from "./api.js";
import { button, el, say, styled } from "./dom.js";
import { crowd } from "./drawing.js";
import { amount, colour, figure, percent, roundStep, sum } from "./format.js";
import { readAmount, writeAmount } from "./typed.js";

const notYetIn = "Your move is not in yet. Keep this page open, and it will be handed in.";

/**
 * Whether a move that met this error may yet be taken. A server that has just started again
 * answers 409 until it has opened the round.
 * @param {unknown} error
 */
function worthRepeating(error) {
  return error instanceof Refusal && [0, 409, 503].includes(error.status);
}

/** @param {unknown} error */
function refused(error) {
  return error instanceof Error ? `That did not work: ${error.message}.` : "";
}

/** An opinion after investment, if the rivals do as expected. @param {Cell} cell @param {number} own */
function swayed({ opinion, expected }, own) {
  return (opinion + own) / (1 + own + expected);
}

/** @param {Cell} cell @param {number} own */
function gain(cell, own) {
  return cell.reach * (swayed(cell, own) - swayed(cell, 0));
}

/** Four digits, rounded down so that it stays affordable. @param {number} value */
function trimmed(value) {
  const unit = 10 ** (Math.floor(Math.log10(value)) - 3);
  return value > 1e-12 ? Number((Math.floor(value / unit + 1e-9) * unit).toPrecision(4)) : 0;
}

/** @param {Cell} cell @param {State} state @param {number} most the greatest reach */
function cellRow(cell, { seat, seats }, most) {
  const slider = el("input", { type: "range", min: 0, "aria-label": `Invest in ${cell.name}` });
  const field = el("input", { type: "text", inputmode: "decimal", autocomplete: "off", placeholder: "0", "aria-label": `Amount for ${cell.name}` });
  const [effect, advice] = [el("span", { class: "effect" }), el("span", { class: "advice" })];
  const rivals = (cell.opinions ?? []).map((share, j) => ({ share, j })).filter(({ j }) => j !== seat && seats.length <= crowd);
  const opinions = el("span", { class: "opinions" }, ...[{ share: cell.opinion, j: seat }, ...rivals].map(({ share, j }) =>
    styled(el("i", { title: `${seats[j]}: ${percent(share)}` }), { share, seat: colour(j) })));
  const node = el("li", {},
    el("span", { class: "size" }, styled(el("i"), { size: Math.sqrt(cell.reach / most) })),
    el("span", { class: "name" }, el("bdi", {}, cell.name), el("span", { class: "note" }, `reach ${figure(cell.reach, 2)}`)),
    el("span", { class: "standing" }, el("span", { class: "note" }, `${percent(cell.opinion)} yours`), opinions),
    slider, field, el("span", { class: "remarks" }, effect, advice));
  return { cell, node, slider, field, effect, advice };
}

export class MoveForm {
  #total = el("strong");
  #outlook = el("span", { class: "note" });
  #summary = el("div", { tabindex: -1 }, this.#total, this.#outlook);
  #mistake = el("p", { class: "warning", role: "alert" });
  #problem = el("p", { class: "warning", role: "alert" });
  #trouble = el("p", { class: "warning", role: "alert" }); // with a hint, until the server is next heard from
  #send = el("button", { class: "primary" });
  #pass = button("Pass", () => this.#submit());
  #hint = button("Ask Algorithm 1", () => this.#advise());
  #follow = button("Follow it", () => this.#set(this.#advice));
  /** @type {number[]} */ #advice = [];
  // A second tap or Enter that was meant for the round before must not pass this one.
  #ready = false;
  #sending = false;
  // The person has sent the amounts as they stand. They go again for as long as the round is seen to be open.
  #sent = false;

  /** @param {Ask} ask @param {State} state @param {Round} round @param {(state: State) => void} moved */
  constructor(ask, state, round, moved) {
    this.ask = ask;
    this.round = round;
    this.moved = moved;
    this.match = state.match;
    this.cap = state.cap ?? Infinity;
    this.key = `draft ${state.match} ${state.seat}`;
    this.pace = round.remaining / (state.rounds - round.number + 1);
    this.most = Math.min(this.cap, round.remaining);
    const reach = Math.max(...round.offered.map((cell) => cell.reach));
    this.rows = round.offered.map((cell) => cellRow(cell, state, reach));
    const even = Math.min(this.pace / this.rows.length, this.most);
    const part = this.rows.length < state.individuals &&
      el("p", { class: "note" }, `These ${this.rows.length} have the most reach, of ${state.individuals.toLocaleString("en")}.`);
    this.#follow.hidden = true;
    this.fields = el("fieldset", {}, part, el("ul", { class: "cells" }, ...this.rows.map((row) => row.node)),
      el("div", { class: "actions" }, button("Spread evenly", () => this.#set(this.rows.map(() => even))),
        button("Clear", () => this.#set([])), this.#hint, this.#follow));
    this.node = el("form", { "data-round": round.number }, this.fields,
      el("footer", {}, this.#problem, this.#trouble, this.#mistake, this.#summary, this.#pass, this.#send));

    for (const row of this.rows) {
      row.slider.addEventListener("input", () => {
        const free = round.remaining - sum(this.#values()) + readAmount(row.field.value, round.remaining).value;
        row.field.value = writeAmount(trimmed(Math.min(row.slider.valueAsNumber, free, this.most)), round.remaining);
      });
    }
    this.node.addEventListener("input", () => this.#changed());
    this.node.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && event.repeat) event.preventDefault();
    });
    this.node.addEventListener("submit", (event) => {
      event.preventDefault();
      if (!this.#send.disabled) this.#submit();
    });
    this.#restoreDraft();
    setTimeout(() => {
      this.#ready = true;
      this.#refresh();
    }, 400);
  }

  /** @param {State} state @param {Round} round the same one, as it is now */
  show(state, round) {
    this.round = round;
    this.#hint.hidden = !state.hints || !this.#follow.hidden;
    this.#keepFocus(() => (this.fields.disabled = !round.open));
    if (round.move) this.#enter(round.move);
    say(this.#trouble, "");
    if (!round.open) say(this.#problem, "");
    if (round.open && this.#sent && !this.#sending) this.#submit();
    this.#refresh();
  }

  /** A control that is disabled would drop the focus. @param {() => unknown} change */
  #keepFocus(change) {
    const focused = document.activeElement;
    change();
    if (this.node.contains(focused) && focused?.matches(":disabled")) this.#summary.focus({ preventScroll: true });
  }

  #readings() {
    return this.rows.map(({ field }) => {
      const { value, problem } = readAmount(field.value, this.round.remaining);
      return { value, problem: value > this.cap ? `the most for one person is ${this.cap}` : problem };
    });
  }

  #values() {
    return this.#readings().map(({ value }) => value);
  }

  /** @param {number[]} values */
  #enter(values) {
    this.rows.forEach((row, i) => (row.field.value = writeAmount(values[i], this.round.remaining)));
  }

  /** @param {number[]} values */
  #set(values) {
    this.#enter(values.map(trimmed));
    this.#changed();
  }

  /** A draft is a line with the round and whether it was sent, and one for each amount. @param {boolean} sent */
  #saveDraft(sent) {
    this.#sent = sent;
    const heading = sent ? `${this.round.number} sent` : this.round.number;
    stored("localStorage", this.key, [heading, ...this.rows.map(({ field }) => field.value)].join("\n"));
  }

  #restoreDraft() {
    const [heading, ...amounts] = stored("localStorage", this.key).split("\n");
    const [number, mark] = heading.split(" ");
    if (Number(number) !== this.round.number) return;
    this.rows.forEach((row, i) => (row.field.value = amounts[i] ?? ""));
    this.#sent = mark === "sent";
  }

  #changed() {
    this.#saveDraft(false);
    say(this.#problem, "");
    this.#refresh();
  }

  #refresh() {
    const { open, move, awaited, remaining } = this.round;
    const readings = this.#readings();
    const values = readings.map(({ value }) => value);
    const wrong = readings.findIndex(({ problem }) => problem);
    say(this.#mistake, wrong < 0 ? "" : `For ${this.rows[wrong].cell.name}, ${readings[wrong].problem}.`);
    const span = Math.min(this.most, 3 * this.pace) || 1;
    const step = roundStep(span / 60);
    this.rows.forEach(({ cell, slider, field, effect }, i) => {
      const own = values[i];
      field.setAttribute("aria-invalid", String(Boolean(readings[i].problem)));
      const max = Math.ceil(Math.max(span, Math.min(own, this.most)) / step - 1e-9) * step;
      Object.assign(slider, { step, max: max.toPrecision(6), value: own });
      styled(slider, { full: Math.min(own / max, 1) });
      say(effect, own
        ? `ends near ${percent(swayed(cell, own))}, not ${percent(swayed(cell, 0))}: +${figure(gain(cell, own), 2)}`
        : `ends near ${percent(swayed(cell, 0))} if left alone`);
    });
    const total = sum(values);
    const gained = sum(this.rows.map(({ cell }, i) => gain(cell, values[i])));
    const over = total > remaining * (1 + 1e-12);
    say(this.#total, `Spend ${amount(total)}`);
    say(this.#outlook, over
      ? `That is ${amount(total - remaining)} more than you have.`
      : `${total ? `to gain about ${amount(gained, 2)} · ` : ""}an even pace is ${amount(this.pace)}`);
    this.#outlook.classList.toggle("warning", over);
    const waiting = awaited ? `Waiting for ${awaited} more` : move ? "Sent" : "Closed";
    say(this.#send, open ? "Invest" : waiting);
    const empty = !total && wrong < 0;
    const resting = !open || !this.#ready || this.#sending;
    this.#keepFocus(() => {
      this.#send.disabled = resting || empty || over || wrong >= 0;
      this.#pass.disabled = resting || !empty;
    });
    this.#pass.hidden = !open || !empty;
  }

  async #submit() {
    const move = { match: this.match, round: this.round.number, investments: this.#values() };
    this.#sending = true;
    this.#saveDraft(true);
    this.#refresh();
    try {
      this.moved(await this.ask("seat/move", move));
    } catch (error) {
      this.#failed(error);
    }
    this.#sending = false;
    this.#refresh();
  }

  /** @param {unknown} error what became of a move */
  #failed(error) {
    const outdated = !this.round.open || !this.#sent || !this.node.isConnected;
    if (outdated) return;
    if (worthRepeating(error)) {
      say(this.#problem, notYetIn);
      return;
    }
    this.#saveDraft(false);
    say(this.#problem, refused(error));
  }

  async #advise() {
    try {
      /** @type {Hint} */
      const hint = await this.ask("seat/hint");
      if (hint.round !== this.round.number) return;
      this.#advice = hint.investments;
      this.rows.forEach(({ advice }, i) => say(advice, `Algorithm 1: ${amount(hint.investments[i], 2)}`));
      if (hint.elsewhere > 1e-9 * this.pace) this.fields.append(el("p", { class: "note" }, `It would also spend ${amount(hint.elsewhere)} on the others.`));
      [this.#hint.hidden, this.#follow.hidden] = [true, false];
      this.#follow.focus({ preventScroll: true });
    } catch (error) {
      say(this.#trouble, refused(error));
    }
  }
}
