// A finished game, for the projector: the class's spending beside the equilibrium, and a ranking.

/** @import {Ask} from "./api.js" */
/** @import {Debrief, RoomStatus} from "./arenatypes.js" */
/** @import {Values} from "./types.js" */
import { Chart } from "./chart.js";
import { el, headings, masthead, panel, scroller, styled } from "./dom.js";
import { amount, colour, count, figure, percent, sum } from "./format.js";
import { choice } from "./forms.js";

/** @param {Debrief} d */
function terms({ scenario, rounds, information, carry_over: carried }) {
  return `${scenario} · ${count(rounds, "round")} · ${information} information${carried ? ` · ${amount(100 * carried)}% carry-over` : ""}`;
}

/** The median share of the best possible utility that was lost, among those who played most rounds themselves. @param {Debrief} d */
function typicalLoss({ ranking, rounds }) {
  const losses = ranking.filter((r) => 2 * r.missed <= rounds).map((r) => r.regret / (r.utility + r.regret) || 0).sort((a, b) => a - b);
  return losses.length ? (losses[losses.length >> 1] + losses[(losses.length - 1) >> 1]) / 2 : null;
}

/** @param {Debrief} d @param {number} seat whose colour it has */
function summary(d, seat) {
  const loss = typicalLoss(d);
  const half = Math.ceil(d.rounds / 2);
  /** @param {Values} shares */
  const early = (shares) => (shares.slice(0, half).includes(null) ? "–" : percent(sum(shares.slice(0, half).map(Number))));
  return styled(el("p", {}, el("span", { class: "dot" }), el("strong", {}, `Game ${d.game}. `), loss === null ? "Bots played most of it."
    : `By round ${half} the class had spent ${early(d.spent)} of its budget, and the equilibrium ${early(d.nash_spent)}. ` +
      `The median player earned ${percent(loss)} less than hindsight allowed.`), { seat: colour(seat) });
}

/** @param {Debrief[]} games */
function spending(games) {
  const last = Math.max(...games.map((d) => d.rounds));
  const chart = new Chart({ label: "Share of the budget spent in each round", last, zero: true, shares: true, empty: "Bots played every round." });
  const lines = games.flatMap((d, seat) => [{ seat, values: d.nash_spent, dashed: true }, { seat, values: d.spent }]);
  chart.show(Array.from({ length: last }, (_, k) => k + 1), games.length > 1 ? lines : [{ seat: 0, values: games[0].low, upTo: games[0].high }, ...lines]);
  const key = `solid: the class’s mean · dashed: the equilibrium${games.length > 1 ? "" : " · shaded: the middle half of the class"}`;
  return panel("pace", "Share of the budget spent in each round", el("span", { class: "note" }, key), chart.node, ...games.map(summary));
}

/** @param {Debrief} d @param {Debrief | undefined} other */
function ranking(d, other) {
  const rows = d.ranking.map((r, i) => el("tr", { class: 2 * r.missed > d.rounds ? "empty" : "" },
    el("td", { class: "place" }, 2 * r.missed > d.rounds ? "" : String(i + 1)),
    el("th", { scope: "row" }, el("bdi", {}, r.name), r.missed > 0 && el("span", { class: "who" }, `bot: ${count(r.missed, "round")}`)),
    el("td", { class: "score" }, figure(r.regret)), other ? el("td", {}, figure(other.ranking.find(({ name }) => name === r.name)?.regret)) : null,
    el("td", {}, figure(r.utility)), el("td", {}, figure(r.nash_utility)), el("td", {}, String(r.group))));
  return panel("players", "Players", el("span", { class: "note" }, "regret: how much more hindsight would have earned, per round"),
    scroller("Ranking",
      el("table", {}, headings("place", "name", "regret", ...(other ? [`in game ${other.game}`] : []), "earned", "at Nash", "group"), el("tbody", {}, ...rows))));
}

/** @param {Ask} ask @param {number} room @param {number} game @param {number} versus another game, or 0 */
export async function debriefPage(ask, room, game, versus) {
  /** @type {[RoomStatus, ...Debrief[]]} */
  const [status, ...games] = await Promise.all([ask(`rooms/${room}`), ...[game, versus].filter(Boolean).map((n) => ask(`rooms/${room}/games/${n}`))]);
  /** @type {[string, string][]} */
  const others = status.games.flatMap((other, i) => (other.finished && i + 1 !== game ? [[String(i + 1), `game ${i + 1}`]] : []));
  const compare = choice(["0", "no other game"], ...others);
  compare.value = String(versus);
  compare.addEventListener("change", () => (location.search = `room=${room}&debrief=${game}&versus=${compare.value}`));
  return el("div", { class: "sheet wide debrief" },
    masthead(`Game ${game}`, el("p", { class: "note" }, games.map((d, i) => `${i ? `Game ${d.game}: ` : ""}${terms(d)}`).join(". ")),
      el("div", { class: "actions" }, others.length > 0 && el("label", {}, "Compare with", compare), el("a", { href: `?room=${room}` }, "Back to the room"))),
    el("main", {}, spending(games), ranking(games[0], games[1])));
}
