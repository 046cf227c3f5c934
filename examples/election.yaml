# Three parties court an island's regions for 30 weeks, and each week's opinions last into the
# next. A party earns the seats that it would win in each week's poll. Harbour has the most money
# and spends it evenly. Orchard has less, but plans ahead. Lantern has the least.
#     hustings run election --web
name: the island election
rounds: 30
seed: 1
carry_over: 0.95
network:
  names: [Kingsquay, Saltmere, Ironvale, Greywick, Thornfell, Oxenlea, Larkdown, Gullhaven, Highcrag]
  laplacian:                     # a row says which regions that one listens to
    - [0.3, -0.1, -0.1, -0.1, 0, 0, 0, 0, 0]
    - [-0.3, 0.4, 0, 0, 0, 0, 0, -0.1, 0]
    - [-0.1, 0, 0.4, -0.2, -0.1, 0, 0, 0, 0]
    - [-0.1, 0, 0, 0.1, 0, 0, 0, 0, 0]
    - [0, 0, -0.2, 0, 0.3, 0, 0, 0, -0.1]
    - [0, 0, 0, -0.3, 0, 0.4, -0.1, 0, 0]
    - [0, 0, 0, -0.2, 0, -0.2, 0.4, 0, 0]
    - [0, -0.3, 0, 0, 0, 0, 0, 0.3, 0]
    - [0, 0, 0, 0, -0.2, 0, 0, 0, 0.2]
individuals:
  # Seats in an assembly of 100. Greywick has few, but it prints the newspaper that others read.
  value: [28, 16, 15, 4, 10, 9, 8, 5, 5]
  # The hills and the fishing coast hardly listen to their neighbours.
  stubbornness: [0, 0, 0, 0, 2, 0, 0, 1, 4]
durations: {values: [0.5, 4], weights: [4, 1]}   # one week in five has a debate, and everyone talks
opinions:                        # where each region's sympathies lie, and drift back to
  matrices:
    - - [0.25, 0.55, 0.2]
      - [0.2, 0.6, 0.2]
      - [0.3, 0.3, 0.4]
      - [0.3, 0.4, 0.3]
      - [0.15, 0.15, 0.7]
      - [0.55, 0.3, 0.15]
      - [0.6, 0.25, 0.15]
      - [0.1, 0.8, 0.1]
      - [0.1, 0.1, 0.8]
information: full
reveal: [network, distribution]
influencers:
  - {name: Orchard, budget: 9, cap: 1, strategy: planner}
  - {name: Harbour, budget: 12, cap: 1, strategy: uniform}
  - {name: Lantern, budget: 5, cap: 1, strategy: budgeter}
