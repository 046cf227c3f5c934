// The host's dialog that brings people to their seats.

/** @import {Invitation, Invitations} from "./types.js" */
import { button, el, fill, svg } from "./dom.js";

/** @param {string[]} rows */
export function qrCode(rows) {
  const quiet = 4; // scanners need a white margin
  const size = rows.length + 2 * quiet;
  const squares = rows.flatMap((row, y) => [...row.matchAll(/1+/g)].map(({ index, 0: run }) =>
    `M${index + quiet} ${y + quiet}h${run.length}v1h${-run.length}z`));
  return svg("svg", { class: "qr", viewBox: `0 0 ${size} ${size}`, role: "img", "aria-label": "QR code of the link" },
    svg("path", { d: squares.join("") }));
}

/** @param {Invitations} invitations @param {Element[]} extras what else it is to hold */
export function inviteDialog({ class: anyone, seats, loopback }, ...extras) {
  const all = [anyone, ...(seats ?? [])];
  const choice = el("select", {}, ...all.map(({ name }, i) => el("option", { value: i }, i ? name : "any free seat")));
  const [code, link] = [el("div"), el("a", { target: "_blank", rel: "noreferrer" })];
  /** @param {Invitation} invitation */
  const show = (invitation) => {
    fill(code, qrCode(invitation.code));
    link.href = link.textContent = invitation.link;
  };
  choice.addEventListener("change", () => show(all[choice.selectedIndex]));
  const dialog = el("dialog", { class: "invite" });
  dialog.append(code, el("div", { class: "details" },
    el("h2", { tabindex: -1, autofocus: "" }, "Scan to play"), link, el("label", {}, "This code is for", choice),
    loopback && el("p", { class: "warning" }, "Only this machine can open it. For phones, start with --web-listen :8080."),
    ...extras, button("Close", () => dialog.close())));
  // A seat's own link must not be on the screen the next time that it is opened.
  dialog.addEventListener("close", () => show(all[(choice.selectedIndex = 0)]));
  show(anyone);
  return dialog;
}
