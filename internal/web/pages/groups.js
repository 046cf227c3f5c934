// Every group of a game on one screen: how far it is, and who is being waited for.

/** @import {GroupState, RoomStatus} from "./arenatypes.js" */
import { button, el, fill, panel, say, styled } from "./dom.js";
import { count } from "./format.js";
import { HurryButton } from "./hurry.js";

/** @param {GroupState} group */
function awaited({ seats }) {
  return seats.filter((seat) => seat.awaited).length;
}

export class Groups {
  #note = el("span", { class: "note" });
  #cards = el("div", { class: "cards" });
  #game = 0;
  /** @type {((group: GroupState, rounds: number) => void)[]} */ #updates = [];

  /** @param {(order: object) => void} order @param {number} room its number */
  constructor(order, room) {
    this.order = order;
    this.room = room;
    this.hurry = new HurryButton(order);
    this.end = button("Let bots finish", () => {
      const game = this.#game;
      if (confirm("Have bots play all the rounds that are left? The gradebook marks them.")) order({ game, end: true });
    });
    this.debrief = el("a", { class: "prominent" }, "Debrief");
    this.node = panel("groups", "", el("div", { class: "actions" }, this.#note, this.hurry.node, this.end, this.debrief), this.#cards);
  }

  /** @param {number} number @param {string} match */
  #card(number, match) {
    const [round, bar, seats, trouble] = [el("span", { class: "note" }), el("span", { class: "bar" }, el("i")), el("ul"), el("p", { class: "warning" })];
    const [hurry, game] = [new HurryButton(this.order), this.#game];
    const link = el("a", { href: `?room=${this.room}&match=${encodeURIComponent(match)}` }, `Group ${number}`);
    this.#cards.append(el("div", { class: "card" }, el("header", {}, link, round), bar, seats, trouble, hurry.node));
    let shown = "";
    this.#updates.push((group, rounds) => {
      hurry.show(awaited(group) ? "Don’t wait" : "", String(group.round), { game, hurry: { [number]: group.round } });
      if (shown === (shown = JSON.stringify(group))) return;
      say(round, group.finished ? "finished" : group.round ? `round ${group.round} of ${rounds}` : "on hold");
      say(trouble, group.trouble);
      styled(bar, { full: group.finished ? 1 : Math.max(group.round - 1, 0) / rounds });
      fill(seats, ...group.seats.map((seat) => {
        const state = !group.round ? "" : seat.moved ? "moved" : !seat.awaited ? "bot plays" : seat.silent ? "away" : "thinking";
        return el("li", { class: seat.awaited ? "awaited" : "" }, el("bdi", {}, seat.name), el("span", { class: seat.awaited && seat.silent ? "warning" : "" }, state));
      }));
    });
  }

  /** @param {RoomStatus} status */
  show({ games, groups }) {
    const game = games.at(-1);
    this.node.hidden = !game;
    if (!game) return;
    if (games.length !== this.#game) {
      [this.#game, this.#updates] = [games.length, []];
      fill(this.#cards);
      groups.forEach((group, i) => this.#card(i + 1, group.match));
      say(/** @type {Element} */ (this.node.querySelector("h2")), `Game ${this.#game}: ${game.scenario}`);
      this.debrief.href = `?room=${this.room}&debrief=${this.#game}&versus=${this.#game - 1}`;
    }
    groups.forEach((group, i) => this.#updates[i](group, game.rounds));
    say(this.#note, `${groups.filter((group) => group.finished).length} of ${count(groups.length, "group")} finished`);
    // The groups go at their own paces, so this is for those that are furthest behind.
    const round = Math.min(...groups.filter(awaited).map((group) => group.round));
    const behind = groups.flatMap((group, i) => (awaited(group) && group.round === round ? [[i + 1, round]] : []));
    this.hurry.show(behind.length ? `Don’t wait in round ${round}` : "", `${this.#game} ${round}`, { game: this.#game, hurry: Object.fromEntries(behind) });
    [this.end.hidden, this.debrief.hidden] = [game.finished, !game.finished];
    this.node.classList.toggle("over", game.finished);
  }
}
