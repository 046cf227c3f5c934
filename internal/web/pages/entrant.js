// An entrant's own page: its versions, their matches and their misses.

/** @import {Ask} from "./api.js" */
/** @import {EntrantPage, LadderRecord, Played, Version} from "./laddertypes.js" */
import { button, el, headings, masthead, panel } from "./dom.js";
import { count, figure } from "./format.js";
import { follow, provisionalRule, provisionalTag, renew } from "./ladderboard.js";
import { scrolling } from "./leaderboard.js";

/** @param {Played} played */
function when({ ended }) {
  return new Date(ended).toLocaleString("en", { month: "short", day: "numeric", hour: "2-digit", minute: "2-digit", second: "2-digit", hourCycle: "h23" });
}

/** @param {Played} played @param {string[]} seats */
function matchRows(played, seats) {
  const { match, replay, seat, rivals, gain, regret, counted, left, misses = [] } = played;
  const link = { href: `entrant?match=${encodeURIComponent(match)}${location.hash}`, "aria-label": `Replay ${match}` };
  const notes = misses.map((miss) => `${count(miss.rounds, "round")} ${miss.status}, first in round ${miss.first}${miss.cause && `: ${miss.cause}`}`);
  if (left) notes.unshift(`Your agent left or ran out of time${counted ? " too often, so this match counts" : ""}`);
  return [el("tr", {}, el("th", { scope: "row" }, when(played)), el("td", {}, replay && el("a", link, "Replay")),
    el("td", { class: "wide" }, el("bdi", {}, seats[seat])),
    el("td", { class: "wide" }, ...rivals.flatMap((rival, k) => [k > 0 && " · ", el("bdi", {}, rival)])),
    el("td", {}, figure(gain)), el("td", {}, figure(regret)), el("td", { class: "wide" }, counted ? "yes" : "no")),
  ...notes.map((note) => el("tr", {}, el("td", { class: "miss warning", colspan: 7 }, note)))];
}

/** @param {LadderRecord} ladder @param {Version} shown @param {(version: Version) => void} pick */
function versionTable({ name, versions }, shown, pick) {
  const rows = versions.map((version) => el("tr", {},
    el("th", { scope: "row" }, button(version.agent, () => pick(version), { "aria-pressed": String(version === shown), "aria-label": `${version.agent} on ${name}` })),
    el("td", { class: "score" }, figure(version.score), provisionalTag(version)),
    el("td", {}, version.low === null ? "–" : `${figure(version.low)} to ${figure(version.high)}`),
    el("td", {}, figure(version.regret)), el("td", {}, `${version.counted} of ${version.matches}`), el("td", {}, `${version.wins}–${version.losses}`),
    el("td", { class: version.missed ? "warning" : "" }, String(version.missed))));
  return scrolling(`Versions on ${name}`, headings("version", "score", "95% interval", "regret", "matches counted", "against entrants", "rounds missed"), el("tbody", {}, ...rows));
}

/** @param {LadderRecord} ladder @param {string | undefined} agent @param {(version: Version) => void} pick */
function ladderPanels(ladder, agent, pick) {
  const { number, name, closed, seats, versions } = ladder;
  const shown = versions.find((version) => version.agent === agent) ?? versions[0];
  const board = el("a", { href: `ladder?number=${number}`, "aria-label": `Leaderboard of ${name}` }, "Leaderboard");
  const title = closed ? `${name} (closed)` : name;
  if (!shown) return [panel("versions", title, board, el("p", {}, "No match yet. Start your agent with your ticket, and it plays while the ladder is open."))];
  const rule = versions.some((version) => version.provisional) && el("p", { class: "note" }, provisionalRule);
  return [panel("versions", title, board, versionTable(ladder, shown, pick), rule),
    panel("history", `Latest matches of ${shown.agent}`, el("span", { class: "note" }, "gain is utility − utility at Nash, per round · only matches against the house count"),
      scrolling(`Matches on ${name}`, headings("ended", "replay", "seat", "rivals", "gain", "regret", "counts"),
        el("tbody", {}, ...shown.history.flatMap((played) => matchRows(played, seats)))))];
}

/** @param {Ask} ask */
export function showEntrant(ask) {
  const node = el("div", { class: "sheet ladder" });
  /** The version whose matches are shown, for each ladder. @type {Map<number, string>} */
  const picked = new Map();
  /** @param {EntrantPage} page */
  const show = (page) => renew(node,
    masthead(page.name, el("p", { class: "note" }, page.agent),
      el("div", { class: "actions" }, el("span", { class: page.agent ? "chip on" : "chip" }, page.agent ? "online" : "offline"))),
    el("main", {}, page.benched && el("p", { class: "warning" }, "Your agent ran out of time in three matches in a row. It gets no more until you start it again."),
      ...page.ladders.flatMap((ladder) => ladderPanels(ladder, picked.get(ladder.number), ({ agent }) => (picked.set(ladder.number, agent), show(page))))));
  document.body.append(node);
  follow(node, () => ask("entrant"), show);
}
