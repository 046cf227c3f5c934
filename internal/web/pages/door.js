// How a student gets into a room: by its code, and then under a name.

/** @import {Entry} from "./arenatypes.js" */
/** @import {Door} from "./studenttypes.js" */
import { client, stored } from "./api.js";
import { button, el, fill, masthead, panel } from "./dom.js";
import { field, form } from "./forms.js";

/** @param {string} title @param {import("./dom.js").Child[]} children */
export function sheet(title, ...children) {
  return el("div", { class: "player" }, masthead(title), el("main", {}, ...children));
}

/** @param {Entry[]} ladders @param {(room: string) => void} found */
export function codePage(ladders, found) {
  const code = el("input", { class: "code", required: "", autocomplete: "off", autocapitalize: "characters", spellcheck: "false", placeholder: "ABCD-2345" });
  const send = async () => found((await client("")("code", { code: code.value })).token);
  return sheet("Welcome", panel("door", "Join a room", null, form("Enter", send, field("The code on your teacher’s screen", code))),
    ladders.length > 0 && panel("boards", "Leaderboards", null, ...ladders.map(({ number, name }) => el("a", { href: `ladder?number=${number}` }, name))));
}

/** @param {string} room its token @param {Door} door @param {string} notice @param {(member: string) => void} joined */
export function namePage(room, door, notice, joined) {
  // With this, a request whose answer was lost can be sent again.
  const device = stored("localStorage", "device") || stored("localStorage", "device", crypto.getRandomValues(new Uint32Array(6)).join("-"));
  const name = el("input", { required: "", maxlength: 80, autocomplete: door.free.length ? "off" : "name" });
  const names = el("div", { class: "names" });
  const entry = form("Join", async () => joined((await client(room)("room/join", { name: name.value, device })).token),
    field(door.free.length ? "Pick your name below, or type it" : "Your name, as your teacher knows it", name));
  /** @param {string} text */
  const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const list = () => {
    const words = plain(name.value).split(/[\s,]+/);
    fill(names, ...door.free.filter((free) => words.every((word) => plain(free).includes(word))).map((free) => button(free, () => {
      name.value = free;
      list();
      entry.querySelector("button")?.focus();
    })));
  };
  name.addEventListener("input", list);
  list();
  return sheet(door.name, panel("door", "Who are you?", null, el("p", { class: "warning" }, notice),
    door.locked ? el("p", {}, "This room lets nobody new in. Ask your teacher, and then load this page again.") : entry, names));
}
