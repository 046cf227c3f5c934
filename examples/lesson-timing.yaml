# When to spend, if opinions last. Every round is alike, so only the timing differs:
#     hustings run lesson-timing --web
name: when to spend
rounds: 30
seed: 1
carry_over: 1
network:
  generate: {model: ring, individuals: 12, degree: 2}
durations: {values: [1]}
opinions: {profiles: [[1/3, 1/3, 1/3]]}
information: full
reveal: [network, distribution]
influencers:
  - {name: planner, budget: 12, strategy: planner}
  - {name: even, budget: 12, strategy: uniform}
  # With a low price that never moves, this one spends all that it has at once.
  - {name: hasty, budget: 12, strategy: learner, theta0: 0.01, eta: 0}
