// The end of a person's match: their place, and then the best that they could have done.

/** @import {Loss, Review, State} from "./types.js" */
import { Chart } from "./chart.js";
import { el, panel, styled } from "./dom.js";
import { amount, colour, count, figure, percent } from "./format.js";

/** @param {string} name @param {string} value */
function statistic(name, value) {
  return el("div", {}, el("dt", {}, name), el("dd", {}, value));
}

/** @param {Loss} loss */
function lostRound({ round, loss, spent, best, individual, spent_there: there, best_there: bestThere }) {
  return el("li", {}, el("strong", {}, `Round ${round} cost you ${figure(loss, 2)}`),
    el("span", {}, `You spent ${amount(spent, 2)}, and the best was ${amount(best, 2)}. The costliest choice was `,
      el("bdi", {}, individual), `: ${amount(there, 2)}, where ${amount(bestThere, 2)} was best.`));
}

/** @param {number} place */
function ordinal(place) {
  return `${place}${(Math.floor(place / 10) % 10 !== 1 && ["", "st", "nd", "rd"][place % 10]) || "th"}`;
}

/** Those who earned the same share a place. A long list has its top and the person's own row. @param {State} state @param {Review} review */
function placing({ seat, seats, rounds }, { scores, stand_ins: standIns, missed }) {
  const places = scores.map((score) => 1 + scores.filter((other) => other - score > 1e-9 * other).length);
  const order = [...scores.keys()].sort((a, b) => places[a] - places[b] || Number(b === seat) - Number(a === seat));
  const [place, shared] = [places[seat], places.some((other, j) => j !== seat && other === places[seat])];
  const title = place === 1 && !shared ? "You won" : `You ${shared ? "share" : "took"} ${ordinal(place)} place of ${seats.length}`;
  const rows = order.filter((j, i) => order.length <= 8 || i < 5 || j === seat).map((j) => styled(el("li", j === seat ? { "aria-current": "true" } : {},
    el("span", {}, ordinal(places[j])), el("span", {}, el("span", { class: "dot" }), el("bdi", {}, seats[j]), j === seat && seats[j] !== "you" && " (you)"),
    el("span", {}, figure(scores[j] * rounds, 4))), { seat: colour(j) }));
  return panel("places", title, el("span", { class: "note" }, "earned in all"), el("ol", {}, ...rows),
    el("p", { class: "note" }, "The match is over.", standIns > 0 && ` A bot played ${count(standIns, "round")} for you.`,
      missed > 0 && ` You missed ${count(missed, "round")}.`));
}

/** @param {State} state @param {Review} review */
export function reviewPage(state, review) {
  const { seat, rounds, budget } = state;
  const { utility, regret, unspent } = review;
  const negligible = 1e-6 * utility;
  const worst = review.worst.filter(({ loss }) => loss > negligible);
  const chart = new Chart({ label: "Spending by round", last: rounds, zero: true });
  chart.show(review.rounds.map(({ round }) => round), [
    { seat, values: review.rounds.map(({ best }) => best), dashed: true }, { seat, values: review.rounds.map(({ spent }) => spent) },
  ]);
  return el("div", { class: "review" },
    placing(state, review),
    panel("outcome", "Could you have done better?", null,
      el("p", {}, regret > negligible
        ? `Had you known every round and every rival’s move, you could have earned ${amount((utility + regret) * rounds)} instead of ${amount(utility * rounds)}` +
          `${utility ? `, which is ${percent(regret / utility)} more` : ""}. That gap is your regret.`
        : "Even in hindsight, you could have done no better."),
      el("dl", {}, statistic("your regret", figure(regret)), statistic("you earned", figure(utility)), statistic("at Nash", figure(review.nash_utility))),
      el("p", { class: "note" }, "These are per round. At Nash is what you would earn if everyone played their best against each other.")),
    (worst.length > 0 || unspent > negligible) && panel("losses", "Where you lost most", el("span", { class: "note" }, `of ${figure(regret * rounds, 2)} in all`),
      el("ol", {}, unspent > 0.01 * regret * rounds && el("li", {}, el("strong", {}, `Unspent budget cost you ${figure(unspent, 2)}`),
        el("span", {}, `You kept ${amount(budget - review.spent)} of ${amount(budget)}, and it is worth nothing now.`)), ...worst.map(lostRound)),
      el("p", { class: "note" }, `These count a unit of budget as worth ${figure(review.price, 2)}, its price θ in hindsight.`)),
    review.rounds.length > 1 && panel("spending", "Spending by round", el("span", { class: "note" }, "dashed: the best in hindsight"), chart.node));
}
