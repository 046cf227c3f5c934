# The paper's proposed extension: opinions that follow a Markov chain. The whole
# society is in one of two moods, and keeps it for about a hundred rounds. Set
# opinions.markov.stay=0 for the same moods drawn afresh in every round.
name: moods that last
rounds: 1000
network:
  laplacian:
    - [3, -1, -1, -1]
    - [-1/3, 2, -2/3, -1]
    - [0, -1, 1, 0]
    - [-1, -2, 0, 3]
durations: {values: [2, 4, 6, 8]}
opinions:
  markov:
    matrices:
      - [[0.8, 0.2], [0.7, 0.3], [0.8, 0.2], [0.6, 0.4]]
      - [[0.2, 0.8], [0.3, 0.7], [0.2, 0.8], [0.4, 0.6]]
    stay: 0.98
reveal: [network, distribution]   # for the strategy planner
influencers:
  - {name: red, budget_per_round: 0.7, cap: 1}
  - {name: blue, budget_per_round: 0.5, cap: 1}
