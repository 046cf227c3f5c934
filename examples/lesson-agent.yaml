# For a class's ladder or tournament. It has no seed, so nobody can know the rounds beforehand:
#     hustings tournament lesson-agent --entrant learner --entrant greedy --entrant 'mine=python3 agent.py'
name: the class tournament
rounds: 100
network:
  generate: {model: scale-free, individuals: 20, degree: 2}
durations: {values: [0.1, 20], weights: [3, 1]}
opinions: {dirichlet: 1}
information: full
prices: authority
deadline: 1s
time_bank: 5s
influencers:
  - {name: red, budget_per_round: 10}
  - {name: blue, budget_per_round: 10}
  - {name: green, budget_per_round: 10}
