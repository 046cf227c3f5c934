// What a teacher can do with a student's record, whatever rooms and ladders they are in.

/** @import {Ask} from "./api.js" */
/** @import {StudentState} from "./studenttypes.js" */
import { complain } from "./api.js";
import { button, el, fill, panel } from "./dom.js";
import { choice, field, form } from "./forms.js";

/**
 * The forms that merge a student with another, and that forget them.
 * @param {Ask} ask @param {string} key @param {StudentState[]} all @param {() => void} done
 */
export function recordForms(ask, key, all, done) {
  const name = all.find(({ student }) => student === key)?.name;
  const others = all.filter(({ student }) => student !== key);
  /** @type {[string, string][]} */
  const options = others.map((other) => [other.student, other.name]);
  const other = choice(["", "choose a student"], ...options);
  other.required = true;

  /** @param {string} question @param {object} order */
  const send = async (question, order) => {
    if (!confirm(`${question} This cannot be undone.`)) return;
    await ask(`students/${key}`, order);
    done();
  };
  const merge = () => send(`Make one student of ${name} and ${other.selectedOptions[0].text}?`, { merge: other.value });
  const forget = () => send(`Erase ${name}, with their results?`, { forget: true });
  return [
    others.length > 0 && form("Merge", merge, field("Is the same person as", other),
      el("p", { class: "note" }, "The roster’s name stays, with the results of both. They keep one place in a room, and one ticket.")),
    form("Forget", forget,
      el("p", { class: "note" }, "Erases their name, id and email from every room, ladder and match. Their rivals’ results stand.")),
  ];
}

/** Everyone in the arena, those who were dropped or removed included. @param {Ask} ask */
export function studentsPanel(ask) {
  const list = el("ul", { class: "students" });
  const dialog = el("dialog", { class: "member" });
  const node = panel("members", "Students", el("span", { class: "note" }, "press a name to merge or forget"), list, dialog);
  node.hidden = true;

  /** @param {StudentState} student @param {StudentState[]} all */
  function open({ student, name, where }, all) {
    const done = () => {
      dialog.close();
      refresh().catch(complain);
    };
    fill(dialog, el("h2", {}, name), el("p", {}, where.length ? `In ${where.join(", ")}.` : "In no room or ladder now."),
      ...recordForms(ask, student, all, done), button("Close", () => dialog.close()));
    dialog.showModal();
  }

  async function refresh() {
    /** @type {StudentState[]} */
    const all = await ask("students");
    node.hidden = all.length === 0;
    fill(list, ...all.map((student) => {
      const gone = student.where.length === 0;
      const chip = button("", () => open(student, all), { class: gone ? "chip away" : "chip on" });
      fill(chip, el("bdi", {}, student.name), gone && el("span", { class: "note" }, " gone"));
      return el("li", {}, chip);
    }));
  }

  refresh().catch(complain);
  return node;
}
