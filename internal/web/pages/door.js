// How a student gets into a room: by its code, and then under a name.

/** @import {Entry} from "./arenatypes.js" */
/** @import {Door} from "./studenttypes.js" */
import { client, poll, stored } from "./api.js";
import { button, el, fill, masthead, panel } from "./dom.js";
import { field, form } from "./forms.js";

const watchEvery = 2000; // milliseconds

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

/** @param {string} text */
function plain(text) {
  return text.normalize("NFD").replace(/[\p{M}'’]/gu, "").toLowerCase();
}

/** Namesakes get one button between them, since they cannot know which letter is theirs. @param {Door} door */
function namesToPick({ free, namesakes }) {
  return [...new Set(free.map((label) => namesakes.find((name) => label.replace(/ \([A-Z]+\)$/, "") === name) ?? label))];
}

/** @param {string} room its token @param {Door} door @param {string} notice @param {(member: string) => void} joined */
export function namePage(room, door, notice, joined) {
  const ask = client(room);
  // With this, a request whose answer was lost can be sent again.
  const device = stored("localStorage", "device") || stored("localStorage", "device", crypto.getRandomValues(new Uint32Array(6)).join("-"));
  const name = el("input", { required: "", maxlength: 80, autocomplete: door.free.length ? "off" : "name" });
  const mark = el("input", { maxlength: 80, autocomplete: "off", autocapitalize: "none", spellcheck: "false" });
  const markField = field("Someone else has that name too. Your student number or email, which nobody will see", mark);
  const names = el("div", { class: "names" });

  /** @param {boolean} isNew the student has said that none of the offers is them */
  const join = async (isNew) => {
    const typed = mark.required ? `${name.value.trim()} (${mark.value.trim()})` : name.value;
    /** @type {string[]} */
    const offers = isNew ? [] : await ask("room/offers", { name: typed });
    if (offers.length > 0) return offer(offers);
    joined((await ask("room/join", { name: typed, device, new: isNew })).token);
  };
  let declined = "";
  const entry = form("Join", () => join(declined === name.value),
    field(door.free.length ? "Pick your name below, or type it" : "Your name, as your teacher knows it", name), markField);

  const submit = /** @type {HTMLButtonElement} */ (entry.querySelector("button"));
  const shut = el("p", {}, "This room lets nobody new in. Ask your teacher.");

  /** @param {string} label */
  function take(label) {
    name.value = label;
    update();
    (mark.required ? mark : submit).focus();
  }

  /** @param {string[]} offers */
  function offer(offers) {
    const answers = namesToPick({ ...door, free: offers }).map((label) => button(`Yes, I am ${label}`, () => {
      take(label);
      if (!mark.required) entry.requestSubmit();
    }, { class: "primary" }));
    const decline = button("No, I am not on the list", () => {
      declined = name.value;
      update();
      entry.requestSubmit();
    });
    fill(names, el("p", { role: "alert" }, "The list has a name like that. Is it yours?"), ...answers, decline);
    submit.hidden = true;
    answers[0].focus();
  }

  function update() {
    const words = plain(name.value).split(/[\s,]+/);
    const fitting = namesToPick(door).filter((free) => words.every((word) => plain(free).includes(word)));
    const others = fitting.filter((free) => free !== name.value);
    fill(names, ...others.map((free) => button(free, () => take(free))));
    submit.hidden = false;
    entry.hidden = door.locked && door.free.length === 0;
    shut.hidden = !entry.hidden;
    mark.required = door.namesakes.some((shared) => plain(shared) === plain(name.value.trim()));
    markField.hidden = !mark.required;
  }

  name.addEventListener("input", update);
  update();
  const page = sheet(door.name,
    panel("door", "Who are you?", null, el("p", { class: "warning" }, notice), shut, entry, names));

  // The teacher may free names while the class waits here. A name that is taken changes nothing,
  // or the list would move under a finger.
  const watch = async () => {
    if (!page.isConnected) return true;
    /** @type {Door} */
    const now = await ask("room");
    const hasOpened = now.locked !== door.locked || now.free.some((free) => !door.free.includes(free));
    if (hasOpened) {
      door = now;
      update();
    }
    return false;
  };
  setTimeout(() => poll(watchEvery, watch), watchEvery);
  return page;
}
