// One of an entrant's matches, round by round, as its seat saw it.

/** @import {Ask} from "./api.js" */
/** @import {SeatReplay} from "./laddertypes.js" */
import { complain, poll } from "./api.js";
import { button, el, fill, headings, masthead, panel, say, styled, svg } from "./dom.js";
import { count, figure, lapse } from "./format.js";
import { renew } from "./ladderboard.js";
import { scrolling } from "./leaderboard.js";

/** A number of the round, over its course in the match. @param {string} title @param {number[]} values @param {number} round */
function trace(title, values, round) {
  const top = values.reduce((a, b) => Math.max(a, b), 0) || 1;
  const x = (/** @type {number} */ k) => (100 * k) / Math.max(values.length - 1, 1);
  return el("div", {}, el("p", { class: "note" }, title), el("p", { class: "score" }, figure(values[round - 1])),
    svg("svg", { viewBox: "0 0 100 30", preserveAspectRatio: "none", "aria-hidden": "true" },
      svg("polyline", { class: "line", points: values.map((value, k) => `${x(k)},${30 - (30 * value) / top}`).join(" ") }),
      svg("line", { x1: x(round - 1), x2: x(round - 1), y1: 0, y2: 30 })));
}

/** @param {SeatReplay} replay */
function cellTable({ cells }) {
  const most = Math.max(...cells.map((cell) => cell.invested)) || 1;
  return scrolling("Individuals", headings("individual", "reach", "opinion", "rivals", "you"), el("tbody", {}, ...cells.map((cell) => el("tr", {},
    el("th", { scope: "row" }, String(cell.index)), el("td", {}, figure(cell.reach)), el("td", {}, figure(cell.opinion)), el("td", {}, figure(cell.others)),
    styled(el("td", { class: "invested" }, figure(cell.invested)), { full: cell.invested / most })))));
}

/** @param {Ask} ask @param {string} match */
export function showReplay(ask, match) {
  const [title, status, traces, cells, note] = [el("h2"), el("p"), el("div", { class: "traces" }), el("div"), el("span", { class: "note" })];
  const said = el("p", { class: "said" });
  const saidPanel = panel("own-note", "Your note", el("span", { class: "note" }, "no rival sees it"), said);
  const slider = el("input", { type: "range", min: 1, value: 1, "aria-label": "Round" });
  const back = el("div", { class: "actions" }, el("a", { href: `entrant${location.hash}` }, "Your page"));
  const node = el("div", { class: "sheet ladder" }, masthead("Replay", back));
  const get = (/** @type {string} */ round) => ask(`entrant/matches/${encodeURIComponent(match)}?round=${round}`);

  /** @param {SeatReplay} replay */
  function show(replay) {
    const { round, spent, cause } = replay;
    styled(slider, { full: (round - 1) / Math.max(spent.length - 1, 1) });
    say(title, `Round ${round} of ${spent.length}`);
    const accepted = replay.status === "accepted";
    status.className = accepted ? "note" : "warning";
    say(status, accepted ? `Your move came after ${lapse(replay.seconds)}.` : `Missed (${replay.status})${cause && `: ${cause}`}`);
    fill(traces, trace("spent", spent, round), trace("earned", replay.earned, round), trace("price θ", replay.price, round), trace("budget left", replay.remaining, round));
    say(note, `${replay.cells.length} of ${count(replay.individuals, "individual")}, by reach · rivals is what they invested together`);
    say(said, replay.note ?? "");
    saidPanel.hidden = !replay.note;
    renew(cells, cellTable(replay));
  }

  let asking = false;
  /** Asks for one round at a time, until it has the slider's. */
  async function catchUp() {
    if (asking) return;
    asking = true;
    try {
      for (let round = ""; round !== slider.value;) show(await get((round = slider.value)));
      complain(null);
    } catch (error) {
      complain(error);
    }
    asking = false;
  }
  const step = (/** @type {number} */ by) => () => (slider.stepUp(by), catchUp());
  slider.addEventListener("input", catchUp);

  document.body.append(node);
  poll(0, async () => {
    /** @type {SeatReplay} */
    const first = await get("1");
    slider.max = String(first.spent.length);
    const facts = `against ${first.rivals.join(" · ") || "nobody"} · gain ${figure(first.gain)} · regret ${figure(first.regret)}`;
    fill(node, masthead(`Replay as ${first.name}`, el("p", { class: "note" }, facts), back), el("main", {},
      el("section", { class: "panel" }, el("header", {}, title, status),
        el("div", { class: "stepper" }, button("Back", step(-1)), slider, button("Next", step(1))), traces),
      saidPanel, panel("cells", "Investments", note, cells)));
    show(first);
    return true;
  });
}
