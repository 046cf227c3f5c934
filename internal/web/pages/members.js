// The students of a room, and what their teacher can do for each.

/** @import {Ask} from "./api.js" */
/** @import {RoomStatus} from "./arenatypes.js" */
/** @import {MemberState} from "./studenttypes.js" */
import { complain } from "./api.js";
import { button, el, fill, panel, say } from "./dom.js";
import { count } from "./format.js";
import { field, form } from "./forms.js";
import { qrCode } from "./invite.js";
import { sendRoster } from "./roster.js";
import { dialogHeader, drasticForm, recordForms } from "./students.js";

export class Members {
  #list = el("ul", { class: "students" });
  #note = el("span", { class: "note", role: "status" });
  #missing = el("p", { class: "note" });
  #readmitted = el("p", { class: "warning" });
  #dialog = el("dialog", { class: "member" });
  #locked = false;
  #shown = "";

  /** @param {Ask} ask @param {string} path of the room's routes */
  constructor(ask, path) {
    this.ask = ask;
    this.path = path;
    this.lock = button("Lock the room", () => ask(path, { locked: !this.#locked }).catch(complain), { title: "Let nobody new in" });
    const [file, column] = [el("input", { type: "file", required: "" }), el("input", { placeholder: "found by itself" })];
    const upload = async () => {
      const chosen = /** @type {FileList} */ (file.files)[0];
      const status = await sendRoster(ask, `${path}/roster`, chosen.name, chosen, column.value ? column.value.split("+") : []);
      if (!status) return;
      this.show(status);
      roster.open = false;
    };
    const roster = el("details", {}, el("summary", {}, "Use a roster"),
      form("Use this roster", upload, field("CSV, xlsx or a list of names", file), field("Heading of the names, or First+Last", column)));
    const readmit = async () => {
      /** @type {RoomStatus} */
      const status = await ask(`${path}/readmit`, {});
      this.show(status);
      if (!status.readmitted.students) throw new Error("everyone has been seen today; press one student’s name to move their place");
    };
    const lost = el("details", {}, el("summary", {}, "Has the class lost its places?"),
      form("Let them pick again", readmit, el("p", { class: "note" },
        "That happens when this machine’s address changes. For five minutes, those not seen today can pick their names again.")));
    this.node = panel("members", "Students", el("div", { class: "actions" }, this.#note, this.lock),
      this.#readmitted, this.#list, this.#missing, roster, lost, this.#dialog);
    // A student's own link must not stay in the page.
    this.#dialog.addEventListener("close", () => fill(this.#dialog));
  }

  /** @param {RoomStatus} status */
  show({ members, missing, locked, readmitted }) {
    const minutesLeft = count(Math.max(Math.ceil(readmitted.seconds / 60), 1), "minute");
    say(this.#readmitted, readmitted.students ? `For ${minutesLeft} more, ${count(readmitted.students, "name")} can be picked again.` : "");
    this.lock.setAttribute("aria-pressed", String((this.#locked = locked)));
    say(this.#note, `${members.filter((m) => m.present).length} of ${count(members.length + missing.length, "student")} here`);
    say(this.#missing, missing.length ? `Not in yet: ${missing.join(" · ")}` : "");
    const now = JSON.stringify(members);
    if (now === this.#shown) return;
    this.#shown = now;
    fill(this.#list, ...[...members].sort((a, b) => a.name.localeCompare(b.name)).map((member) => {
      const open = button("", () => this.#open(member).catch(complain), { class: member.present ? "chip on" : "chip away" });
      const remarks = [!member.present && "away", member.guest && "not on the roster"].filter(Boolean).join(", ");
      fill(open, el("bdi", {}, member.name), el("span", { class: "note" }, remarks && ` ${remarks}`));
      return el("li", {}, open);
    }));
  }

  /** @param {MemberState} member */
  async #open({ number, name, student }) {
    const dialog = this.#dialog;
    const students = await this.ask("students");
    /** @param {object} order */
    const amend = (order) => this.ask(`${this.path}/members/${number}`, order);
    const header = dialogHeader(dialog, name);
    const typed = el("input", { value: name, required: "", maxlength: 80 });
    const rename = () => amend({ name: typed.value }).then(() => dialog.close());
    const move = async () => {
      const { link, code } = await amend({ move: true });
      fill(dialog, header, qrCode(code), el("p", {}, "Only this student should scan it. Their old device is out."),
        el("a", { href: link, target: "_blank", rel: "noreferrer" }, link));
      header.querySelector("button")?.focus();
    };
    const remove = async () => {
      const consequence = "If they have played and come back, they are a new student until you merge the two.";
      if (!confirm(`Take ${name} out of the room? ${consequence}`)) return;
      await amend({ remove: true });
      dialog.close();
    };
    fill(dialog, header,
      form("Rename", rename, field("Name", typed)),
      form("Move to another device", move,
        el("p", { class: "note" }, "This shows a code that opens their place, so keep it off the projector.")),
      drasticForm("Remove", remove,
        "A bot plays on for them. Their results stay theirs, and go to nobody who takes the name."),
      ...recordForms(this.ask, student, students, () => dialog.close()));
    dialog.showModal();
  }
}
