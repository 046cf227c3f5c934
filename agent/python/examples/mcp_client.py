"""Play a seat through `hustings mcp`, with the official client: pip install mcp."""

import asyncio
import os
import sys
from typing import Any

from mcp import Client, StdioServerParameters


def choose(match: dict[str, Any], round: dict[str, Any]) -> list[float]:
    """Spread an even share of what is left over the individuals, by their reach."""
    share = round["remaining"] / round["rounds_left"]
    total = sum(round["reach"]) or 1.0
    cap = share if match["cap"] is None else match["cap"]
    return [min(share * reach / total, cap) for reach in round["reach"]]


async def main() -> int:
    # A client passes on very little of its environment, unless it is told to.
    ours = {name: value for name, value in os.environ.items() if name.startswith("HUSTINGS_")}
    async with Client(StdioServerParameters(command="hustings", args=["mcp", "--quiet"], env=ours)) as client:
        while True:
            answer = await client.call_tool("observe")
            if answer.is_error:
                print(answer.content, file=sys.stderr)
                return 1
            seen = answer.structured_content
            if seen["state"] == "over":
                return 0
            if seen["state"] == "result":
                print(seen["end"]["result"])
            if seen["state"] == "round":
                investments = choose(seen["match"], seen["round"])
                move = {"round": seen["round"]["number"], "investments": investments, "note": "by reach"}
                answer = await client.call_tool("invest", move)
                if answer.is_error:
                    print(answer.content, file=sys.stderr)


if __name__ == "__main__":
    sys.exit(asyncio.run(main()))
