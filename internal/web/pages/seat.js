// What a person sees of a match, from the rules to the result.

/** @import {Last, Round, State} from "./types.js" */
import { el, fill, masthead, panel, say, styled } from "./dom.js";
import { amount, colour, count, figure } from "./format.js";
import { MoveForm } from "./move.js";
import { reviewPage } from "./review.js";

/** @param {Last | null} last */
function lastRound(last) {
  if (!last) return "Win opinions where reach is high. What you spend now, you cannot spend later.";
  if (last.status !== "accepted") return `You missed round ${last.round}, and earned ${figure(last.utility)}.`;
  return `Round ${last.round}: you earned ${figure(last.utility)}, of which spending ${amount(last.spent)} brought ${amount(last.gain, 2)}.` +
    (last.others ? ` Your rivals spent ${amount(last.others)}.` : "");
}

/** @param {Round} round */
function timeLeft({ open, time_left: left, bank_left: bank }) {
  if (!open || left === null) return "";
  return left > 0.01 ? `${Math.ceil(left)} s left` : `${Math.ceil(bank)} s left in your bank`;
}

/** @param {State} state */
function briefing({ rounds, budget, cap, seats, carry_over: lasting }) {
  return panel("waiting", "You have a seat", null,
    el("p", {}, `You have ${amount(budget)} to spend over ${count(rounds, "round")}, against ${count(seats.length - 1, "rival")}. `,
      lasting ? `Each round, ${amount(100 * lasting)}% of people’s opinions carry over from the last. ` : "Each round, people have fresh opinions. ",
      "Investing in someone moves their opinion toward you, and you earn that opinion times their reach.",
      cap !== null && ` You can put at most ${amount(cap)} on one person in a round.`),
    el("p", { class: "note" }, "The first round will appear here when the match starts."));
}

export class SeatPage {
  /** @type {MoveForm | null} */ #form = null;
  #over = false;
  #main = el("main");
  #title = el("h2");
  #clock = el("span", { class: "warning", role: "timer" });
  #left = el("span");
  #earned = el("span");
  #bar = el("span", { class: "bar" }, el("i"), el("b", { title: "an even pace" }));
  #last = el("p", { class: "last", role: "status" });
  #rivals = el("p", { class: "note rivals" });
  #status = el("section", { class: "panel status" }, el("header", {}, this.#title, this.#clock),
    el("p", { class: "totals" }, this.#left, this.#earned), this.#bar, this.#last, this.#rivals);

  /** @param {import("./api.js").Ask} ask @param {State} state */
  constructor(ask, state) {
    this.ask = ask;
    const who = el("span", { class: "chip me" }, el("span", { class: "dot" }), el("bdi", {}, state.name));
    fill(this.#main, briefing(state));
    this.node = styled(el("div", { class: "player" }, masthead("Your campaign", who), this.#main), { seat: colour(state.seat) });
  }

  /** @param {State} state @returns {boolean} whether the match is over */
  show(state) {
    const { round, review, abandoned } = state;
    if (this.#over) return true;
    this.#over = Boolean(review || abandoned);
    if (review) fill(this.#main, reviewPage(state, review));
    else if (abandoned) fill(this.#main, panel("waiting", "The match was stopped", null, el("p", {}, abandoned)));
    else if (round && round.number >= (this.#form?.round.number ?? 0)) this.#showRound(state, round); // answers can overtake each other
    if (review) scrollTo(0, 0);
    return this.#over;
  }

  /** @param {State} state @param {Round} round */
  #showRound(state, round) {
    if (round.number !== this.#form?.round.number) {
      this.#form = new MoveForm(this.ask, state, round, (next) => this.show(next));
      const rivals = (round.all_remaining ?? []).map((left, j) => j !== state.seat &&
        styled(el("span", {}, el("span", { class: "dot" }), el("bdi", {}, state.seats[j]), ` has ${amount(left)}`), { seat: colour(j) }));
      fill(this.#rivals, ...(rivals.length <= 6 ? rivals : []));
      fill(this.#main, this.#status, this.#form.node);
      scrollTo(0, 0);
      if (matchMedia("(hover: hover)").matches) this.#form.rows[0].slider.focus({ preventScroll: true });
    }
    this.#form.show(state, round);
    say(this.#title, `Round ${round.number} of ${state.rounds.toLocaleString("en")}`);
    say(this.#clock, timeLeft(round));
    say(this.#left, `Budget: ${amount(round.remaining)} of ${amount(state.budget)}`);
    say(this.#earned, `Earned: ${amount(state.earned)}`);
    say(this.#last, lastRound(state.last));
    styled(this.#bar, { full: round.remaining / state.budget || 0, tick: 1 - (round.number - 1) / state.rounds });
  }
}
