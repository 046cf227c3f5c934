# A class plays on its phones, against one bot that plays Algorithm 1:
#     hustings run class --web-listen :8080 --set influencers.student.count=24
name: the class election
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
influencers:                     # with so many seats and so few rounds, prices need small steps
  - {name: bot, budget_per_round: 1, eta: 0.02}
  - {name: student, count: 30, budget_per_round: 1, eta: 0.02, human: true}
