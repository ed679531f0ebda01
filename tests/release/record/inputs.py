"""The small networks that go into the recorded database. Between them they use every field of an instance."""

import json
from typing import Any

Json = dict[str, Any]

CORNERS = {"a": (10.0, 50.0), "b": (10.002, 50.0), "c": (10.002, 50.001), "d": (10.0, 50.001), "e": (10.004, 50.0)}
NODES = [{"id": name, "lon": lon, "lat": lat} for name, (lon, lat) in CORNERS.items()]


def street(ends: str, cost: float, **fields: Any) -> Json:
    return {"id": ends, "from": ends[0], "to": ends[1], "cost": cost, **fields}


PLAIN = {
    "name": "Große Straße's \"plain\" \\ town",
    "depot": "a",
    "fleet": {"capacity": 30},
    "streets": [
        street("ab", 14.1, demand=3, name="Rue de l'Église"),
        street("bc", 11.2, demand=4.5),
        street("cd", 14, demand=2),
        street("da", 11, demand=5),
        street("be", 15, demand=1),
        street("af", 20, demand=6),
        street("fg", 9, demand=6),
        street("ga", 21, demand=6),
        street("ec", 18),
    ],
}

WEEKLY = {
    "depot": "a",
    "fleet": {"capacity": 40},
    "horizon": {"days": 7, "idle": [6, 7]},
    "streets": [
        street("ab", 14, demand=[1, 1, 1, 1, 2, 3, 1], days=[[1, 4], [1, 5]]),
        street("bc", 11, demand=2, frequency=2),
        street("ca", 18, demand=4),
    ],
}

TURNS_AND_DUMPS = {
    "depot": "a",
    "fleet": {"capacity": 8, "vehicles": 3, "max_route_cost": 400, "end_at": "d"},
    "dumps": [{"at": "e", "cost": 7}],
    "turns": {"u_turn": 9, "left": 2, "right": 0.5, "banned": [{"from": "ab", "at": "b", "to": "bc"}]},
    "skip_unreachable": True,
    "nodes": [*NODES, {"id": "x", "lon": 10.006, "lat": 50.0}],
    "streets": [
        street("ab", 14, demand=3, serve="both", geometry=[[10.0, 50.0], [10.001, 49.9999], [10.002, 50.0]]),
        street("bc", 11, demand=4, reverse_cost=13, service_cost=20),
        street("cd", 14, demand=2, one_way=True),
        street("da", 11, demand=5, serve="backward"),
        street("be", 15, required=True, serve="forward"),
        street("ec", 18),
        street("ex", 15, demand=1, one_way=True),
    ],
}

OPEN_ROUTES = {
    "depot": "a",
    "fleet": {"open_routes": True},
    "turns": {"u_turn": "forbid"},
    "streets": [street("ab", 14, demand=1), street("bc", 11, demand=1), street("ca", 18)],
}

# Two vehicles hold the total demand, but no two of the streets fit one vehicle.
TOO_FEW_VEHICLES = {
    "depot": "a",
    "fleet": {"capacity": 10, "vehicles": 2},
    "streets": [street("ab", 14, demand=6), street("bc", 11, demand=6), street("ca", 18, demand=6)],
}

MAP = """<?xml version="1.0" encoding="UTF-8"?>
<osm version="0.6">
<node id="1" lon="10.0" lat="50.0"/><node id="2" lon="10.0006" lat="50.0"/>
<node id="3" lon="10.0006" lat="50.0004"/><node id="4" lon="10.0" lat="50.0004"/>
<way id="11"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="highway" v="residential"/><tag k="name" v="Elm"/></way>
<way id="12"><nd ref="3"/><nd ref="4"/><nd ref="1"/><tag k="highway" v="tertiary"/><tag k="oneway" v="yes"/></way>
<way id="13"><nd ref="2"/><nd ref="4"/><tag k="highway" v="service"/></way>
<relation id="21"><member type="way" ref="13" role="from"/><member type="node" ref="4" role="via"/>
<member type="way" ref="12" role="to"/><tag k="type" v="restriction"/><tag k="restriction" v="no_left_turn"/></relation>
</osm>"""

MAP_SETTINGS = {
    "cost": "time",
    "speeds": {"residential": 20, "default": 30},
    "service_speed": 6,
    "demand_per_metre": 1.5,
    "road_classes": ["residential", "tertiary"],
    "boundary": [[9.9, 49.9], [10.1, 49.9], [10.1, 50.1], [9.9, 50.1]],
}

CENTRELINES = {
    "type": "FeatureCollection",
    "features": [
        {
            "type": "Feature",
            "properties": {"id": ends},
            "geometry": {"type": "LineString", "coordinates": [CORNERS[ends[0]], CORNERS[ends[1]]]},
        }
        for ends in ["ab", "bc", "ca"]
    ],
}

BENCHMARK = """ARISTAS_REQ : 2
ARISTAS_NOREQ : 1
CAPACIDAD : 9
LISTA_ARISTAS_REQ :
( 1, 2)  coste 13 demanda 4
( 2, 3)  coste 7  demanda 6
LISTA_ARISTAS_NOREQ :
( 3, 1)  coste 2
DEPOSITO : 1
"""

# By name: the query of the upload, and the parts of its form.
UPLOADS: dict[str, tuple[str, dict[str, str]]] = {
    "plain": ("format=json", {"file": json.dumps(PLAIN)}),
    "weekly": ("name=weekly", {"file": json.dumps(WEEKLY)}),
    "turns": ("name=turns", {"file": json.dumps(TURNS_AND_DUMPS)}),
    "open": ("name=open", {"file": json.dumps(OPEN_ROUTES)}),
    "map": ("format=osm&capacity=200&depot=10.0,50.0", {"file": MAP, "settings": json.dumps(MAP_SETTINGS)}),
    "layer": ("format=geojson&depot=10.0,50.0", {"file": json.dumps(CENTRELINES), "settings": '{"tolerance_m": 2}'}),
    "table": (
        "format=csv&depot=a",
        {
            "file": "from;to;length;Bins\na;b;1,250;3\nb;c;2;4\n",
            "settings": '{"columns": {"demand": "Bins"}, "decimal": ","}',
            "nodes": "id,lon,lat\na,10.0,50.0\nb,10.002,50.0\nc,10.002,50.001\n",
        },
    ),
    "benchmark": ("format=carp", {"file": BENCHMARK}),
}
