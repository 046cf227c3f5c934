// A room, for its teacher. It shows nothing that is hidden from the students, so it can be projected.

/** @import {Ask} from "./api.js" */
/** @import {Contents, RoomInvitation, RoomStatus} from "./arenatypes.js" */
import { complain, poll } from "./api.js";
import { gradebookButtons } from "./arena.js";
import { button, el, fill, masthead, panel, say } from "./dom.js";
import { count } from "./format.js";
import { cancelGame, Groups } from "./groups.js";
import { qrCode } from "./invite.js";
import { Members } from "./members.js";
import { gameForm } from "./newgame.js";

/** @param {RoomInvitation} invited */
function wayIn({ invitation, address, code, loopback }) {
  return [qrCode(invitation.code), el("div", { class: "details" },
    el("p", {}, "Scan it, or go to"), el("a", { href: invitation.link, target: "_blank", rel: "noreferrer" }, address.replace(/^http:\/\//, "")),
    el("p", {}, "and type"), el("strong", { class: "code" }, code),
    loopback && el("p", { class: "warning" }, "Only this machine can open it. For phones, start with --web-listen :8080."))];
}

/**
 * @param {(order: object) => void} steer
 * @param {number} room @param {number} game @param {boolean} cancelled
 */
function pastGame(steer, room, game, cancelled) {
  if (cancelled) {
    const restore = button("Count it after all", () => steer({ game, cancel: false }));
    return el("span", { class: "note" }, `Game ${game} was cancelled`, restore);
  }
  const debrief = el("a", { href: `?room=${room}&debrief=${game}` }, `Debrief of game ${game}`);
  return el("span", {}, debrief, button("Cancel", () => cancelGame(steer, game), { "aria-label": `Cancel game ${game}` }));
}

/** @param {Ask} ask @param {number} number @param {Contents} contents */
export async function roomHostPage(ask, number, contents) {
  const path = `rooms/${number}`;
  /** @type {[RoomStatus, RoomInvitation]} */
  const [first, invited] = await Promise.all([ask(path), ask(`${path}/invitation`)]);
  let [games, orders, shownPast] = [0, 0, ""];
  /** @param {string} to @param {object} body */
  const order = async (to, body) => {
    const status = await ask(to, body);
    orders++;
    show(status);
  };
  /** @param {object} body */
  const steer = (body) => order(path, body).catch(complain);
  const [groups, members] = [new Groups(steer, number), new Members(ask, path)];
  const [here, past] = [el("span", { class: "note" }), el("p", { class: "past" })];
  const next = panel("next", "Next game", here, gameForm((body) => order(`${path}/games`, { ...body, game: games + 1 }), contents.examples, first.scenario), past);
  const [door, large] = [el("section", { class: "panel way-in", "aria-label": "How to join" }, ...wayIn(invited)), el("dialog", { class: "invite way-in" })];
  fill(large, ...wayIn(invited));
  large.lastElementChild?.append(button("Close", () => large.close()));

  /** @param {RoomStatus} status */
  function show(status) {
    groups.show(status);
    members.show(status);
    next.hidden = status.games.at(-1)?.finished === false;
    door.hidden = status.games.length > 0;
    say(here, `${count(status.to_deal, "student")} will be dealt into groups`);
    const cancelled = status.games.slice(0, -1).map((game) => game.cancelled);
    if (shownPast !== String(cancelled)) fill(past, ...cancelled.map((is, i) => pastGame(steer, number, i + 1, is)));
    shownPast = String(cancelled);
    games = status.games.length;
  }
  show(first);
  poll(400, async () => {
    const before = orders;
    const status = await ask(path);
    if (before === orders) show(status); // or else it may be from before the order
    return false;
  });
  return el("div", { class: "sheet wide" },
    masthead(first.name, el("div", { class: "actions" }, button(`Invite: ${invited.code}`, () => large.showModal()), ...gradebookButtons(ask), el("a", { href: "?" }, "Arena"))),
    el("main", {}, groups.node, el("div", { class: "pair" }, door, next), members.node), large);
}
