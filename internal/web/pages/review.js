// The end of a person's match: their place, and then the best that they could have done.

/** @import {Loss, Review, Standing, State} from "./types.js" */
import { Chart } from "./chart.js";
import { el, panel, styled } from "./dom.js";
import { amount, colour, count, figure, percent, wholePercent } from "./format.js";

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

/**
 * A room says who has which place. Elsewhere everyone has one, and those who earned the same share it.
 * @param {Review} review @returns {Standing[]}
 */
function standings({ marks, scores }) {
  /** @param {number} score */
  const place = (score) => 1 + scores.filter((other) => other - score > 1e-9 * other).length;
  return marks?.seats ?? scores.map((score) => ({ state: "", place: place(score), missed: 0 }));
}

/** @param {Standing[]} all @param {number} seat */
function verdict(all, seat) {
  const { state, place } = all[seat];
  if (state === "absent") return "You were absent from this game";
  if (!place) return "You have no place in this game";
  const shared = all.some((other, j) => j !== seat && other.place === place);
  if (place === 1 && !shared) return "You won";
  return `You ${shared ? "share" : "took"} ${ordinal(place)} place of ${all.length}`;
}

/** @param {Standing[]} all @param {State} state @param {Review} review */
function remarks(all, { seat, rounds }, { stand_ins: standIns, missed }) {
  const said = ["The match is over."];
  if (standIns > 0) said.push(`A bot played ${standIns} of ${count(rounds, "round")} for you.`);
  if (missed > 0) said.push(`You missed ${count(missed, "round")}.`);
  if (!all[seat].place) said.push("A place and a mark need at least three quarters of the rounds to be your own.");
  else if (all.some(({ place }) => !place)) said.push("Your place is among all the seats, whoever played them.");
  return said.join(" ");
}

/** A long list has its top and the person's own row. @param {State} state @param {Review} review */
function placing(state, review) {
  const { seat, seats, rounds } = state;
  const { scores } = review;
  const all = standings(review);
  /** @param {number} a @param {number} b */
  const byEarnings = (a, b) => (all[a].place && all[a].place === all[b].place
    ? Number(b === seat) - Number(a === seat)
    : scores[b] - scores[a]);
  /** @param {number} j */
  const row = (j) => {
    const { state: attended, place, missed } = all[j];
    const byBot = attended === "absent" ? "absent: a bot played" : missed > 0 && `bot: ${count(missed, "round")}`;
    return styled(el("li", j === seat ? { "aria-current": "true" } : {},
      el("span", {}, place ? ordinal(place) : "–"),
      el("span", {}, el("span", { class: "dot" }), el("bdi", {}, seats[j]), j === seat && seats[j] !== "you" && " (you)",
        byBot && el("div", { class: "note" }, byBot)),
      el("span", {}, figure(scores[j] * rounds, 4))), { seat: colour(j) });
  };
  const listed = [...scores.keys()].sort(byEarnings).filter((j, i) => scores.length <= 8 || i < 5 || j === seat);
  return panel("places", verdict(all, seat), el("span", { class: "note" }, "earned in all"),
    el("ol", {}, ...listed.map(row)), el("p", { class: "note" }, remarks(all, state, review)));
}

/**
 * Parts a score into what the seat would have earned by itself, and what the player added.
 * @param {State} state @param {Review} review @param {number} efficiency
 */
function luckAndSkill({ rounds }, { utility, regret, stand_ins: standIns }, efficiency) {
  const title = `Your efficiency: ${wholePercent(efficiency)}`;
  const byBot = standIns > 0 && el("span", { class: "note" }, `bot: ${count(standIns, "round")}`);
  const lostShare = 1 - efficiency;
  if (lostShare < 1e-9) {
    return panel("skill", title, byBot, el("p", {}, "You won all that your budget could have won. The rest was luck."));
  }
  // The regret is the share that was lost of all that the budget could have won.
  const attainable = regret * rounds / lostShare;
  const own = efficiency * attainable;
  const earned = utility * rounds;
  return panel("skill", title, byBot,
    el("p", {}, `Of the ${figure(earned)} that you earned, `, el("strong", {}, `${figure(earned - own)} was luck`),
      ": your seat would have earned that if you had spent nothing."),
    el("p", {}, "The other ", el("strong", {}, `${figure(own)} was your own`),
      `. The best play would have added ${figure(attainable)}, and you won ${wholePercent(efficiency)} of that.`),
    el("p", { class: "note" }, "The class is ranked by efficiency. Your place in the group has the luck in it."));
}

/** @param {State} state @param {Review} review */
export function reviewPage(state, review) {
  const { seat, rounds, budget } = state;
  const { utility, regret, unspent, marks } = review;
  if (marks?.seats[seat].state === "absent") return el("div", { class: "review" }, placing(state, review));
  const efficiency = marks?.efficiency ?? null;
  const negligible = 1e-6 * utility;
  const worst = review.worst.filter(({ loss }) => loss > negligible);
  const chart = new Chart({ label: "Spending by round", last: rounds, zero: true });
  chart.show(review.rounds.map(({ round }) => round), [
    { seat, values: review.rounds.map(({ best }) => best), dashed: true }, { seat, values: review.rounds.map(({ spent }) => spent) },
  ]);
  return el("div", { class: "review" },
    placing(state, review),
    efficiency !== null && luckAndSkill(state, review, efficiency),
    panel("outcome", "Could you have done better?", null,
      el("p", {}, regret > negligible
        ? "Had you known every round, and had your rivals moved just as they did, " +
          `you could have earned ${amount((utility + regret) * rounds)} instead of ${amount(utility * rounds)}` +
          `${utility ? `, which is ${percent(regret / utility)} more` : ""}. That gap is your regret.`
        : "Against the moves that your rivals made, you could have done no better."),
      el("dl", {}, statistic("your regret", figure(regret)), statistic("you earned", figure(utility)), statistic("at Nash", figure(review.nash_utility))),
      el("p", { class: "note" }, "These are per round. At Nash is what you would earn if everyone played their best against each other.")),
    (worst.length > 0 || unspent > negligible) && panel("losses", "Where you lost most", el("span", { class: "note" }, `of ${figure(regret * rounds, 2)} in all`),
      el("ol", {}, unspent > 0.01 * regret * rounds && el("li", {}, el("strong", {}, `Unspent budget cost you ${figure(unspent, 2)}`),
        el("span", {}, `You kept ${amount(budget - review.spent)} of ${amount(budget)}, and it is worth nothing now.`)), ...worst.map(lostRound)),
      el("p", { class: "note" }, `These count a unit of budget as worth ${figure(review.price, 2)}, its price θ in hindsight.`)),
    review.rounds.length > 1 && panel("spending", "Spending by round", el("span", { class: "note" }, "dashed: the best in hindsight"), chart.node));
}
