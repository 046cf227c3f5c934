# You against two bots that play Algorithm 1, all with the same budget:
#     hustings run play --web
name: the town election
rounds: 12
network:
  names: [Mayor, Editor, Teacher, Baker, Farmer, Student]
  laplacian:                     # a row says whom that individual listens to
    - [0.3, -0.2, 0, 0, -0.1, 0]
    - [-0.3, 0.4, -0.1, 0, 0, 0]
    - [0, -0.3, 0.4, 0, 0, -0.1]
    - [-0.3, -0.1, 0, 0.5, -0.1, 0]
    - [-0.2, 0, 0, -0.2, 0.4, 0]
    - [0, -0.1, -0.4, -0.1, 0, 0.6]
durations: {values: [0.5, 2, 8]}
opinions: {dirichlet: 1}
information: full
reveal: [names, network]
influencers:
  - {name: you, budget_per_round: 1, cap: 2, human: true, params: {hints: true}}
  - {name: blue, budget_per_round: 1, cap: 2}
  - {name: green, budget_per_round: 1, cap: 2}
