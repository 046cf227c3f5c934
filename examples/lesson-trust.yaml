# Three equal seats that believe each other's prices. Then one of them reports a false price:
#     hustings run lesson-trust --set influencers.red.strategy=liar --web
name: a matter of trust
rounds: 100
seed: 1
network:
  generate: {model: scale-free, individuals: 20, degree: 2, seed: 1}
durations: {values: [0.1, 20], weights: [3, 1]}
opinions: {dirichlet: 1}
prices: relayed
influencers:
  - {name: red, budget_per_round: 10}
  - {name: blue, budget_per_round: 10}
  - {name: green, budget_per_round: 10}
