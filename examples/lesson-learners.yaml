# The game of lesson-pacing, with every seat alike, for learners to take:
#     hustings sweep lesson-learners --vary 'influencers.*.strategy=greedy,mirror,resolve' --out learners
name: three influencers learn to pace
rounds: 200
seed: 1
network:
  generate: {model: scale-free, individuals: 30, degree: 2, seed: 1}
durations: {values: [0.1, 20], weights: [4, 1]}
opinions: {dirichlet: 10}
influencers:
  - {name: red, budget_per_round: 1}
  - {name: blue, budget_per_round: 1}
  - {name: green, budget_per_round: 1}
