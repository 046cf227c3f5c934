// Sending a roster. The teacher first sees what it will change.

/** @import {Ask} from "./api.js" */
/** @import {Child} from "./dom.js" */
/** @import {Changes} from "./studenttypes.js" */
import { button, el } from "./dom.js";
import { count } from "./format.js";
import { encoded } from "./forms.js";

/** @param {string} title in which # is so many students @param {string} note @param {Child[][]} items */
function section(title, note, items) {
  return items.length > 0 && el("section", {}, el("h3", {}, title.replace("#", count(items.length, "student"))),
    note !== "" && el("p", { class: "note" }, note), el("ul", {}, ...items.map((item) => el("li", {}, ...item))));
}

/** @param {string} name */
function shown(name) {
  return [el("bdi", {}, name)];
}

/**
 * @param {Changes} changes
 * @returns {Promise<string[] | null>} the matches by name that the teacher declined, or null to use no roster
 */
function askAbout(changes) {
  const dialog = el("dialog", { class: "member preview" });
  const ticks = changes.by_name.map(() => el("input", { type: "checkbox", checked: "" }));
  const mayBeCorrections = changes.add.length > 0 && changes.drop.length > 0;
  const sections = [
    changes.new_id.length > 0 && el("p", { class: "warning" },
      `It has a new id for the email of ${count(changes.new_id.length, "student")}, such as `,
      ...shown(changes.new_id[0]),
      ". Another id is another student, with no results, and the two cannot be merged. Check the column of ids."),
    section("Matches # by name alone", "Each keeps their results, and gets the row’s id and email. Untick one who is someone else.",
      changes.by_name.map((name, i) => [el("label", {}, ticks[i], ...shown(name))])),
    section("Cannot place #", "Several rows or students have this name. Merge the right two afterwards.",
      changes.unsure.map(shown)),
    section("Renames #", "", changes.rename.map(({ from, to }) => [...shown(from), " → ", ...shown(to)])),
    section("Drops #", `Their results stay.${mayBeCorrections ? " If one is added under a corrected name, merge the two afterwards." : ""}`,
      changes.drop.map(shown)),
    section("Adds #", "", changes.add.map(shown)),
  ].filter((part) => part !== false);
  dialog.append(el("h2", {}, "This roster"), ...(sections.length ? sections : [el("p", {}, "It changes nothing.")]),
    el("div", { class: "actions" }, button("Use it", () => dialog.close("use"), { class: "primary" }), button("Cancel", () => dialog.close())));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => {
    dialog.remove();
    resolve(dialog.returnValue === "use" ? changes.by_name.filter((_, i) => !ticks[i].checked) : null);
  }));
}

/**
 * @param {Ask} ask @param {string} path @param {string} file its name @param {Blob} content @param {string[]} columns
 * @returns {Promise<any>} the route's answer, or null if the teacher cancelled
 */
export async function sendRoster(ask, path, file, content, columns = []) {
  const roster = { file, data: await encoded(content), columns };
  const apart = await askAbout(await ask(path, { ...roster, preview: true }));
  return apart && ask(path, { ...roster, apart });
}
