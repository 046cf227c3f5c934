# A match that suits a language model: few rounds, five people with names, and two minutes for a
# move. As it stands, a built-in strategy plays the seat "model". To seat a model there:
#     hustings run village --set 'influencers.model.command=[hustings, agent, --model, NAME]'
name: the village vote
rounds: 8
network:
  names: [Vicar, Publican, Doctor, Shepherd, Postwoman]
  laplacian:                     # a row says whom that individual listens to
    - [0.2, 0, -0.1, 0, -0.1]
    - [-0.1, 0.3, 0, 0, -0.2]
    - [-0.3, -0.1, 0.4, 0, 0]
    - [0, -0.5, 0, 0.6, -0.1]
    - [0, -0.3, -0.1, 0, 0.4]
durations: {values: [0.5, 6]}
opinions: {dirichlet: 1}
information: full
prices: authority                # a model reports no price
reveal: [names, distribution]
deadline: 2m
influencers:
  - {name: model, budget: 24, cap: 5, strategy: uniform}
  - {name: rival, budget: 24, cap: 5, strategy: budgeter}
