// A tournament's standings, and the ranking that it shares with a ladder.

/** @import {Rank, Replay, Standings} from "./types.js" */
/** @import {Child} from "./dom.js" */
import { linearScale } from "./chart.js";
import { el, headings, masthead, panel, scroller, styled } from "./dom.js";
import { count, figure } from "./format.js";

/**
 * @typedef {Pick<Rank, "name" | "score" | "low" | "high" | "regret" | "matches" | "ahead_of_next">
 *   & {provisional?: boolean}} Scored
 * @typedef {{label: Child[], faint: boolean, trouble: (string | 0)[], cause?: string}} Remarks
 */

/** A table that the keyboard can scroll. @param {string} label @param {Child[]} children */
export function scrolling(label, ...children) {
  return scroller(label, el("table", {}, ...children));
}

/** A value is left off the chart if showing it would make the axis more than this many times as long. */
const mostStretch = 3;

/**
 * The ends of the chart's axis. It has Nash and the better half of the scores, and then grows
 * to take in each value that is near enough. So an entrant that does nothing cannot squash the others.
 * @param {Scored[]} ranking
 */
function axisEnds(ranking) {
  const scores = ranking.flatMap((rank) => rank.score ?? []).sort((a, b) => b - a);
  const betterHalf = scores.slice(0, Math.floor(scores.length / 2) + 1);
  let [least, most] = [Math.min(0, ...betterHalf), Math.max(0, ...betterHalf)];
  // A few matches can give an interval of any length.
  const intervals = ranking.filter((rank) => !rank.provisional).flatMap((rank) => [rank.low ?? 0, rank.high ?? 0]);
  const nearestFirst = [...scores, ...intervals].sort((a, b) => Math.abs(a) - Math.abs(b));
  for (const value of nearestFirst) {
    const [from, to] = [Math.min(least, value), Math.max(most, value)];
    if (least === most || to - from <= mostStretch * (most - least)) [least, most] = [from, to];
  }
  return { least, most };
}

/**
 * Draws a score with its interval, which is cut at the chart's edges.
 * @param {Scored} rank @param {(value: number) => number} at where a value is, from 0 to 1
 */
function intervalPlot({ score, low, high }, at) {
  if (score === null) return false;
  const attributes = { class: "interval", title: `${figure(low)} to ${figure(high)}` };
  if (at(score) < 0) {
    return styled(el("span", attributes, el("u"), el("span", { class: "beyond" }, "◀ off the scale")), { zero: at(0) });
  }
  const within = (/** @type {number} */ value) => Math.min(Math.max(at(value), 0), 1);
  return styled(el("span", attributes, el("u"), el("i"), el("b")),
    { zero: at(0), low: within(low ?? score), high: within(high ?? score), score: at(score) });
}

/**
 * The first provisional place is never too close to call: it stands below by rule, whatever its score.
 * @param {Scored[]} ranking @param {number} i
 */
function placeText(ranking, i) {
  const [above, rank] = [ranking[i - 1], ranking[i]];
  if (rank.score === null) return "";
  const tooClose = i > 0 && above.provisional === rank.provisional && !above.ahead_of_next;
  return `${tooClose ? "≈ " : ""}${i + 1}`;
}

/**
 * @template {Scored} R
 * @param {R[]} ranking the best first
 * @param {(rank: R) => Remarks} remark
 */
export function rankingTable(ranking, remark) {
  const { least, most } = axisEnds(ranking);
  const { at } = linearScale(least, most, 1);
  const rows = ranking.map((rank, i) => {
    const { label, faint, trouble, cause } = remark(rank);
    return el("tr", { class: faint ? "empty" : "" },
      el("td", { class: "place" }, placeText(ranking, i)),
      el("th", { scope: "row", title: rank.name }, ...label),
      el("td", { class: "plot" }, intervalPlot(rank, at)),
      el("td", { class: "score" }, figure(rank.score)), el("td", {}, figure(rank.regret)),
      el("td", {}, rank.matches.toLocaleString("en")),
      el("td", { class: "warning", title: cause ?? "" }, trouble.filter(Boolean).join(", ")));
  });
  return scrolling("Ranking", headings("place", "entrant", "95% interval; the line is Nash", "score", "regret", "matches", "trouble"), el("tbody", {}, ...rows));
}

/** @param {Standings} standings */
function tournamentRanking({ ranking, agents, finished }) {
  return rankingTable(ranking, ({ name, missed, faults, fault }) => {
    const away = agents[name] === "" && !finished;
    return {
      label: [el("a", { href: `?entrant=${encodeURIComponent(name)}` }, el("bdi", {}, name)), away && el("span", { class: "who" }, "not here")],
      faint: away, trouble: [missed && `${count(missed, "round")} missed`, faults && count(faults, "fault")], cause: fault,
    };
  });
}

/** @param {Rank[]} ranking */
function duelTable(ranking) {
  const rows = ranking.map((rank) => el("tr", {}, el("th", { scope: "row" }, el("bdi", {}, rank.name)), ...ranking.map((rival) => {
    const duel = rank.head_to_head.find(({ name }) => name === rival.name);
    if (!duel) return el("td");
    return styled(el("td", { class: duel.wins > duel.losses ? "won" : "lost" }, `${duel.wins}–${duel.losses}`),
      { margin: Math.abs(duel.wins - duel.losses) / duel.matches });
  })));
  return scrolling("Head to head", headings("", ...ranking.map((rank) => rank.name)), el("tbody", {}, ...rows));
}

/** @param {Standings} standings */
export function leaderboard(standings) {
  const { name, ranking, played, matches, seeds, seed, finished, method } = standings;
  const state = finished ? "finished" : seed ? "stopped" : played ? "live" : "waiting for entrants";
  const facts = `${played.toLocaleString("en")} of ${count(matches, "match")} · ${count(seeds, "seed")}${seed ? ` from ${seed}` : ""}`;
  return el("div", { class: "sheet" },
    masthead(name, el("p", { class: "note" }, facts), el("div", { class: "actions" }, el("span", { class: seed ? "chip" : "chip on" }, state))),
    styled(el("span", { class: "bar" }, el("i")), { full: played / matches }),
    el("main", {},
      panel("ranking", "Leaderboard", el("span", { class: "note" },
        `score: utility − utility at Nash${method === "regret" ? ", with equal luck in rivals" : ""} · ≈ is too close to the one above to call`),
        tournamentRanking(standings)),
      played > 0 && ranking.length <= 10 && panel("duels", "Head to head", el("span", { class: "note" }, "the row’s wins and losses against the column"),
        duelTable(ranking))));
}

/** One entrant's matches. @param {string} name @param {Replay[]} replays */
export function entrantMatches(name, replays) {
  const rows = replays.map(({ number, match, seat, rivals, score, regret, missed }) => el("tr", {},
    el("th", { scope: "row" }, match ? el("a", { href: `?match=${encodeURIComponent(match)}` }, `Replay match ${number}`) : `Match ${number}`),
    el("td", {}, el("bdi", {}, seat)), el("td", {}, ...rivals.flatMap((rival, k) => [k > 0 && " · ", el("bdi", {}, rival)])),
    el("td", {}, figure(score)), el("td", {}, figure(regret)), el("td", { class: "warning" }, missed ? String(missed) : "")));
  const note = replays.every(({ match }) => match) ? "score and regret are per round" : "only a tournament with --db FILE can be replayed";
  return el("div", { class: "sheet" }, masthead(name, el("div", { class: "actions" }, el("a", { href: "?match=" }, "Leaderboard"))),
    el("main", {}, panel("replays", count(replays.length, "match"), el("span", { class: "note" }, note),
      scroller("Matches", el("table", {}, headings("", "seat", "rivals", "score", "regret", "missed"), el("tbody", {}, ...rows))))));
}
