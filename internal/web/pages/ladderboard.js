// A ladder's leaderboard, and what the ladders' pages share.

/** @import {Ask} from "./api.js" */
/** @import {Child} from "./dom.js" */
/** @import {LadderRank, LadderStandings} from "./laddertypes.js" */
import { poll } from "./api.js";
import { el, fill, masthead, panel, say } from "./dom.js";
import { count } from "./format.js";
import { rankingTable } from "./leaderboard.js";

/** Does what a reader asked for, and says in a paragraph why it failed. @param {Element} fault @param {() => Promise<unknown>} action */
export async function attempt(fault, action) {
  say(fault, "");
  try {
    await action();
  } catch (error) {
    say(fault, error instanceof Error ? error.message : String(error));
  }
}

/**
 * Fills an element anew, and keeps the focus and how far its tables are scrolled. They are known by their labels.
 * @param {Element} node @param {Child[]} children
 */
export function renew(node, ...children) {
  const name = (/** @type {Element} */ part) => part.getAttribute("aria-label") ?? part.textContent;
  const parts = () => [.../** @type {NodeListOf<HTMLElement>} */ (node.querySelectorAll("a, button, .scroll"))];
  const before = new Map(parts().map((part) => [name(part), { left: part.scrollLeft, focused: part === document.activeElement }]));
  fill(node, ...children);
  for (const part of parts()) {
    const was = before.get(name(part));
    if (was?.left) part.scrollLeft = was.left;
    if (was?.focused) part.focus({ preventScroll: true });
  }
}

/**
 * Shows a route's answer whenever it changes, until a node has left the page.
 * @template T
 * @param {Element} node @param {() => Promise<T>} get @param {(value: T) => void} show
 */
export function follow(node, get, show) {
  let before = "";
  poll(1000, async () => {
    if (before && !node.isConnected) return true;
    const value = await get();
    const now = JSON.stringify(value);
    if (now !== before) show(value);
    before = now;
    return false;
  });
}

/** How many matches against the house make a score more than provisional. */
const settlingMatches = 100;

/** What the pages say of a provisional score. */
export const provisionalRule =
  `A provisional score ranks below the settled ones until it has ${settlingMatches} matches against the house.`;

/** Says how far a provisional score has come. @param {LadderRank} rank */
export function provisionalTag({ provisional, counted }) {
  return provisional && el("span", { class: "tag provisional" }, `provisional, ${counted} of ${settlingMatches}`);
}

/**
 * Leaving is no trouble in itself, since that is how every agent is stopped. A match that is
 * left too often counts, and then shows by its missed rounds.
 * @param {LadderRank} rank
 */
function remarks(rank) {
  const { name, house, online, agent, missed, score } = rank;
  const label = [
    el("bdi", {}, name),
    house && el("span", { class: "tag" }, "house"),
    online && el("span", { class: "tag online" }, "online"),
    !house && el("small", { title: agent }, el("bdi", {}, agent || "has not played")),
    score !== null && provisionalTag(rank),
  ];
  return { label, faint: house, trouble: [missed && `${count(missed, "round")} missed`] };
}

/**
 * A sheet with a ladder's ranking, which keeps itself fresh.
 * @param {Ask} ask @param {number | string} number
 * @param {Element[]} actions for the masthead
 * @param {Element[]} panels for below the ranking
 * @param {(standings: LadderStandings) => void} [changed]
 */
export function ladderBoard(ask, number, actions, panels, changed) {
  const [facts, state, table] = [el("p", { class: "note" }), el("span"), el("div")];
  const head = () => el("div", { class: "actions" }, state, ...actions);
  let [title, header] = ["Ladder", masthead("Ladder", facts, head())];
  const node = el("div", { class: "sheet ladder" }, header, el("main", {},
    panel("ranking", "Leaderboard", el("span", { class: "note" },
      "score: utility − utility at Nash against the house, with equal luck · ≈ is too close to the one above to call"), table), ...panels));
  follow(node, () => ask(`ladders/${encodeURIComponent(number)}`), (/** @type {LadderStandings} */ standings) => {
    const { name, closed, ranking } = standings;
    if (name !== title) header.replaceWith((header = masthead((title = name), facts, head())));
    const entrants = ranking.filter((rank) => !rank.house);
    say(facts, `${count(entrants.length, "entrant")} · ${entrants.filter((rank) => rank.online).length} online`);
    say(state, closed ? "closed" : "open");
    state.className = closed ? "chip" : "chip on";
    const unsettled = ranking.some((rank) => rank.provisional && rank.score !== null);
    renew(table, rankingTable(ranking, remarks), unsettled && el("p", { class: "note" }, provisionalRule));
    changed?.(standings);
  });
  return node;
}
