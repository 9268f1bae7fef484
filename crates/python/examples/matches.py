"""Clusters scored pairs, and keeps a graph that changes. It writes to the current folder."""

from pathlib import Path

import graphsketch as gs

Path("matches").mkdir(exist_ok=True)
Path("matches/part-0.csv").write_text("id_l,id_r,score\na,b,0.97\nb,c,0.42\n")
Path("matches/part-1.csv").write_text("id_l,id_r,score\nc,d,0.91\nd,e,0.93\n")

found = gs.components("matches/", source="id_l", target="id_r", weight="score", weight_at_least=0.9)
assert (found.count, found.largest, found.guarantee) == (2, 3, "exact")
assert found.connected("a", "b") and not found.connected("b", "c")

sunday = gs.Connectivity([("c", "d")])
sunday.save("sunday.gsk")

graph = gs.Connectivity()
graph.insert("a", "b")
graph.delete("a", "b")
graph.update([("b", "c")])
graph.save("monday.gsk")
graph.merge(gs.load("sunday.gsk"))
assert graph.components().connected("b", "d")
print(found, graph.components(), sep="\n")
