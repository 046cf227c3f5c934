// A student's page in an arena. It stays open from game to game.

/** @import {Whereabouts} from "./arenatypes.js" */
import { client, complain, poll, Refusal, stored } from "./api.js";
import { codePage, namePage, sheet } from "./door.js";
import { button, el, panel, say } from "./dom.js";
import { sentence } from "./forms.js";
import { SeatPage } from "./seat.js";

const stage = el("div");
document.body.append(stage);

/** @param {string} key @param {string} [value] "-" is none */
function memory(key, value) {
  return stored("localStorage", key, value).replace(/^-$/, "");
}

/** The address bar gets the room's link, so that one who passes it on gives away no place. @param {string} room @param {string} member */
function remember(room, member) {
  memory("room", room);
  memory(`member ${room}`, member);
  history.replaceState(null, "", `#${memory(`member ${room}`) === member ? room : `me-${member}`}`);
}

/** @param {Whereabouts} me */
function outlook({ game, playing, cancelled, group, left, seat }) {
  const next = "Keep this page open: the next game will appear here.";
  if (left) return "You will be dealt into no game, and nobody waits for you. Your results stay.";
  if (cancelled) return `Your teacher cancelled game ${game}, so it leaves no marks. ${next}`;
  if (seat?.review) return playing ? "Other groups are still playing. Keep this page open for the next game." : next;
  if (!playing) return "Keep this page open. The game will appear here when your teacher starts it.";
  if (group) return "Your game will be back in a moment.";
  return `Game ${game} has no free seat just now. Keep this page open: you get a seat if one comes free, ` +
    "and you are in the next game. Your teacher can also seat you.";
}

/** @param {string} member @param {string} room its token, if that is known */
function follow(member, room) {
  const ask = client(member);
  const [status, where] = [el("p", { role: "status" }), el("span")];
  const notYou = button("Not you?", () => {
    if (!confirm("Give up this name? Only your teacher can give it back to you.")) return;
    memory(`member ${room}`, "-");
    memory("device", crypto.getRandomValues(new Uint32Array(6)).join("-"));
    history.replaceState(null, "", `#${room}`);
    location.reload();
  });
  /** @type {SeatPage | null} */
  let page = null;
  let [tag, shown, inGame] = ["", "", false];
  /** @param {boolean} left */
  const setLeft = (left) => ask("room/me", { left }).then(show, complain);
  const leave = button("Leave", () => {
    if (!inGame || confirm("Leave the game? A bot plays on for you, and you may lose your mark.")) setLeft(true);
  });
  const back = button("I’m back", () => setLeft(false), { class: "primary" });
  const footer = el("footer", { class: "whereabouts note" }, where, el("span", {}, leave, " ", notYou));

  /** @param {Whereabouts} me */
  function show(me) {
    const seat = me.left ? null : me.seat;
    const view = JSON.stringify([me.name, me.left, seat?.match, seat?.seat]);
    if (view !== shown) {
      page = seat && new SeatPage(ask, seat);
      const title = `${me.left ? "You have left" : "You are in"}, ${me.name}`;
      stage.replaceChildren(page?.node ?? sheet(me.room, panel("waiting", title, null, status, me.left && back)), footer);
    }
    shown = view;
    inGame = Boolean(seat?.round);
    leave.hidden = me.left;
    if (seat && page?.show(seat)) footer.prepend(status);
    else if (seat) status.remove();
    say(status, outlook(me));
    say(where, `${me.room}${me.group ? ` · game ${me.game}, group ${me.group}` : ""}`);
  }

  poll(0, async () => {
    /** @type {Whereabouts} */
    let me;
    try {
      me = await ask(`room/me?after=${tag}`);
    } catch (error) {
      if (!(error instanceof Refusal && error.status === 401)) throw error;
      if (room && memory(`member ${room}`) === member) memory(`member ${room}`, "-");
      knock(room, sentence(error));
      return true;
    }
    if (!tag) remember((room = me.door), member);
    tag = me.tag;
    show(me);
    return false;
  });
}

/** Asks for the code unless the room is known, and then for a name unless that is. @param {string} room @param {string} notice */
function knock(room, notice = "") {
  const member = room && !notice && memory(`member ${room}`);
  if (member) return follow(member, room);
  poll(0, async () => {
    const door = room && await client(room)("room").catch((error) => {
      if (!(error instanceof Refusal && error.status === 401)) throw error;
      notice ||= sentence(error);
    });
    if (door) {
      history.replaceState(null, "", `#${room}`);
      stage.replaceChildren(namePage(room, door, notice, (token) => follow(token, room)));
    } else {
      stage.replaceChildren(codePage(await client("")("ladders"), knock));
      stage.querySelector("form")?.before(el("p", { class: "warning" }, notice));
    }
    return true;
  });
}

// A bot may play for a phone that goes to sleep. Browsers allow this only over HTTPS.
const stayAwake = () => document.hidden || navigator.wakeLock?.request().catch(() => null);
document.addEventListener("visibilitychange", stayAwake);
stayAwake();

addEventListener("hashchange", () => location.reload());
const given = location.hash.slice(1);
if (given.startsWith("me-")) follow(given.slice(3), "");
else knock(given);
