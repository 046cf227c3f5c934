// The host's page of one ladder: its ranking, its entrants and their tickets.

/** @import {Ask} from "./api.js" */
/** @import {Pass} from "./laddertypes.js" */
import { button, el, fill, headings, panel, say } from "./dom.js";
import { count } from "./format.js";
import { attempt, ladderBoard, renew } from "./ladderboard.js";
import { scrolling } from "./leaderboard.js";
import { sendRoster } from "./roster.js";

/** @param {Pass} pass */
function saveTicket({ name, ticket }) {
  const href = URL.createObjectURL(new Blob([`${ticket}\n`], { type: "application/octet-stream" }));
  el("a", { href, download: `${name}.ticket` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {Ask} ask @param {string} path @param {() => Promise<void>} added */
function addingPanel(ask, path, added) {
  const [names, file] = [el("textarea", { rows: 3 }), el("input", { type: "file", accept: ".csv,.tsv,.txt,.xlsx" })];
  const [done, fault] = [el("p", { role: "status" }), el("p", { class: "warning", role: "alert" })];
  /** @param {string} name @param {Blob} data @param {{value: string}} field */
  const send = (name, data, field) => attempt(fault, async () => {
    say(done, "");
    /** @type {Pass[] | null} */
    const passes = await sendRoster(ask, path, name, data);
    if (!passes) return;
    field.value = "";
    say(done, `${count(passes.length, "entrant")} entered. Anyone who had a ticket keeps it.`);
    await added();
  });
  // As a table with a heading, so that a name may have a comma in it or look like a heading.
  const typed = () => new Blob([["name", ...names.value.split("\n").filter((name) => name.trim()).map((name) => `"${name.replaceAll('"', '""')}"`)].join("\n")]);
  const add = () => (names.value.trim() ? send("names.csv", typed(), names) : say(fault, "Type a name first."));
  file.addEventListener("change", () => file.files?.[0] && send(file.files[0].name, file.files[0], file).then(() => (file.value = "")));
  return panel("adding", "Add entrants", null, el("label", { class: "above" }, "Names, one on each line", names),
    el("div", { class: "actions" }, button("Add", add, { class: "primary" }), el("label", {}, "or pick a roster", file)), done, fault);
}

/** The tickets, which are asked for only once the host wants to see them. @param {Ask} ask @param {string} path of the ladder */
function ticketsPanel(ask, path) {
  const [list, done, fault] = [el("div"), el("p", { role: "status" }), el("p", { class: "warning", role: "alert" })];
  let [shown, doubted] = [false, ""];
  const toggle = button("Show tickets", () => change(() => ((shown = !shown), (doubted = ""))));

  /** @param {() => unknown} action */
  const change = (action) => attempt(fault, async () => {
    say(done, "");
    await action();
    /** @type {Pass[]} */
    const passes = shown ? await ask(`${path}/entrants`) : [];
    say(toggle, shown ? "Hide tickets" : "Show tickets");
    if (!shown || !passes.length) return fill(list, shown && el("p", {}, "There are no entrants yet."));
    renew(list, scrolling("Tickets", headings("entrant", "ticket and page"), el("tbody", {}, ...passes.map(row))));
  });

  /** @param {Pass} pass */
  function row(pass) {
    const { name, page } = pass;
    const replace = async () => {
      await ask("tickets", { replace: name });
      doubted = "";
      say(done, `${name} has a new ticket and a new page.`);
    };
    const remove = async () => {
      if (!confirm(`Take ${name} off this ladder, and out of its gradebook? Adding them again brings their scores back.`)) return;
      await ask(`${path}/remove`, { name });
      say(done, `${name} is off this ladder.`);
    };
    // Replace and Keep have one label, so that the focus passes between them.
    const doubt = { "aria-label": `Replace or keep the ticket of ${name}` };
    const controls = name === doubted
      ? [el("span", { class: "warning" }, "The old ticket and page stop working at once."),
        button("Replace it", () => change(replace), { class: "primary" }), button("Keep", () => change(() => (doubted = "")), doubt)]
      : [el("a", { href: page, target: "_blank", rel: "noreferrer", "aria-label": `Page of ${name}` }, "Page"),
        button("Download", () => saveTicket(pass), { "aria-label": `Download the ticket of ${name}` }), button("Replace", () => change(() => (doubted = name)), doubt),
        button("Remove", () => change(remove), { "aria-label": `Remove ${name} from this ladder` })];
    return el("tr", {}, el("th", { scope: "row", title: name }, el("bdi", {}, name)), el("td", {}, el("div", { class: "actions" }, ...controls)));
  }

  const node = panel("tickets", "Tickets", toggle, el("p", { class: "note" }, "A ticket and a page’s link are secrets. Send each only to its entrant."), done, fault, list);
  return { node, refresh: () => change(() => {}) };
}

/** @param {Ask} ask @param {number | string} number @returns {Element} */
export function ladderHostPage(ask, number) {
  const path = `ladders/${encodeURIComponent(number)}`;
  const fault = el("p", { class: "warning", role: "alert" });
  let closed = false;
  /** @param {{closed: boolean}} state */
  const showState = (state) => {
    closed = state.closed;
    say(toggle, closed ? "Reopen the ladder" : "Close the ladder");
  };
  const toggle = button("Close the ladder", () => attempt(fault, async () => showState(await ask(path, { closed: !closed }))));
  const tickets = ticketsPanel(ask, path);
  const links = [el("a", { href: `ladder?number=${encodeURIComponent(number)}` }, "Public page"), el("a", { href: "?" }, "Arena")];
  return ladderBoard(ask, number, [fault, toggle, ...links], [addingPanel(ask, `${path}/entrants`, tickets.refresh), tickets.node], showState);
}
