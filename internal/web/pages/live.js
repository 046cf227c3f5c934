// The host's hold on a match that is being played.

/** @import {Ask} from "./api.js" */
/** @import {Dashboard} from "./dashboard.js" */
/** @import {Invitations, Order, Outline, Status} from "./types.js" */
import { complain } from "./api.js";
import { button, el, say } from "./dom.js";
import { count } from "./format.js";
import { HurryButton } from "./hurry.js";
import { inviteDialog } from "./invite.js";

export class Live {
  #round = -1;
  #hints = false;
  #orders = 0;
  #state = el("span", { class: "chip", role: "status" });
  #joined = el("p", { class: "joined" });
  #start = button("Start now", () => this.#order({ hurry: 0 }), { class: "primary" });
  #hurry = new HurryButton((/** @type {number} */ round) => this.#order({ hurry: round }));
  #allow = button("Hints", () => this.#order({ hints: !this.#hints }), { title: "Let players ask what Algorithm 1 would do" });

  /** @param {Ask} ask @param {Dashboard} dashboard @param {Outline} outline @param {Invitations} invitations */
  constructor(ask, dashboard, outline, invitations) {
    this.ask = ask;
    this.dashboard = dashboard;
    this.outline = outline;
    this.dialog = inviteDialog(invitations, this.#joined, this.#start);
    dashboard.timeline.steer((order) => this.#order(order));
    if (invitations.seats) dashboard.actions.append(this.#hurry.node, this.#allow, button("Invite", () => this.dialog.showModal()), this.dialog);
    dashboard.actions.append(this.#state);
  }

  async refresh() {
    const orders = this.#orders;
    const status = await this.ask("live");
    if (orders === this.#orders) this.#show(status); // or else it may be from before the order
  }

  finish() {
    this.dashboard.timeline.steer(null);
    this.dashboard.actions.replaceChildren(el("span", { class: "chip" }, "finished"));
  }

  /** @param {Order} order */
  async #order(order) {
    try {
      const status = await this.ask("live", order);
      this.#orders++;
      if (!this.dashboard.progress.result) this.#show(status);
    } catch (error) {
      complain(error);
    }
  }

  /** @param {Status} status */
  #show({ paused, pace, hints, round, seats }) {
    const people = (seats ?? []).filter((_, j) => this.outline.seats[j].human);
    const [here, thinking] = [people.filter((seat) => seat.player && !seat.silent).length, people.filter((seat) => seat.awaited).length];
    if (round === 0 && this.#round < 0 && here < people.length) this.dialog.showModal();
    if (round > 0 && this.#round === 0) this.dialog.close();
    [this.#round, this.#hints] = [round, hints];

    this.dashboard.timeline.report(paused, pace);
    this.dashboard.timeline.announce(people.length ? round : 0);
    if (seats) this.dashboard.seats.attend(seats, round);
    say(this.#joined, `${here} of ${count(people.length, "player")} here`);
    const hurry = round ? thinking > 0 && `Don’t wait for ${thinking} in round ${round}` : here < people.length && "Start now";
    this.#hurry.show(hurry || "", String(round), round);
    this.#start.hidden = round > 0 || here === people.length;
    this.#start.disabled = this.#hurry.node.disabled = !round && !here;
    this.#allow.setAttribute("aria-pressed", String(hints));

    let state = paused ? "paused" : "live";
    if (this.dashboard.progress.played === this.outline.rounds) state = "working out the results";
    else if (!round && seats?.some((seat) => !seat.player)) state = "waiting for players";
    else if (thinking) state = `waiting for ${count(thinking, "player")}`;
    say(this.#state, state);
    this.#state.classList.toggle("on", !paused);
  }
}
