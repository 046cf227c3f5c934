// A person's page.

import { client, poll, stored } from "./api.js";
import { SeatPage } from "./seat.js";

/** The class's link gives a browser one seat, however often it is opened. */
async function seatToken() {
  const token = location.hash.slice(1);
  if (!token) throw new Error("this page needs your whole link, with the part after #");
  if (location.pathname !== "/join") return token;
  const own = stored("localStorage", `seat ${token}`) || stored("localStorage", `seat ${token}`, (await client(token)("join", {})).token);
  history.replaceState(null, "", `/play#${own}`);
  return own;
}

addEventListener("hashchange", () => location.reload());
/** @type {SeatPage | undefined} */
let page;
poll(400, async () => {
  const ask = page?.ask ?? client(await seatToken());
  const state = await ask("seat");
  if (!page) document.body.append((page = new SeatPage(ask, state)).node);
  return page.show(state);
});
