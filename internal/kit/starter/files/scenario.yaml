# Play this with: hustings run scenario.yaml
name: my first race
rounds: 100
# seed: 7                    # repeats a match; by default it is random

# Who listens to whom. Instead of generate:
#   file: friends.csv        # an edge list, a matrix, GraphML, Pajek…
#   laplacian: [[1, -1], [-1/3, 1/3]]
network:
  generate: {model: scale-free, individuals: 20, degree: 3}

# How long opinions spread after each round. One value is drawn each round.
durations: {values: [2, 4, 6, 8]}

# What an individual thinks of each influencer when a round starts. Instead of profiles:
#   dirichlet: [1, 1, 1]
#   file: poll.csv
opinions:
  profiles: [[0.2, 0.3, 0.5], [1/3, 1/3, 1/3], [0.6, 0.3, 0.1]]

information: full            # or partial, or mediated
prices: relayed              # or sum, authority, or private
deadline: 10s                # for each move; none is handy in a debugger

# A seat is played by a strategy (mirror, resolve, learner, greedy, uniform, random or
# idle), or by a command, which runs as you.
influencers:
  - {name: mine, budget_per_round: 3, cap: 1, strategy: resolve}
  - {name: blue, budget_per_round: 3, cap: 1, strategy: mirror}
  - {name: green, budget_per_round: 3, cap: 1, strategy: uniform}
