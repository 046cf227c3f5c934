// The form with which a teacher starts a game.

import { el } from "./dom.js";
import { choice, field, form, scenarioFields } from "./forms.js";

/**
 * @param {(order: object) => Promise<unknown>} start
 * @param {string[]} examples @param {string} own the room's scenario
 */
export function gameForm(start, examples, own) {
  const scenario = scenarioFields(examples, own);
  const unchanged = "as in the scenario";
  const information = choice(["", unchanged], ["full", "full: everyone’s opinions"], ["partial", "partial: only one’s own"]);
  const carryOver = choice(["", unchanged], ["0", "none"], ["0.5", "50%"], ["0.9", "90%"], ["1", "100%"]);
  const deadline = choice(["", unchanged], ["none", "no limit"], ["20s", "20 seconds"], ["45s", "45 seconds"], ["90s", "90 seconds"]);
  const [rounds, size] = [0, 1].map(() => el("input", { type: "number", min: 1, placeholder: unchanged }));
  const others = el("textarea", { rows: 1, placeholder: "KEY=VALUE, one to a line", spellcheck: "false" });
  const [sameDraws, hints, network] = [0, 1, 2].map(() => el("input", { type: "checkbox" }));
  network.checked = true;
  const send = async () => {
    const settings = Object.entries({ information, carry_over: carryOver, rounds, deadline })
      .filter(([, control]) => control.value).map(([key, control]) => `${key}=${control.value}`);
    settings.push(...others.value.split("\n").map((line) => line.trim()).filter(Boolean));
    await start({
      ...await scenario.read(), settings, size: size.valueAsNumber || 0, same_draws: sameDraws.checked, hints: hints.checked, hide_network: !network.checked,
    });
  };
  return form("Start the game", send, ...scenario.nodes, field("Information", information), field("Carry-over", carryOver), field("Rounds", rounds),
    field("Time for a round", deadline), field("People in a group", size), field("Other settings", others),
    el("div", { class: "checks" }, el("label", {}, network, "Show the network and its names"), el("label", {}, hints, "Allow hints"),
      el("label", {}, sameDraws, "Same draws as the last game")));
}
