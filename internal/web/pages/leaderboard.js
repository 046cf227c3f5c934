// A tournament's standings, and the ranking that it shares with a ladder.

/** @import {Rank, Replay, Standings} from "./types.js" */
/** @import {Child} from "./dom.js" */
import { linearScale } from "./chart.js";
import { el, headings, masthead, panel, scroller, styled } from "./dom.js";
import { count, figure } from "./format.js";

/**
 * @typedef {Pick<Rank, "name" | "score" | "low" | "high" | "regret" | "matches" | "ahead_of_next">} Scored
 * @typedef {{label: Child[], faint: boolean, trouble: (string | 0)[], cause?: string}} Remarks
 */

/** A table that the keyboard can scroll. @param {string} label @param {Child[]} children */
export function scrolling(label, ...children) {
  return scroller(label, el("table", {}, ...children));
}

/**
 * @template {Scored} R
 * @param {R[]} ranking the best first
 * @param {(rank: R) => Remarks} remark
 */
export function rankingTable(ranking, remark) {
  const ends = ranking.flatMap((rank) => [rank.low ?? rank.score ?? 0, rank.high ?? rank.score ?? 0]);
  const { at } = linearScale(Math.min(0, ...ends), Math.max(0, ...ends), 1);
  const rows = ranking.map((rank, i) => {
    const { score, low, high } = rank;
    const { label, faint, trouble, cause } = remark(rank);
    const interval = score !== null && styled(el("span", { class: "interval", title: `${figure(low)} to ${figure(high)}` }, el("u"), el("i"), el("b")),
      { zero: at(0), low: at(low ?? score), high: at(high ?? score), score: at(score) });
    return el("tr", { class: faint ? "empty" : "" },
      el("td", { class: "place" }, score === null ? "" : `${i && !ranking[i - 1].ahead_of_next ? "≈ " : ""}${i + 1}`),
      el("th", { scope: "row", title: rank.name }, ...label),
      el("td", { class: "plot" }, interval), el("td", { class: "score" }, figure(score)), el("td", {}, figure(rank.regret)),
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
