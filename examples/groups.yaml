# A class plays in groups of three, on its phones, all with the same budget:
#     hustings arena --room groups --web-listen :8080
name: the village election
rounds: 8
network:
  names: [Mayor, Editor, Teacher, Baker, Farmer, Student]
  laplacian:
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
  - {name: red, budget_per_round: 1, cap: 2, human: true}
  - {name: blue, budget_per_round: 1, cap: 2, human: true}
  - {name: green, budget_per_round: 1, cap: 2, human: true}
