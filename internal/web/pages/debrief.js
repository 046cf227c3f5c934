// A finished game, for the projector: the class's spending beside the equilibrium, and a ranking.

/** @import {Ask} from "./api.js" */
/** @import {Debrief, Ranked, RoomStatus} from "./arenatypes.js" */
/** @import {Values} from "./types.js" */
import { Chart } from "./chart.js";
import { el, headings, masthead, panel, scroller, styled } from "./dom.js";
import { amount, colour, count, figure, percent, sum, wholePercent } from "./format.js";
import { choice } from "./forms.js";

/** @param {Debrief} d */
function terms({ scenario, rounds, information, carry_over: carried }) {
  return `${scenario} · ${count(rounds, "round")} · ${information} information${carried ? ` · ${amount(100 * carried)}% carry-over` : ""}`;
}

/** @param {Debrief} d */
function medianEfficiency({ ranking }) {
  const marks = ranking.flatMap((r) => r.efficiency ?? []).sort((a, b) => a - b);
  return marks.length ? (marks[marks.length >> 1] + marks[(marks.length - 1) >> 1]) / 2 : null;
}

/** @param {Debrief} d @param {number} seat whose colour it has */
function summary(d, seat) {
  const median = medianEfficiency(d);
  const half = Math.ceil(d.rounds / 2);
  /** @param {Values} shares */
  const early = (shares) => (shares.slice(0, half).includes(null) ? "–" : percent(sum(shares.slice(0, half).map(Number))));
  const pace = `By round ${half} the class had spent ${early(d.spent)} of its budget, ` +
    `and the equilibrium ${early(d.nash_spent)}.`;
  const anyPlaced = d.ranking.some((r) => r.place > 0);
  const line = el("p", {}, el("span", { class: "dot" }), el("strong", {}, `Game ${d.game}. `),
    anyPlaced ? pace : "Bots played too much of it for anyone to have a mark.",
    median !== null && ` The median efficiency was ${wholePercent(median)}.`);
  return styled(line, { seat: colour(seat) });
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

/** A student's efficiency, with the bot's rounds beside it. @param {Ranked | undefined} r */
function mark(r) {
  if (!r || r.state === "absent") return [el("span", { class: "who" }, "absent")];
  const byBot = r.missed > 0 && el("span", { class: "who" }, `bot: ${count(r.missed, "round")}`);
  return [wholePercent(r.efficiency), byBot];
}

/** @param {Ranked} r @param {Debrief | undefined} other */
function rankedRow(r, other) {
  /** An absent student's numbers would be the bot's. @param {number | null} value */
  const own = (value) => el("td", {}, figure(r.state === "absent" ? null : value));
  const before = other?.ranking.find(({ student }) => student === r.student);
  return el("tr", { class: r.place ? "" : "empty" },
    el("td", { class: "place" }, r.rank ? String(r.rank) : ""),
    el("th", { scope: "row" }, el("bdi", {}, r.name)),
    el("td", { class: "score" }, ...mark(r)),
    other ? el("td", {}, ...mark(before)) : null,
    own(r.regret), ...(other ? [] : [own(r.utility), own(r.nash_utility)]),
    el("td", {}, String(r.group)), el("td", {}, r.place ? String(r.place) : "–"));
}

/** @param {Debrief} d @param {Debrief | undefined} other */
function ranking(d, other) {
  const numbers = other ? [`in game ${other.game}`, "regret"] : ["regret", "earned", "at Nash"];
  const table = el("table", {},
    headings("rank", "name", "efficiency", ...numbers, "group", "place"),
    el("tbody", {}, ...d.ranking.map((r) => rankedRow(r, other))));
  const notes = [
    "Rivals and seats can still move an efficiency by several points, so read little into close ranks.",
    d.ranking.some((r) => !r.place) && "Whoever left over a quarter of the rounds to a bot has no mark.",
    d.ranking.some((r) => r.place && !r.rank) && "There is no efficiency where nothing could be won, or the match is gone.",
  ];
  const key = el("span", { class: "note" }, "efficiency: the share won of what one’s budget could have won");
  return panel("players", "Players", key, scroller("Ranking", table), el("p", { class: "note" }, notes.filter(Boolean).join(" ")));
}

/** @param {Ask} ask @param {number} room @param {number} game @param {number} versus another game, or 0 */
export async function debriefPage(ask, room, game, versus) {
  /** @type {[RoomStatus, ...Debrief[]]} */
  const [status, ...games] = await Promise.all([ask(`rooms/${room}`), ...[game, versus].filter(Boolean).map((n) => ask(`rooms/${room}/games/${n}`))]);
  /** @type {[string, string][]} */
  const others = status.games.flatMap(({ finished, cancelled }, i) =>
    (finished && !cancelled && i + 1 !== game ? [[String(i + 1), `game ${i + 1}`]] : []));
  const compare = choice(["0", "no other game"], ...others);
  compare.value = String(versus);
  compare.addEventListener("change", () => (location.search = `room=${room}&debrief=${game}&versus=${compare.value}`));
  return el("div", { class: "sheet wide debrief" },
    masthead(`Game ${game}`, el("p", { class: "note" }, games.map((d, i) => `${i ? `Game ${d.game}: ` : ""}${terms(d)}`).join(". ")),
      el("div", { class: "actions" }, others.length > 0 && el("label", {}, "Compare with", compare), el("a", { href: `?room=${room}` }, "Back to the room"))),
    el("main", {}, spending(games), ranking(games[0], games[1])));
}
