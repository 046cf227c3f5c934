"""A hustings agent. Play it with: hustings run scenario.yaml"""

import hustings


def move(round: hustings.Round) -> hustings.Vector:
    """Return what to invest in each individual.

    Investing b in an individual earns reach·(opinion + b)/(1 + b + S), where S is
    what the rivals put there. This spends evenly over the rounds, and by reach.

    To do better, favour those who do not like you yet (round.opinions), see what the
    rivals did (round.last.others), and spend more in rounds that are worth more.
    """
    share = round.remaining / round.rounds_left
    spread: hustings.Vector = share * round.reach / round.reach.sum()
    return spread.clip(max=round.match.cap)


if __name__ == "__main__":
    hustings.play(move)
