"""GeoJSON, and the Open Fibre Data Standard (OFDS) in its JSON and its GeoJSON form."""

from typing import Any

from ...errors import InputError
from ...graph.account import Entry
from ..parsing import layers
from .chart import Feature, Map, site

WITHOUT_LAYERS = "GeoJSON or OFDS, whose points are the sites"


def map_in(document: Any, layer: str | None) -> Map | None:
    """The lines and sites, or None if the document is of another kind."""
    if _has_features(document):
        chart = _from_features(document, of_sites=False)
        _choose_network(chart, layer)
        _fill_directions(list(filter(_network_of, chart.lines)))
        return chart
    if not (networks := _networks(document, "spans")):
        return None
    names = [str(network.get("name") or network.get("id", "")) for network in networks]
    chart = Map()
    chosen = layers.choose(names, layer, chart.notes)
    chart.layers += layers.entries(names, chosen)
    _add_nodes(chart, networks[chosen])
    spans = _list(networks[chosen], "spans")
    chart.add(
        ({"geometry": span.pop("route", None), "properties": span} for span in spans), "spans"
    )
    _fill_directions(chart.lines)
    chart.layers.append(Entry("layers", "spans", ("links",)))
    lists = [key for key, value in networks[chosen].items() if value and isinstance(value, list)]
    chart.layers += layers.passed_over(key for key in lists if key not in ("nodes", "spans"))
    return chart


def sites_in(document: Any) -> Map:
    """Of a file that is given for its points alone."""
    if _has_features(document):
        chart = _from_features(document, of_sites=True)
        chart.layers = [e._replace(roles=()) if "links" in e.roles else e for e in chart.layers]
        return chart
    chart = Map()
    for network in _networks(document, "nodes"):
        _add_nodes(chart, network)
    return chart


def keep_own_sites(chart: Map) -> None:
    """Leave out the nodes of other OFDS networks, since ids are unique only within one."""
    if chart.lines and (network := _network_of(chart.lines[0])):
        chart.sites = [each for each in chart.sites if _network_of(each) in ("", network)]
        chart.roles |= {"network": "layer", "featureType": "layer"}


def _has_features(document: Any) -> bool:
    return _within(document, "type") in ("FeatureCollection", "Feature")


def _from_features(document: dict[str, Any], of_sites: bool) -> Map:
    chart = Map()
    crs = _within(document, "crs", "properties", "name")
    features = [document] if document["type"] == "Feature" else _list(document, "features")
    chart.add(features, "features", crs if isinstance(crs, str) else None, of_sites)
    for name, role, held in ("points", "sites", chart.sites), ("lines", "links", chart.lines):
        if held:
            chart.layers.insert(0, Entry("layers", name, (role,)))
    return chart


def _choose_network(chart: Map, layer: str | None) -> None:
    networks = {_network_of(line): line.properties.get("network") for line in chart.lines}
    if networks:
        names = [str(_within(network, "name") or id) for id, network in networks.items()]
        chosen = layers.choose(names, layer, chart.notes)
        chart.layers += layers.entries(names, chosen)
        wanted = list(networks)[chosen]
        chart.lines = [line for line in chart.lines if _network_of(line) == wanted]


def _fill_directions(spans: list[Feature]) -> None:
    """An OFDS span is directed only if it says so. In other files, a blank there means one-way."""
    if any("directed" in span.properties for span in spans):
        for span in spans:
            if span.properties.get("directed") in (None, ""):
                span.properties["directed"] = False


def _network_of(feature: Feature) -> str:
    """The id of the OFDS network that it belongs to, if any."""
    return str(_within(feature.properties, "network", "id") or "")


def _networks(document: Any, having: str) -> list[dict[str, Any]]:
    networks = document.get("networks", [document]) if isinstance(document, dict) else None
    networks = networks if isinstance(networks, list) else []
    return [network for network in networks if isinstance(network, dict) and having in network]


def _add_nodes(chart: Map, network: dict[str, Any]) -> None:
    if nodes := _list(network, "nodes"):
        chart.sites += (site(f"nodes[{position}]", node) for position, node in enumerate(nodes))
        chart.layers.append(Entry("layers", "nodes", ("sites",)))


def _list(holder: dict[str, Any], key: str) -> list[dict[str, Any]]:
    items = holder.get(key, [])
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise InputError(f"`{key}` must be a list of objects")
    return items


def _within(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value
