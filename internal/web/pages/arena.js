// The host's front page in an arena: its rooms and ladders, and the gradebook.

/** @import {Ask} from "./api.js" */
/** @import {Contents, Entry} from "./arenatypes.js" */
import { complain } from "./api.js";
import { button, el, masthead, panel } from "./dom.js";
import { field, form, scenarioFields } from "./forms.js";
import { studentsPanel } from "./students.js";

/** Buttons that save the gradebook. @param {Ask} ask */
export function gradebookButtons(ask) {
  return ["xlsx", "csv"].map((format) => button(`Gradebook (${format})`, async () => {
    try {
      const file = await ask(`gradebook?format=${format}`);
      // Without a byte-order mark, Excel garbles the accents in a CSV file.
      const address = URL.createObjectURL(format === "csv" ? new Blob(["\ufeff", file], { type: file.type }) : file);
      el("a", { href: address, download: `gradebook.${format}` }).click();
      setTimeout(() => URL.revokeObjectURL(address), 60_000);
    } catch (error) {
      complain(error);
    }
  }));
}

/** @param {Ask} ask @param {"room" | "ladder"} kind @param {Entry[]} entries @param {Contents} contents @param {string} note */
function listing(ask, kind, entries, { examples }, note) {
  const [name, house] = [el("input", { placeholder: "the scenario’s" }), el("input", { placeholder: "learner, mirror, greedy" })];
  const scenario = scenarioFields(examples);
  scenario.list.value = kind === "room" ? "groups" : "lesson-agent";
  const add = async () => {
    const extra = kind === "ladder" && { house: house.value.split(/[\s,]+/).filter(Boolean) };
    const { number } = await ask(`${kind}s`, { name: name.value, ...await scenario.read(), ...extra });
    location.search = `${kind}=${number}`;
  };
  return panel("listing", kind === "room" ? "Rooms" : "Ladders", el("span", { class: "note" }, note),
    el("ul", {}, ...entries.map((entry) => el("li", {}, el("a", { href: `?${kind}=${entry.number}` }, entry.name)))),
    form(`Add a ${kind}`, add, field("Name", name), ...scenario.nodes, kind === "ladder" && field("House strategies", house)));
}

/** @param {Ask} ask @param {Contents} contents */
export function arenaPage(ask, contents) {
  return el("div", { class: "sheet" }, masthead("Arena", el("div", { class: "actions" }, ...gradebookButtons(ask))),
    el("main", {}, listing(ask, "room", contents.rooms, contents, "people play in groups, on their phones"),
      listing(ask, "ladder", contents.ladders, contents, "agents are ranked whenever they connect"), studentsPanel(ask)));
}
