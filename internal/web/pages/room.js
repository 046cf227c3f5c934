// A student's page in an arena. It stays open from game to game.

/** @import {Whereabouts} from "./arenatypes.js" */
import { client, poll, Refusal, stored } from "./api.js";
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
function outlook({ game, playing, group, seat }) {
  if (seat?.review) return playing ? "Other groups are still playing. Keep this page open for the next game." : "Keep this page open: the next game will appear here.";
  if (group && playing) return "Your game will be back in a moment.";
  return playing ? `Game ${game} began without you. You will be in the next, so keep this page open.` : "Keep this page open. The game will appear here when your teacher starts it.";
}

/** @param {string} member @param {string} room its token, if that is known */
function follow(member, room) {
  const ask = client(member);
  const [status, where] = [el("p", { role: "status" }), el("span")];
  const leave = button("Not you?", () => {
    if (!confirm("Leave this place? Only your teacher can give it back to you.")) return;
    memory(`member ${room}`, "-");
    memory("device", crypto.getRandomValues(new Uint32Array(6)).join("-"));
    history.replaceState(null, "", `#${room}`);
    location.reload();
  });
  const footer = el("footer", { class: "whereabouts note" }, where, leave);
  /** @type {SeatPage | null} */
  let page = null;
  let [tag, shown] = ["", ""];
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
    const view = JSON.stringify([me.name, me.seat?.match]);
    if (view !== shown) {
      page = me.seat && new SeatPage(ask, me.seat);
      stage.replaceChildren(page?.node ?? sheet(me.room, panel("waiting", `You are in, ${me.name}`, null, status)), footer);
    }
    [tag, shown] = [me.tag, view];
    if (me.seat && page?.show(me.seat)) footer.prepend(status);
    else if (me.seat) status.remove();
    say(status, outlook(me));
    say(where, `${me.room}${me.group ? ` · game ${me.game}, group ${me.group}` : ""}`);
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

// A phone that goes to sleep counts as gone. Browsers allow this only over HTTPS.
const stayAwake = () => document.hidden || navigator.wakeLock?.request().catch(() => null);
document.addEventListener("visibilitychange", stayAwake);
stayAwake();

addEventListener("hashchange", () => location.reload());
const given = location.hash.slice(1);
if (given.startsWith("me-")) follow(given.slice(3), "");
else knock(given);
